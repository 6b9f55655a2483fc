// Files that appear whole or not at all: each is written under another name and renamed at the end.
#ifndef TWS_CLI_ATOMIC_FILES_H
#define TWS_CLI_ATOMIC_FILES_H

#include "cli.h"

// A NULL path, or "-", is standard output. Devices, pipes and anything that names an open
// descriptor, such as /dev/stdout, are written straight through.
FILE *output_open(const char *path);
void output_write(FILE *file, const void *bytes, size_t size);

// Refuses a file that exists and may not be replaced.
void require_replaceable(const char *path);

// Flushes everything to the disk, standard output too, and fails if any of it was lost.
void outputs_close(void);
void outputs_commit(void);

#endif
