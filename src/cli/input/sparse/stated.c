#include "stated.h"

#include <strings.h>

#include "cli/arguments.h"
#include "cli/input/arrays.h"
#include "cli/input/decode.h"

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

stated_matrix parse_dense_npy(contents file) {
  const npy_array array = read_npy(file);
  if (array.dimensions < 1 || array.dimensions > 2)
    refuse("%s has %d dimensions, and a matrix has 2", file.name, array.dimensions);
  const int64_t columns = array.sizes[array.dimensions - 1];
  stated_matrix matrix = new_matrix(file.name, array.dimensions == 2 ? array.sizes[0] : 1, columns);
  const double *values = npy_doubles(&array);
  for (int64_t i = 0; i < array.count; i++)
    if (values[i] != 0) add_entry(&matrix, i / columns, i % columns, values[i]);
  return matrix;
}

static stated_matrix parse_text(contents file, matrix_kind kind) {
  char *decoded;
  const char *guess;
  if (decode_text(file.bytes, (size_t)file.size, &decoded, &guess) != TWS_OK) {
    free(decoded);
    refuse("%s: %s", file.name, tws_error_message());
  }
  char *text = strcpy(NEW(char, (int64_t)strlen(decoded) + 1),
                      decoded); // NOLINT(clang-analyzer-security.insecureAPI.strcpy)
  free(decoded);
  text += strspn(text, " \t\n");
  if (*text == '%' && strncasecmp(text + strspn(text, "%"), "MatrixMarket", 12) == 0)
    return parse_matrix_market(file.name, text);
  if (!is_neighbour_list(file.name, text)) return parse_matrix_table(file, kind);
  if (kind != GRAPH_FILE)
    refuse("%s is a list of neighbours; give it as --graph, with a model such as besag", file.name);
  return parse_neighbour_list(file.name, text);
}

stated_matrix read_matrix(const char *path, matrix_kind kind) {
  const contents file = read_contents(path, INT64_MAX / 2);
  const bool is_zip = file.size > 4 && memcmp(file.bytes, "PK\3\4", 4) == 0;
  stated_matrix matrix = is_zip         ? parse_npz(file)
                         : is_npy(file) ? parse_dense_npy(file)
                                        : parse_text(file, kind);
  if (flag("--triangle") && kind != PLAIN_FILE && matrix.entries.meaning != TWS_EDGES)
    matrix.entries.meaning = TWS_TRIANGLE;
  return matrix;
}
