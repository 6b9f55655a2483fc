// Tables of counts, and their margins of totals.
#include "files.h"

// Whether the last of `lines` holds the sums of the others.
static bool last_adds_up(const double *values, int64_t lines, int64_t line_stride, int64_t length,
                         int64_t stride) {
  for (int64_t place = 0; place < length; place++) {
    double sum = 0;
    for (int64_t line = 0; line + 1 < lines; line++)
      sum += values[line * line_stride + place * stride];
    if (sum != values[(lines - 1) * line_stride + place * stride]) return false;
  }
  return true;
}

static bool drops_total(const input *from, const char *kind, const char *label, int64_t lines,
                        bool adds_up) {
  if (!is_total(label)) {
    if (adds_up && lines > 2)
      note("%s: the last %s is the sum of the others, and is read as counts; label it Total to "
           "have it dropped",
           from->name, kind);
    return false;
  }
  if (!adds_up)
    refuse("%s: the last %s is labelled '%s' but is not the sum of the others; mend it, drop it or "
           "rename it",
           from->name, kind, label);
  note("%s: dropped the last %s, '%s', which is the sum of the others", from->name, kind, label);
  return true;
}

count_table read_counts(const char *path) {
  const input *from = read_input(path, (sheet_options){.counts = true});
  const sheet *read = &from->sheet;
  const double *values = input_matrix(from, -1);
  const int32_t rows =
      read->rows - drops_total(from, "row", sheet_row_name(read, read->rows - 1), read->rows,
                               last_adds_up(values, read->rows, read->columns, read->columns, 1));
  const int32_t columns =
      read->columns -
      drops_total(from, "column", sheet_column_name(read, read->columns - 1), read->columns,
                  last_adds_up(values, read->columns, 1, read->rows, read->columns));
  int64_t *counts = NEW(int64_t, (int64_t)rows * columns);
  count_table table = {.counts = {counts, rows, columns},
                       .row_names = read->has_row_names ? NEW(const char *, rows) : NULL,
                       .column_names = read->header_row >= 0 ? column_names(from) : NULL};
  for (int32_t row = 0; row < rows; row++) {
    if (table.row_names) table.row_names[row] = sheet_row_name(read, row);
    for (int32_t column = 0; column < columns; column++) {
      table.total += *counts++ = (int64_t)values[(int64_t)row * read->columns + column];
      if (table.total > INT32_MAX)
        refuse("%s: the table's total exceeds the limit of 2147483647", from->name);
    }
  }
  return table;
}
