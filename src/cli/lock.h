// Making commands that share a state file take turns.
#ifndef TWS_CLI_LOCK_H
#define TWS_CLI_LOCK_H

// Keeps other commands from this state file until this one ends.
void state_lock(const char *path);

#endif
