// Text cut into rows of cells by libcsv, at a delimiter that is found by trying each.
#ifndef TWS_CLI_INPUT_CELLS_H
#define TWS_CLI_INPUT_CELLS_H

#include <stdbool.h>
#include <twinstream/status.h>

enum { MAX_CELLS = 1 << 24, MAX_COLUMNS = 1 << 16, LONGEST_CELL = 1 << 16 };

typedef struct {
  int32_t first;  // its first cell
  int32_t length; // up to the last cell that is not empty
  int32_t line;
  bool after_gap; // an empty row came before it
  bool starts_quoted, ends_quoted;
} cell_row;

// Empty rows are left out.
typedef struct {
  char delimiter;
  char *pool;
  uint32_t *offsets;
  cell_row *rows;
  int32_t row_count, cell_count;
  uint64_t quoted; // a bit for each of the first 64 cells of the last line that starts with a quote
} cells;

// A delimiter other than spaces that nearly all lines have equally often, and that some line has
// where it can be no part of a number; or 0.
char cells_evident_delimiter(const char *text);

// The delimiter that yields the most numbers.
char cells_find_delimiter(const char *text);

// Release the cells whatever the status.
tws_status cells_split(const char *text, int32_t first_line, char delimiter, cells *table);
void cells_release(cells *table);

// Trimmed, and empty past the row's end.
static inline const char *cell_at(const cells *table, int32_t row, int32_t column) {
  return column < table->rows[row].length
             ? table->pool + table->offsets[table->rows[row].first + column]
             : "";
}

#endif
