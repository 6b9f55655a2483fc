// Tables that are not plain CSV: Markdown, GSLIB, NumPy's header, and what consoles print. Each is
// edited into delimited text whose lines keep their numbers.
#ifndef TWS_CLI_INPUT_DIALECTS_H
#define TWS_CLI_INPUT_DIALECTS_H

#include <stdbool.h>
#include <twinstream/status.h>

typedef struct {
  char *text;
  int32_t first_line;
  char delimiter;
  const char *name;       // of the dialect, or NULL for plain text
  int32_t header_line;    // a line that the dialect marks as the header, or 0
  bool header_is_comment; // it stood behind a '#', so it may be a mere remark
  int32_t label_columns;  // how many leading columns the dialect marks as labels
  char *own_text;         // yours to free; NULL unless the text had to be written anew
} dialect;

// A zero delimiter is to be found. Free `own_text` whatever the status.
tws_status dialect_of(char *text, char delimiter, dialect *found);

#endif
