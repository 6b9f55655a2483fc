// Tables that are not plain CSV: Markdown, GSLIB, NumPy's header, and what consoles print. Each is
// edited in place into delimited text whose lines keep their numbers.
#ifndef TWS_CLI_INPUT_DIALECTS_H
#define TWS_CLI_INPUT_DIALECTS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  char *text;
  int32_t first_line;
  char delimiter;
  const char *name;       // of the dialect, or NULL for plain text
  int32_t header_line;    // a line that the dialect marks as the header, or 0
  bool header_is_comment; // it stood behind a '#', so it may be a mere remark
  bool row_names;         // the dialect marks the first column as labels
} dialect;

// A zero delimiter is to be found.
dialect dialect_of(char *text, char delimiter);

#endif
