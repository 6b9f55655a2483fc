#include "csr.h"

#include "sorting.h"

#include <stdlib.h>
#include <string.h>

int32_t tws_find_entry(const tws_csr *matrix, int32_t row, int32_t column) {
  int32_t low = matrix->starts[row], high = matrix->starts[row + 1];
  while (low < high) {
    const int32_t middle = low + (high - low) / 2;
    if (matrix->indices[middle] == column) return middle;
    if (matrix->indices[middle] < column)
      low = middle + 1;
    else
      high = middle;
  }
  return -1;
}

bool tws_same_pattern(const tws_csr *a, const tws_csr *b) {
  return a->rows == b->rows && a->columns == b->columns &&
         !memcmp(a->starts, b->starts, ((size_t)a->rows + 1) * sizeof *a->starts) &&
         !memcmp(a->indices, b->indices, (size_t)tws_nonzeros(a) * sizeof *a->indices);
}

tws_status tws_check_entry_count(double count) {
  if (count < INT32_MAX) return TWS_OK;
  return TWS_FAIL(TWS_ERROR_MEMORY,
                  "the sparse matrix would have %.3g entries, and the most is 2.1e9", count);
}

tws_status tws_csr_new_values(tws_call *call, tws_csr *matrix, int64_t sets) {
  matrix->sets = sets;
  TWS_TEMPORARY(call, matrix->values, sets * tws_nonzeros(matrix));
  return TWS_OK;
}

tws_status tws_csr_copy(tws_call *call, const tws_csr *from, tws_csr *to) {
  const tws_csr source = *from;
  const size_t count = (size_t)tws_nonzeros(&source);
  *to = source;
  TWS_TEMPORARY(call, to->starts, (int64_t)source.rows + 1);
  TWS_TEMPORARY(call, to->indices, (int64_t)count);
  memcpy(to->starts, source.starts, ((size_t)source.rows + 1) * sizeof *to->starts);
  memcpy(to->indices, source.indices, count * sizeof *to->indices);
  if (source.sets == 0) return TWS_OK;
  TWS_TRY(tws_csr_new_values(call, to, source.sets));
  memcpy(to->values, source.values, (size_t)source.sets * count * sizeof *to->values);
  return TWS_OK;
}

tws_status tws_triplets_make(tws_call *call, int64_t rows, int64_t columns, double room,
                             tws_triplets *list) {
  TWS_TRY(tws_check_entry_count(room));
  *list = (tws_triplets){.row_count = (int32_t)rows, .column_count = (int32_t)columns};
  TWS_TEMPORARY(call, list->rows, (int64_t)room);
  TWS_TEMPORARY(call, list->columns, (int64_t)room);
  TWS_TEMPORARY(call, list->values, (int64_t)room);
  return TWS_OK;
}

// A stable counting sort of `from` by keys below `limit`. A NULL `from` is 0, 1, 2 and so on.
static tws_status sort_by(tws_call *call, const int32_t *keys, int32_t limit, const int32_t *from,
                          int32_t count, int32_t *sorted) {
  int32_t *next;
  TWS_TEMPORARY(call, next, (int64_t)limit + 1);
  for (int32_t i = 0; i < count; i++)
    next[keys[i] + 1]++;
  for (int32_t key = 0; key < limit; key++)
    next[key + 1] += next[key];
  for (int32_t i = 0; i < count; i++) {
    const int32_t entry = from ? from[i] : i;
    sorted[next[keys[entry]]++] = entry;
  }
  return TWS_OK;
}

// Fills the pattern from entries that are sorted by row. False if the columns of a row fall.
static bool gather_rows(const tws_triplets *list, const int32_t *sorted, tws_csr *matrix,
                        int32_t *places) {
  int32_t count = 0, row = -1;
  for (int32_t i = 0; i < list->count; i++) {
    const int32_t entry = sorted[i], column = list->columns[entry];
    const bool starts_row = list->rows[entry] != row;
    while (row < list->rows[entry])
      matrix->starts[++row] = count;
    if (!starts_row && column < matrix->indices[count - 1]) return false;
    if (starts_row || column > matrix->indices[count - 1]) matrix->indices[count++] = column;
    places[entry] = count - 1;
  }
  while (row < matrix->rows)
    matrix->starts[++row] = count;
  return true;
}

static tws_status sort_pattern(tws_call *call, const tws_triplets *list, tws_csr *matrix,
                               int32_t *places) {
  int32_t *sorted;
  TWS_TEMPORARY(call, sorted, list->count);
  TWS_TRY(sort_by(call, list->rows, matrix->rows, NULL, list->count, sorted));
  if (gather_rows(list, sorted, matrix, places)) return TWS_OK;
  TWS_TRY(sort_by(call, list->columns, matrix->columns, NULL, list->count, places));
  TWS_TRY(sort_by(call, list->rows, matrix->rows, places, list->count, sorted));
  (void)gather_rows(list, sorted, matrix, places);
  return TWS_OK;
}

tws_status tws_csr_pattern_of(tws_call *call, const tws_triplets *list, tws_csr *matrix,
                              int32_t *places) {
  *matrix = (tws_csr){.rows = list->row_count, .columns = list->column_count};
  TWS_TEMPORARY(call, matrix->starts, (int64_t)matrix->rows + 1);
  TWS_TEMPORARY(call, matrix->indices, list->count);
  tws_call scratch;
  tws_call_nest(call, &scratch);
  return tws_call_end(&scratch, sort_pattern(&scratch, list, matrix, places));
}

static tws_status add_up(tws_call *call, tws_call *scratch, const tws_triplets *list,
                         tws_csr *matrix) {
  int32_t *places;
  TWS_TEMPORARY(scratch, places, list->count);
  TWS_TRY(tws_csr_pattern_of(call, list, matrix, places));
  TWS_TRY(tws_csr_new_values(call, matrix, 1));
  for (int32_t i = 0; i < list->count; i++)
    matrix->values[places[i]] += list->values[i];
  return TWS_OK;
}

tws_status tws_csr_from_triplets(tws_call *call, const tws_triplets *list, tws_csr *matrix) {
  tws_call scratch;
  tws_call_nest(call, &scratch);
  return tws_call_end(&scratch, add_up(call, &scratch, list, matrix));
}

tws_status tws_csr_transpose(tws_call *call, const tws_csr *matrix, tws_csr *transpose) {
  const int64_t count = tws_nonzeros(matrix);
  tws_csr t = {.rows = matrix->columns, .columns = matrix->rows, .sets = matrix->sets};
  TWS_TEMPORARY(call, t.starts, (int64_t)t.rows + 2);
  TWS_TEMPORARY(call, t.indices, count);
  TWS_TEMPORARY(call, t.values, t.sets * count);
  // While the rows fill, starts[row + 1] is the row's next free place.
  for (int64_t entry = 0; entry < count; entry++)
    t.starts[matrix->indices[entry] + 2]++;
  for (int32_t row = 0; row < t.rows; row++)
    t.starts[row + 2] += t.starts[row + 1];
  for (int32_t row = 0; row < matrix->rows; row++) {
    TWS_FOR_ENTRIES (entry, matrix, row) {
      const int32_t place = t.starts[matrix->indices[entry] + 1]++;
      t.indices[place] = row;
      for (int64_t set = 0; set < t.sets; set++)
        t.values[set * count + place] = matrix->values[set * count + entry];
    }
  }
  *transpose = t;
  return TWS_OK;
}

// Lists the columns of a row of A B, unsorted, and returns their number. `columns` may be NULL.
static int32_t reach(const tws_csr *a, const tws_csr *b, int32_t row, int32_t mark, int32_t *marks,
                     int32_t *columns) {
  int32_t count = 0;
  TWS_FOR_ENTRIES (left, a, row) {
    TWS_FOR_ENTRIES (right, b, a->indices[left]) {
      if (marks[b->indices[right]] == mark) continue;
      marks[b->indices[right]] = mark;
      if (columns) columns[count] = b->indices[right];
      count++;
    }
  }
  return count;
}

tws_status tws_csr_product(tws_call *call, const tws_csr *a, const double *weights,
                           const tws_csr *b, tws_csr *product) {
  tws_csr c = {.rows = a->rows, .columns = b->columns};
  int32_t *marks;
  double *sums;
  TWS_TEMPORARY(call, c.starts, (int64_t)c.rows + 1);
  TWS_TEMPORARY(call, marks, c.columns);
  TWS_TEMPORARY(call, sums, c.columns);
  for (int32_t row = 0; row < c.rows; row++) {
    const int64_t end = (int64_t)c.starts[row] + reach(a, b, row, row + 1, marks, NULL);
    TWS_TRY(tws_check_entry_count((double)end));
    c.starts[row + 1] = (int32_t)end;
  }
  TWS_TEMPORARY(call, c.indices, tws_nonzeros(&c));
  TWS_TRY(tws_csr_new_values(call, &c, 1));
  for (int32_t row = 0; row < c.rows; row++) {
    int32_t *columns = c.indices + c.starts[row];
    qsort(columns, (size_t)reach(a, b, row, -row - 1, marks, columns), sizeof *columns,
          tws_rising_u32);
    TWS_FOR_ENTRIES (left, a, row) {
      const int32_t k = a->indices[left];
      // The weight comes last, so that A' diag(weights) A is symmetric in every bit.
      TWS_FOR_ENTRIES (right, b, k)
        sums[b->indices[right]] += a->values[left] * b->values[right] * (weights ? weights[k] : 1);
    }
    TWS_FOR_ENTRIES (entry, &c, row) {
      c.values[entry] = sums[c.indices[entry]];
      sums[c.indices[entry]] = 0;
    }
  }
  *product = c;
  return TWS_OK;
}
