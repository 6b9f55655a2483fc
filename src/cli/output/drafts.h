// Files that appear whole or not at all: each is written under another name and renamed at the end.
#ifndef TWS_CLI_OUTPUT_DRAFTS_H
#define TWS_CLI_OUTPUT_DRAFTS_H

#include "cli/cli.h"

// A NULL path, or "-", is standard output. Devices and pipes are written directly.
FILE *draft_open(const char *path);
void draft_write(FILE *file, const void *bytes, size_t size);

// Keeps other commands from this state file until this one ends.
void drafts_lock(const char *path);

// Flushes everything to the disk, standard output too, and fails if any of it was lost.
void drafts_close(void);
void drafts_commit(void);
void drafts_discard(void);

// An interruption discards the drafts. Once signals are held, the command runs to its end.
void drafts_watch_signals(void);
void drafts_hold_signals(void);

#endif
