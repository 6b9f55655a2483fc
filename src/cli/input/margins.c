#include "margins.h"

#include <stdio.h>
#include <stdlib.h>

#include "census.h"
#include "check.h"
#include "cli/numbers.h"
#include "labels.h"

// Larger tables do not come from reports.
enum { MAX_ROWS = 2000, MAX_COUNT_COLUMNS = 1000 };

// Rows and columns among the cells.
typedef struct {
  int32_t top, header, totals; // the table's first line, its labels, and its last line
  int32_t stub, left, right;   // the row labels, and the counts from `left` up to `right`
} margins;

// An empty cell is 0. NaN stands for anything that is no count.
static double count_at(const cells *table, int32_t row, int32_t column) {
  const char *text = cell_at(table, row, column);
  double value = 0;
  const bool is_number = !*text || number_from_text(text, '.', &value);
  return is_number && value >= 0 && value == floor(value) ? value : (double)NAN;
}

static bool find_totals(const cells *table, margins *found) {
  int32_t row = table->row_count - 1, labels = 0;
  while (row > 0 && !is_total(cell_at(table, row, 0)) && !is_total(cell_at(table, row, 1)))
    row--;
  found->totals = row;
  found->left = found->right = table->rows[row].length;
  while (found->left > 0 && looks_like_number(cell_at(table, row, found->left - 1)))
    found->left--;
  for (int32_t column = 0; column < found->left; column++)
    labels += is_total(cell_at(table, row, column));
  return labels == 1 && found->right - found->left >= 2 &&
         found->right - found->left <= MAX_COUNT_COLUMNS;
}

// Takes rows from the totals upwards until nothing is left of them.
static bool find_header(const cells *table, margins *found) {
  double left_over[MAX_COUNT_COLUMNS];
  bool adds_up = false;
  for (int32_t column = found->left; column < found->right; column++)
    left_over[column - found->left] = count_at(table, found->totals, column);
  int32_t row = found->totals - 1;
  for (; row > 0 && table->rows[row].length <= found->right; row--) {
    bool all_zero = true, nothing_left = true;
    for (int32_t column = found->left; column < found->right; column++) {
      all_zero = all_zero && strcmp(cell_at(table, row, column), "0") == 0;
      if (!adds_up) left_over[column - found->left] -= count_at(table, row, column);
      nothing_left = nothing_left && left_over[column - found->left] == 0;
    }
    if (adds_up && !all_zero) break;
    adds_up = nothing_left;
  }
  found->top = found->header = row;
  return adds_up && found->totals - row > 2 && table->rows[row].length <= found->right;
}

// A total's label may stand a line higher than the others, beside the variable's name.
static const char *heading_at(const cells *table, const margins *found, int32_t column) {
  const char *own = cell_at(table, found->header, column),
             *above = found->header > 0 ? cell_at(table, found->header - 1, column) : "";
  return !*own && is_total(above) ? above : own;
}

static bool has_headings(const cells *table, margins *found) {
  for (int32_t column = found->left; column < found->right; column++) {
    if (!*heading_at(table, found, column)) return false;
    if (!*cell_at(table, found->header, column)) found->top = found->header - 1;
  }
  return true;
}

static bool tells_rows_apart(const cells *table, const margins *found, int32_t column) {
  for (int32_t row = found->header + 1; row < found->totals; row++) {
    if (!*cell_at(table, row, column)) return false;
    for (int32_t other = found->header + 1; other < row; other++)
      if (strcmp(cell_at(table, row, column), cell_at(table, other, column)) == 0) return false;
  }
  return true;
}

// Beside the labels there may be row numbers, or one word such as the variable's name.
static bool says_nothing(const cells *table, const margins *found, int32_t column) {
  const char *first = cell_at(table, found->header + 1, column);
  bool constant = true;
  for (int32_t row = found->header + 1; row < found->totals; row++)
    constant =
        constant && (!*cell_at(table, row, column) || !strcmp(cell_at(table, row, column), first));
  return constant ||
         counts_up(census_of_column(table, column, found->header + 1, found->totals).run,
                   found->totals - found->header - 1);
}

static bool find_stub(const cells *table, margins *found) {
  found->stub = found->left - 1;
  while (found->stub >= 0 && !tells_rows_apart(table, found, found->stub))
    found->stub--;
  for (int32_t column = 0; column < found->left; column++)
    if (column != found->stub && !says_nothing(table, found, column)) return false;
  return found->stub >= 0;
}

static void write_cell(FILE *out, const char *text, char delimiter) {
  fputc('"', out);
  for (; *text; text++) {
    if (*text == '"') fputc('"', out);
    fputc(*text, out);
  }
  fprintf(out, "\"%c", delimiter);
}

static void write_row(FILE *out, const cells *table, const margins *found, int32_t row) {
  const bool is_outside = row < found->top || row > found->totals;
  if (!is_outside && row < found->header) return;
  const char *label = cell_at(table, row, found->stub);
  if (!is_outside)
    write_cell(out, row == found->totals && !is_total(label) ? "Total" : label, table->delimiter);
  for (int32_t column = is_outside ? 0 : found->left;
       column < (is_outside ? table->rows[row].length : found->right); column++) {
    const char *text =
        row == found->header ? heading_at(table, found, column) : cell_at(table, row, column);
    write_cell(out, *text || is_outside ? text : "0", table->delimiter);
  }
}

tws_status read_by_margins(cells *table, dialect *form) {
  margins found;
  if (table->row_count < 4 || table->row_count > MAX_ROWS || !find_totals(table, &found) ||
      !find_header(table, &found) || !has_headings(table, &found) || !find_stub(table, &found))
    return TWS_OK;
  char *text = NULL;
  size_t size;
  FILE *out = open_memstream(&text, &size);
  for (int32_t row = 0, line = 1; out && row < table->row_count; row++) {
    for (; line < table->rows[row].line; line++)
      fputc('\n', out);
    write_row(out, table, &found, row);
  }
  const char delimiter = table->delimiter;
  form->header_line = table->rows[found.header].line;
  form->label_columns = 1;
  cells_release(table);
  const tws_status status = out && fclose(out) == 0
                                ? cells_split(text, 1, delimiter, table)
                                : TWS_FAIL(TWS_ERROR_MEMORY, "there is no memory to read it");
  free(text);
  return status;
}
