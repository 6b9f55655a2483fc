#include "symmetric.h"

#include <math.h>
#include <string.h>

// Two entries may differ by this share of the geometric mean of their diagonal entries.
#define ROUNDING 1e-11

// Fills the mirror and the diagonal; false if the pattern lacks an entry for them.
static bool find_mirror(tws_symmetric *pattern) {
  const tws_csr *rows = &pattern->rows;
  int32_t *next = pattern->diagonal; // a row's next entry left of the diagonal, and at last that
  memcpy(next, rows->starts, (size_t)rows->rows * sizeof *next);
  for (int32_t row = 0; row < rows->rows; row++) {
    const int32_t end = rows->starts[row + 1];
    if (next[row] == end || rows->indices[next[row]] != row) return false;
    pattern->mirror[next[row]] = next[row];
    for (int32_t entry = next[row] + 1; entry < end; entry++) {
      const int32_t column = rows->indices[entry], image = next[column]++;
      if (image == rows->starts[column + 1] || rows->indices[image] != row) return false;
      pattern->mirror[entry] = image;
      pattern->mirror[image] = entry;
    }
  }
  return true;
}

static void list_both_ways(const tws_csr *matrix, tws_triplets *list) {
  for (int32_t row = 0; matrix && row < matrix->rows; row++) {
    TWS_FOR_ENTRIES (entry, matrix, row) {
      tws_triplets_add(list, row, matrix->indices[entry], 0);
      tws_triplets_add(list, matrix->indices[entry], row, 0);
    }
  }
}

static bool holds(const tws_csr *matrix, const tws_csr *more) {
  for (int32_t row = 0; more && row < more->rows; row++) {
    TWS_FOR_ENTRIES (entry, more, row) {
      if (tws_find_entry(matrix, row, more->indices[entry]) < 0) return false;
    }
  }
  return true;
}

static tws_status keep_pattern(tws_call *call, const tws_csr *rows, tws_symmetric *pattern,
                               bool *is_symmetric) {
  const tws_csr bare = {rows->rows, rows->columns, rows->starts, rows->indices, 0, NULL};
  TWS_TRY(tws_csr_copy(call, &bare, &pattern->rows));
  TWS_TEMPORARY(call, pattern->mirror, tws_nonzeros(rows));
  TWS_TEMPORARY(call, pattern->diagonal, rows->rows);
  *is_symmetric = find_mirror(pattern);
  return TWS_OK;
}

static tws_status close_pattern(tws_call *call, tws_call *scratch, const tws_csr *matrix,
                                const tws_csr *more, tws_symmetric *pattern) {
  bool is_symmetric = false;
  if (holds(matrix, more)) TWS_TRY(keep_pattern(call, matrix, pattern, &is_symmetric));
  if (is_symmetric) return TWS_OK;
  tws_triplets list;
  tws_csr closed;
  const double room =
      2.0 * tws_nonzeros(matrix) + (more ? 2.0 * tws_nonzeros(more) : 0) + matrix->rows;
  TWS_TRY(tws_triplets_make(scratch, matrix->rows, matrix->rows, room, &list));
  list_both_ways(matrix, &list);
  list_both_ways(more, &list);
  for (int32_t node = 0; node < matrix->rows; node++)
    tws_triplets_add(&list, node, node, 0);
  TWS_TRY(tws_csr_from_triplets(scratch, &list, &closed));
  return keep_pattern(call, &closed, pattern, &is_symmetric);
}

tws_status tws_symmetric_pattern(tws_call *call, const tws_csr *matrix, const tws_csr *more,
                                 tws_symmetric *pattern) {
  TWS_REQUIRE(matrix->rows == matrix->columns, "the matrix must be square, not %d x %d",
              (int)matrix->rows, (int)matrix->columns);
  TWS_REQUIRE(matrix->rows > 0, "the matrix has no rows");
  tws_call scratch;
  tws_call_nest(call, &scratch);
  return tws_call_end(&scratch, close_pattern(call, &scratch, matrix, more, pattern));
}

tws_status tws_symmetric_add(const tws_symmetric *pattern, const tws_csr *matrix, int64_t set,
                             double factor, const tws_names *names, double *values) {
  const tws_csr *rows = &pattern->rows;
  const double *from = tws_values_of(matrix, set);
  for (int32_t row = 0; row < matrix->rows; row++) {
    int32_t place = rows->starts[row];
    TWS_FOR_ENTRIES (entry, matrix, row) {
      const int32_t column = matrix->indices[entry];
      while (place < rows->starts[row + 1] && rows->indices[place] < column)
        place++;
      if (place < rows->starts[row + 1] && rows->indices[place] == column)
        values[place] += factor * from[entry];
      else if (from[entry] != 0)
        return TWS_REFUSE(TWS_ERROR_ARGUMENT, NEW_PATTERN,
                          TWS_TEXT("the matrix has a new pattern: the first had no entry for nodes "
                                   "%s and %s",
                                   TWS_NODE(names, row), TWS_NODE(names, column)),
                          "start from a matrix that has every entry, or make a new object",
                          {"row", row}, {"column", column});
    }
  }
  return TWS_OK;
}

static tws_status refuse_asymmetry(const tws_names *names, int32_t row, int32_t column, double own,
                                   double image, const char *in_set) {
  return TWS_REFUSE(
      TWS_ERROR_ARGUMENT, NOT_SYMMETRIC,
      TWS_TEXT("the matrix is not symmetric%s: the entry of nodes %s and %s is %.12g, "
               "but that of %s and %s is %.12g",
               in_set, TWS_NODE(names, row), TWS_NODE(names, column), own, TWS_NODE(names, column),
               TWS_NODE(names, row), image),
      own == 0 || image == 0 ? "if this is one triangle of the matrix, give both" : "",
      {"one_sided", own == 0 || image == 0}, {"row", row}, {"column", column});
}

static bool is_exactly_symmetric(const tws_symmetric *pattern, const double *values) {
  const int32_t count = tws_nonzeros(&pattern->rows);
  bool is_so = true;
  // The difference is NaN for an entry that is not finite.
  for (int32_t entry = 0; entry < count; entry++)
    is_so &= values[entry] - values[pattern->mirror[entry]] == 0;
  return is_so;
}

static tws_status symmetrise(const tws_symmetric *pattern, const tws_names *names,
                             const char *in_set, double *values) {
  const tws_csr *rows = &pattern->rows;
  for (int32_t row = 0; row < rows->rows; row++) {
    TWS_FOR_ENTRIES (entry, rows, row) {
      TWS_REQUIRE(isfinite(values[entry]), "the entry of nodes %s and %s is %s%s",
                  TWS_NODE(names, row), TWS_NODE(names, rows->indices[entry]),
                  isnan(values[entry]) ? "NaN or missing" : "infinite", in_set);
    }
  }
  for (int32_t row = 0; row < rows->rows; row++) {
    for (int32_t entry = rows->starts[row]; entry < pattern->diagonal[row]; entry++) {
      const int32_t column = rows->indices[entry];
      const double own = values[entry], image = values[pattern->mirror[entry]];
      if (own == image) continue;
      const double scale = sqrt(fabs(values[pattern->diagonal[row]])) *
                           sqrt(fabs(values[pattern->diagonal[column]]));
      if (fabs(own - image) > ROUNDING * scale)
        return refuse_asymmetry(names, row, column, own, image, in_set);
      values[entry] = values[pattern->mirror[entry]] = own / 2 + image / 2;
    }
  }
  return TWS_OK;
}

tws_status tws_symmetric_values(const tws_symmetric *pattern, const tws_csr *matrix,
                                const tws_names *names, double *values) {
  const tws_csr *rows = &pattern->rows;
  TWS_REQUIRE(matrix->rows == rows->rows && matrix->columns == rows->rows,
              "the new matrix is %d x %d, but the first was %d x %d", (int)matrix->rows,
              (int)matrix->columns, (int)rows->rows, (int)rows->rows);
  const bool is_same = tws_same_pattern(matrix, rows);
  for (int64_t set = 0; set < matrix->sets; set++, values += tws_nonzeros(rows)) {
    if (is_same)
      memcpy(values, tws_values_of(matrix, set), (size_t)tws_nonzeros(rows) * sizeof *values);
    else
      TWS_TRY(tws_symmetric_add(pattern, matrix, set, 1, names, values));
    if (!is_exactly_symmetric(pattern, values))
      TWS_TRY(symmetrise(pattern, names, tws_in_set(names, set, matrix->sets).text, values));
  }
  return TWS_OK;
}
