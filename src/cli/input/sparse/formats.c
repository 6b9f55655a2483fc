// Finds the format of a matrix's file from its contents.
#include <strings.h>

#include "cli/arguments.h"
#include "cli/input/arrays.h"
#include "cli/input/decode.h"
#include "stated.h"

static stated_matrix parse_dense_npy(contents file) {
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
  const size_t size = strlen(decoded) + 1;
  char *text = memcpy(NEW(char, (int64_t)size), decoded, size);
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
