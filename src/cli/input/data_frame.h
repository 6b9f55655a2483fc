// A file as a table with labels: the one reader behind every command. The bytes are decoded, the
// dialect is made plain, the text is cut into cells, the body is found, and its layout is weighed.
#ifndef TWS_CLI_INPUT_DATA_FRAME_H
#define TWS_CLI_INPUT_DATA_FRAME_H

#include "census.h"
#include "layout.h"

typedef struct {
  layout_options layout;
  char delimiter, decimal; // 0 if they are to be found
  bool picks_columns;      // the flags name columns, so every column must stay in its place
} frame_options;

typedef struct {
  cells cells;
  content holds;
  layout layout;
  int32_t rows, columns;           // without the header, but with the row names, as column 0
  int32_t first_row, first_column; // of those, among the cells
  int32_t header_row;              // or -1
  int32_t label_columns;           // how many leading columns the format marks as labels
  int32_t end_row;                 // among the cells: the first row of any notes under the table
  bool header_is_comment, has_row_names;
  char decimal;    // 0 if no number shows which mark it is
  char notes[512]; // what was skipped or assumed, a line each
} data_frame;

// Release the data frame whatever the status. Messages start with the place in the file.
tws_status frame_parse(const char *bytes, size_t size, frame_options options, data_frame *table);
void frame_release(data_frame *table);

// "" if there is no header, or it does not name this column.
const char *frame_column_name(const data_frame *table, int32_t column);
const char *frame_text(const data_frame *table, int32_t row, int32_t column);
int32_t frame_line(const data_frame *table, int32_t row);
// Whether a column is in quotes, going by the last line.
bool frame_is_quoted(const data_frame *table, int32_t column);
census frame_census(const data_frame *table, int32_t column);

typedef enum { ANY_NUMBER, FINITE_NUMBER, COUNT } number_kind;

// Refuses a cell that is missing, or no number of that kind.
tws_status frame_value(const data_frame *table, int32_t row, int32_t column, number_kind kind,
                       double *value);

#endif
