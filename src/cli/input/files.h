// Reading a file into a sheet as the flags ask, and telling the user how it was read.
#ifndef TWS_CLI_INPUT_FILES_H
#define TWS_CLI_INPUT_FILES_H

#include "cli/cli.h"
#include "sheet.h"

typedef struct {
  const char *name;
  char *bytes;
  int64_t size;
} contents;

// A whole file, or standard input for "-". Every rank gets rank 0's.
contents read_contents(const char *path, int64_t limit);

typedef struct {
  const char *name;
  sheet sheet;
} input;

input *read_input(const char *path, content holds);
input *parse_input(contents file, content holds);

// Reading takes these two steps by itself, except for counts, whose form must be known first.

// Warns if another layout is plausible that differs in `parts`: WITH_HEADER, or WITH_BOTH.
void report_layout(const input *from, int32_t parts);
// Drops a last row labelled Total or Mean, if there is one.
bool drop_summary_row(input *from);

#endif
