// Reading a file into a data frame as the flags ask, and telling the user how it was read.
#ifndef TWS_CLI_INPUT_FILES_H
#define TWS_CLI_INPUT_FILES_H

#include "cli/cli.h"
#include "data_frame.h"

typedef struct {
  const char *name;
  char *bytes;
  int64_t size;
} contents;

// A whole file, or standard input for "-". Every rank gets rank 0's.
contents read_contents(const char *path, int64_t limit);

typedef struct {
  const char *name;
  data_frame data_frame;
} input;

input *read_input(const char *path, content holds);
input *parse_input(contents file, content holds);
// All of the table is its body, for a caller that finds any header and row names itself.
input *parse_cells(contents file);

// Reading a file includes the next two steps. For a table of counts the caller takes them, once it
// knows the table's form.

// Warns if another layout is plausible that differs in `parts`: WITH_HEADER, or WITH_BOTH.
void report_layout(const input *from, int32_t parts);
// Drops a last row labelled Total or Mean, if there is one.
bool drop_summary_row(input *from);

#endif
