#include "entries.h"

#include <string.h>

static int64_t sets_of(const tws_sparse_entries *part) {
  return part->sets ? part->sets : 1;
}

static tws_names names_of(const tws_sparse_entries *part) {
  return (tws_names){part->labels, part->rows, part->first_number, 0};
}

static int64_t row_index_count(const tws_sparse_entries *part) {
  return part->format == TWS_BY_ROWS ? part->rows + 1 : part->count;
}

static int64_t column_index_count(const tws_sparse_entries *part) {
  return part->format == TWS_BY_COLUMNS ? part->columns + 1 : part->count;
}

static bool same_numbers(const int32_t *a, const int32_t *b, int64_t count) {
  return a == b || count == 0 || !memcmp(a, b, (size_t)count * sizeof *a);
}

static bool same_indices(const tws_sparse_entries *a, const tws_sparse_entries *b) {
  return a->count == b->count && a->format == b->format && a->meaning == b->meaning &&
         same_numbers(a->row_indices, b->row_indices, row_index_count(a)) &&
         same_numbers(a->column_indices, b->column_indices, column_index_count(a));
}

static tws_status check_indices(const tws_sparse_entries *part, const int32_t *indices,
                                bool are_starts, int64_t limit, const char *axis) {
  if (are_starts) {
    bool rise = indices[0] == 0 && indices[limit] == part->count;
    for (int64_t i = 0; i < limit; i++)
      rise &= indices[i] <= indices[i + 1];
    TWS_REQUIRE(rise, "the starts of the %ss must rise from 0 to the number of entries", axis);
    return TWS_OK;
  }
  for (int64_t i = 0; i < part->count; i++)
    TWS_REQUIRE(indices[i] >= 0 && indices[i] < limit,
                "an entry lies in %s %lld, but the matrix has %lld %ss", axis,
                (long long)(indices[i] + part->first_number), (long long)limit, axis);
  return TWS_OK;
}

static tws_status check_part(const tws_sparse_entries *parts, int64_t at) {
  const tws_sparse_entries *part = parts + at;
  TWS_REQUIRE(part->rows >= 0 && part->columns >= 0 && part->count >= 0 && part->sets >= 0,
              "the sizes of a sparse matrix cannot be negative");
  TWS_REQUIRE(part->rows < INT32_MAX - 2 && part->columns < INT32_MAX - 2 && part->sets < INT32_MAX,
              "a sparse matrix has at most 2.1e9 rows, columns and sets");
  TWS_TRY(tws_check_entry_count((double)part->count));
  TWS_REQUIRE(part->format >= TWS_TRIPLETS && part->format <= TWS_BY_COLUMNS,
              "%lld is no tws_sparse_format", (long long)part->format);
  TWS_REQUIRE(part->meaning >= TWS_ENTRIES && part->meaning <= TWS_EDGES,
              "%lld is no tws_sparse_meaning", (long long)part->meaning);
  TWS_REQUIRE(part->meaning == TWS_ENTRIES || part->rows == part->columns,
              "a symmetric matrix or a graph must be square, not %lld x %lld",
              (long long)part->rows, (long long)part->columns);
  TWS_REQUIRE(part->rows == parts->rows && part->columns == parts->columns,
              "matrix %lld of the batch is %lld x %lld, but the first is %lld x %lld",
              (long long)at + 1, (long long)part->rows, (long long)part->columns,
              (long long)parts->rows, (long long)parts->columns);
  TWS_REQUIRE((part->row_indices || row_index_count(part) == 0) &&
                  (part->column_indices || column_index_count(part) == 0),
              "the indices of the sparse matrix are NULL");
  for (int64_t row = 0; part->labels && row < part->rows; row++)
    TWS_REQUIRE(part->labels[row], "label %lld is NULL", (long long)row);
  const tws_names first = names_of(parts), own = names_of(part);
  if (at > 0) TWS_TRY(tws_check_same_nodes(&first, &own));
  if (at > 0 && same_indices(part, part - 1)) return TWS_OK;
  TWS_TRY(check_indices(part, part->row_indices, part->format == TWS_BY_ROWS, part->rows, "row"));
  return check_indices(part, part->column_indices, part->format == TWS_BY_COLUMNS, part->columns,
                       "column");
}

static bool is_compressed_rows(const tws_sparse_entries *part) {
  if (part->format != TWS_BY_ROWS || part->meaning != TWS_ENTRIES || !part->values) return false;
  bool rise = true;
  for (int64_t row = 0; row < part->rows; row++)
    for (int32_t i = part->row_indices[row] + 1; i < part->row_indices[row + 1]; i++)
      rise &= part->column_indices[i - 1] < part->column_indices[i];
  return rise;
}

// Appends the part's rows and columns to the list. A mirrored entry is followed by its image.
static void list_part(const tws_sparse_entries *part, bool mirrored, tws_triplets *list) {
  const int32_t *starts = part->format == TWS_BY_ROWS ? part->row_indices : part->column_indices;
  int32_t line = 0, count = list->count;
  for (int32_t i = 0; i < part->count; i++) {
    while (part->format != TWS_TRIPLETS && starts[line + 1] <= i)
      line++;
    const int32_t row = part->format == TWS_BY_ROWS ? line : part->row_indices[i];
    const int32_t column = part->format == TWS_BY_COLUMNS ? line : part->column_indices[i];
    list->rows[count] = row;
    list->columns[count++] = column;
    if (!mirrored) continue;
    list->rows[count] = column;
    list->columns[count++] = row;
  }
  list->count = count;
}

// Decides whether each of the part's entries stands for its mirror image too.
static tws_status decide_mirroring(tws_call *call, const tws_sparse_entries *part,
                                   const tws_names *names, bool *mirrored) {
  *mirrored = part->meaning == TWS_TRIANGLE || part->meaning == TWS_EDGES;
  if (!*mirrored) return TWS_OK;
  tws_triplets list;
  TWS_TRY(tws_triplets_make(call, part->rows, part->columns, (double)part->count, &list));
  list_part(part, false, &list);
  bool above = false, below = false;
  for (int32_t i = 0; i < list.count; i++) {
    above |= list.rows[i] < list.columns[i];
    below |= list.rows[i] > list.columns[i];
  }
  if (!above || !below) return TWS_OK;
  tws_csr listed;
  TWS_TRY(tws_csr_from_triplets(call, &list, &listed));
  for (int32_t i = 0; i < list.count && *mirrored; i++) {
    const int32_t row = list.rows[i], column = list.columns[i];
    if (row == column || tws_find_entry(&listed, column, row) < 0) continue;
    TWS_REQUIRE(part->meaning == TWS_EDGES,
                "the matrix should be one triangle, but it has both entries of nodes %s and %s",
                TWS_NODE(names, row), TWS_NODE(names, column));
    *mirrored = false;
  }
  return TWS_OK;
}

// Where a part's entries stand in the list of all.
typedef struct {
  int32_t first;
  bool mirrored;
} listing;

static tws_status fill_set(const tws_sparse_entries *part, listing at, const tws_triplets *list,
                           const int32_t *places, const double *from, const tws_names *names,
                           double *to) {
  const int32_t step = at.mirrored ? 2 : 1;
  const bool adds = part->meaning == TWS_ENTRIES || part->meaning == TWS_TRIANGLE;
  for (int32_t i = 0, entry = at.first; i < part->count; i++, entry += step) {
    const double value = from ? from[i] : 1;
    double *own = to + places[entry];
    TWS_REQUIRE(adds || *own == 0 || *own == value,
                "nodes %s and %s are listed as neighbours twice, with weights %g and %g",
                TWS_NODE(names, list->rows[entry]), TWS_NODE(names, list->columns[entry]), *own,
                value);
    *own = adds ? *own + value : value;
    if (at.mirrored) to[places[entry + 1]] = *own;
  }
  return TWS_OK;
}

static tws_status merge_parts(tws_call *call, tws_call *scratch, const tws_sparse_entries *parts,
                              int64_t count, int64_t sets, const tws_names *names,
                              tws_csr *matrix) {
  listing *listings;
  TWS_TEMPORARY(scratch, listings, count);
  int64_t room = 0;
  for (int64_t at = 0; at < count; at++) {
    if (at > 0 && same_indices(parts + at, parts + at - 1)) {
      listings[at] = listings[at - 1];
      continue;
    }
    listings[at].first = (int32_t)room;
    TWS_TRY(decide_mirroring(scratch, parts + at, names, &listings[at].mirrored));
    room += parts[at].count * (listings[at].mirrored ? 2 : 1);
    TWS_TRY(tws_check_entry_count((double)room));
  }
  tws_triplets list = {.row_count = (int32_t)parts->rows, .column_count = (int32_t)parts->columns};
  int32_t *places;
  TWS_TEMPORARY(scratch, list.rows, room);
  TWS_TEMPORARY(scratch, list.columns, room);
  TWS_TEMPORARY(scratch, places, room);
  for (int64_t at = 0; at < count; at++)
    if (listings[at].first == list.count) list_part(parts + at, listings[at].mirrored, &list);
  TWS_TRY(tws_csr_pattern_of(call, &list, matrix, places));
  TWS_TRY(tws_csr_new_values(call, matrix, sets));
  double *to = matrix->values;
  for (const tws_sparse_entries *part = parts; part < parts + count; part++) {
    for (int64_t set = 0; set < sets_of(part); set++, to += tws_nonzeros(matrix))
      TWS_TRY(fill_set(part, listings[part - parts], &list, places,
                       part->values ? part->values + set * part->count : NULL, names, to));
  }
  return TWS_OK;
}

// For parts that have one pattern, and are in the library's own form.
static tws_status copy_parts(tws_call *call, const tws_sparse_entries *parts, int64_t count,
                             int64_t sets, tws_csr *matrix) {
  const tws_csr pattern = {.rows = (int32_t)parts->rows,
                           .columns = (int32_t)parts->columns,
                           .starts = (int32_t *)parts->row_indices,
                           .indices = (int32_t *)parts->column_indices};
  TWS_TRY(tws_csr_copy(call, &pattern, matrix));
  TWS_TRY(tws_csr_new_values(call, matrix, sets));
  double *to = matrix->values;
  for (const tws_sparse_entries *part = parts; part < parts + count; part++) {
    memcpy(to, part->values, (size_t)(sets_of(part) * part->count) * sizeof *to);
    to += sets_of(part) * part->count;
  }
  return TWS_OK;
}

tws_status tws_csr_from_entries(tws_call *call, const tws_sparse_entries *parts, int64_t count,
                                tws_csr *matrix, tws_names *names) {
  TWS_REQUIRE(count > 0, "a batch needs at least one matrix");
  int64_t sets = 0;
  bool are_alike = parts->count > 0;
  for (int64_t at = 0; at < count; at++) {
    TWS_TRY(check_part(parts, at));
    sets += sets_of(parts + at);
    are_alike = are_alike && parts[at].values && same_indices(parts + at, parts);
  }
  *names = names_of(parts);
  if (are_alike && is_compressed_rows(parts)) return copy_parts(call, parts, count, sets, matrix);
  tws_call scratch;
  tws_call_nest(call, &scratch);
  return tws_call_end(&scratch, merge_parts(call, &scratch, parts, count, sets, names, matrix));
}
