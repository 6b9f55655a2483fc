// A file as a table with labels: the one reader behind every command. The bytes are decoded, the
// dialect is made plain, the text is cut into cells, the body is found, and its layout is weighed.
#ifndef TWS_CLI_INPUT_SHEET_H
#define TWS_CLI_INPUT_SHEET_H

#include "census.h"
#include "layout.h"

typedef struct {
  layout_options layout;
  char delimiter, decimal; // 0 if they are to be found
} sheet_options;

typedef struct {
  cells cells;
  content holds;
  layout layout;
  int32_t rows, columns;           // without the header, but with the row names, as column 0
  int32_t first_row, first_column; // of those, among the cells
  int32_t header_row;              // or -1
  bool header_is_comment, has_row_names;
  char decimal;    // 0 if no number shows which mark it is
  char notes[512]; // what was skipped or assumed, a line each
} sheet;

// Release the sheet whatever the status. Messages start with the place in the file.
tws_status sheet_parse(const char *bytes, size_t size, sheet_options options, sheet *table);
void sheet_release(sheet *table);

// "" if there is no header, or it does not name this column.
const char *sheet_column_name(const sheet *table, int32_t column);
const char *sheet_text(const sheet *table, int32_t row, int32_t column);
int32_t sheet_line(const sheet *table, int32_t row);
census sheet_census(const sheet *table, int32_t column);

typedef enum { ANY_NUMBER, FINITE_NUMBER, COUNT } number_kind;

// Refuses a cell that is missing, or no number of that kind.
tws_status sheet_value(const sheet *table, int32_t row, int32_t column, number_kind kind,
                       double *value);

#endif
