// The temporary and lock files that must go if the command fails or is interrupted.
#ifndef TWS_CLI_LEFTOVERS_H
#define TWS_CLI_LEFTOVERS_H

// Keeps the pointer.
void add_leftover(const char *path);
// Safe on any thread.
void remove_leftovers(void);

// A signal that ends the command removes them first. After hold_signals they are ignored, so that a
// command which has begun to commit its files runs to its end. Start watching before any other
// thread starts.
void watch_signals(void);
void hold_signals(void);

#endif
