// A file as a table with labels: the one reader behind every command. Where a file could be read
// in two ways, it refuses and names the flag that settles it.
#ifndef TWS_CLI_INPUT_SHEET_H
#define TWS_CLI_INPUT_SHEET_H

#include "cells.h"

typedef enum { UNSURE, YES, NO } verdict;

typedef struct {
  verdict header, row_names;
  char delimiter, decimal; // 0 if they are to be found
  bool counts;             // values are whole and not negative
  bool by_name;            // the caller picks columns by name, so others may hold text
} sheet_options;

typedef struct {
  cells cells;
  sheet_options options;
  int32_t rows, columns;           // of values
  int32_t first_row, first_column; // of those, among the cells
  int32_t header_row;              // or -1
  int32_t header_shift;            // 1 for R's header, which is one cell short
  bool has_row_names;
  char decimal;    // 0 if no number shows which mark it is
  char notes[512]; // what was skipped or assumed, a line each
} sheet;

// Release the sheet whatever the status. Messages start with the place in the file.
tws_status sheet_parse(const char *bytes, size_t size, sheet_options options, sheet *table);
void sheet_release(sheet *table);

// NULL if there are no such labels.
const char *sheet_column_name(const sheet *table, int32_t column);
const char *sheet_row_name(const sheet *table, int32_t row);

// Refuses a cell that is missing or no number, and one that is infinite unless `infinite`.
tws_status sheet_value(const sheet *table, int32_t row, int32_t column, bool infinite,
                       double *value);

// Whether a column holds no number at all.
bool sheet_is_text(const sheet *table, int32_t column);

// Whether a label is Total, Sum or the like.
bool is_total(const char *label);

// For sheet.c: finds the body, the header and the row names.
tws_status sheet_find_layout(sheet *table);
void sheet_note(sheet *table, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
