// Finding the columns of a printout by their alignment.
//
// A gutter is a screen column that is blank in the header and in every row. Gutters divide the
// columns, and sometimes the words of a label too. The pieces of a label show themselves by having
// no heading, or nothing under their heading, and are joined again.
#ifndef TWS_CLI_INPUT_ALIGNMENT_H
#define TWS_CLI_INPUT_ALIGNMENT_H

#include "number_runs.h"
#include "screen.h"

// The lines of a printout. Erased lines among the rows do not count.
typedef struct {
  char *header, *rows, *end;
  char *names;       // a line under the header that names the labels' variables; or NULL
  bool by_width;     // as in screen_measure
  bool left_aligned; // text is known to line up on the left
} printout;

typedef struct {
  span extent, heading;       // the heading is empty if there is none
  int32_t filled;             // how many rows have something here
  int32_t cells_end;          // where the last of those ends
  int32_t numbers;            // how many have a number or a missing value
  bool same_left, same_right; // whether the rows' cells line up on that side
  bool constant;              // all the rows' cells are the same
  number_run run;
  bool tight; // wherever both are filled, one space parts it from the next column
} printed_column;

typedef struct {
  printed_column at[WIDEST_SCREEN / 2];
  int32_t count, rows;
  int32_t labels;  // the leading columns that the printout marks as labels
  bool is_series;  // the last column is counts without a heading, as pandas prints a Series
  bool has_index;  // the first column is numbers that line up as labels do
  bool was_joined; // some label has several words
} printed_columns;

// False if the lines are not aligned as a table under that header.
bool align_columns(const printout *lines, printed_columns *columns);

#endif
