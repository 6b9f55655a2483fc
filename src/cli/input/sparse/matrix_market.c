// The Matrix Market format (Boisvert, Pozo and Remington, 1996), for real matrices.
#include <strings.h>

#include "stated.h"
#include "words.h"

typedef struct {
  bool is_dense, is_pattern, is_symmetric, is_skew;
} banner;

static bool is(const char *word, const char *expected) {
  return word && strcasecmp(word, expected) == 0;
}

static banner read_banner(word_reader *reader) {
  (void)next_line(reader);
  (void)next_word(reader);
  const char *object = next_word(reader), *format = next_word(reader), *field = next_word(reader),
             *symmetry = next_word(reader);
  const banner found = {is(format, "array"), is(field, "pattern"),
                        is(symmetry, "symmetric") || is(symmetry, "hermitian"),
                        is(symmetry, "skew-symmetric")};
  if (is(field, "complex")) refuse("%s holds complex numbers", reader->name);
  if (!is(object, "matrix") || !(found.is_dense || is(format, "coordinate")) ||
      !((found.is_pattern && !found.is_dense) || is(field, "real") || is(field, "double") ||
        is(field, "integer") || is(field, "unsigned-integer")) ||
      !(found.is_symmetric || found.is_skew || is(symmetry, "general")))
    refuse("%s must start with a line such as %%%%MatrixMarket matrix coordinate real symmetric",
           reader->name);
  return found;
}

static void need_line(word_reader *reader, int64_t done, int64_t count) {
  if (!next_line(reader))
    refuse("%s ends after %" PRId64 " of its %" PRId64 " entries", reader->name, done, count);
}

stated_matrix parse_matrix_market(const char *name, char *text) {
  word_reader reader = {.name = name, .rest = text + strspn(text, "%")};
  const banner form = read_banner(&reader);
  if (!next_line(&reader)) refuse("%s has no line with the matrix's size", name);
  const int64_t rows = whole_word(&reader, "the number of rows", 1, INT32_MAX);
  const int64_t columns = whole_word(&reader, "the number of columns", 1, INT32_MAX);
  const bool is_triangle = form.is_symmetric || form.is_skew;
  if (is_triangle && rows != columns)
    refuse_line(&reader, "%s", "a symmetric matrix must be square");
  const int64_t count = !form.is_dense ? whole_word(&reader, "the number of entries", 0, INT32_MAX)
                        : is_triangle  ? rows * (rows + (form.is_skew ? -1 : 1)) / 2
                                       : rows * columns;
  end_line(&reader);
  stated_matrix matrix = new_matrix(name, rows, columns);
  if (form.is_symmetric) matrix.entries.meaning = TWS_TRIANGLE;
  // A dense matrix goes down its columns.
  for (int64_t done = 0, row = form.is_skew, column = 0; done < count; done++) {
    need_line(&reader, done, count);
    if (!form.is_dense) {
      row = whole_word(&reader, "the row", 1, rows) - 1;
      column = whole_word(&reader, "the column", 1, columns) - 1;
    }
    const double value = form.is_pattern ? 1 : real_word(&reader, "the value");
    end_line(&reader);
    if (!form.is_dense || value != 0) add_entry(&matrix, row, column, value);
    if (form.is_skew) add_entry(&matrix, column, row, -value);
    if (++row < rows) continue;
    column++;
    row = is_triangle ? column + form.is_skew : 0;
  }
  if (next_line(&reader))
    refuse_line(&reader, "the file has more than the %" PRId64 " entries that it states", count);
  return matrix;
}
