#include "stated.h"

stated_matrix new_matrix(const char *name, int64_t rows, int64_t columns) {
  if (rows < 0 || columns < 0 || rows > INT32_MAX - 3 || columns > INT32_MAX - 3)
    refuse("%s: a matrix cannot be %" PRId64 " x %" PRId64, name, rows, columns);
  return (stated_matrix){name, {.rows = rows, .columns = columns, .first_number = 1}, .room = 0};
}

static void *enlarged(const void *old, int64_t count, int64_t room, size_t size) {
  void *made = allocate(room, size);
  return count ? memcpy(made, old, (size_t)count * size) : made;
}

void add_entry(stated_matrix *matrix, int64_t row, int64_t column, double value) {
  tws_sparse_entries *entries = &matrix->entries;
  if (entries->count == matrix->room) {
    matrix->room = 4 * matrix->room + 1024;
    entries->row_indices = matrix->rows =
        enlarged(matrix->rows, entries->count, matrix->room, sizeof(int32_t));
    entries->column_indices = matrix->columns =
        enlarged(matrix->columns, entries->count, matrix->room, sizeof(int32_t));
    entries->values = matrix->values =
        enlarged(matrix->values, entries->count, matrix->room, sizeof(double));
  }
  matrix->rows[entries->count] = (int32_t)row;
  matrix->columns[entries->count] = (int32_t)column;
  matrix->values[entries->count++] = value;
}
