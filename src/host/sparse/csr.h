// Sparse matrices on the host, in compressed rows. Their memory belongs to a call.
#ifndef TWS_HOST_SPARSE_CSR_H
#define TWS_HOST_SPARSE_CSR_H

#include "host/core/call.h"

typedef struct {
  int32_t rows, columns;
  int32_t *starts, *indices; // the columns of a row rise
  int64_t sets;
  double *values;
} tws_csr;

#define TWS_FOR_ENTRIES(entry, matrix, row)                                                        \
  for (int32_t entry = (matrix)->starts[row]; (entry) < (matrix)->starts[(row) + 1]; (entry)++)

static inline int32_t tws_nonzeros(const tws_csr *matrix) {
  return matrix->starts[matrix->rows];
}

static inline int32_t tws_row_length(const tws_csr *matrix, int32_t row) {
  return matrix->starts[row + 1] - matrix->starts[row];
}

// A matrix with one set serves every set.
static inline double *tws_values_of(const tws_csr *matrix, int64_t set) {
  return matrix->values + (matrix->sets == 1 ? 0 : set * tws_nonzeros(matrix));
}

// The place of an entry among the values, or -1.
int32_t tws_find_entry(const tws_csr *matrix, int32_t row, int32_t column);

bool tws_same_pattern(const tws_csr *a, const tws_csr *b);

// Refuses more entries than 32-bit indices can number.
tws_status tws_check_entry_count(double count);

// Gives the matrix new values, all 0.
tws_status tws_csr_new_values(tws_call *call, tws_csr *matrix, int64_t sets);

tws_status tws_csr_copy(tws_call *call, const tws_csr *from, tws_csr *to);

// A list of entries in any order, which grows up to the room that it was made with.
typedef struct {
  int32_t row_count, column_count, count;
  int32_t *rows, *columns;
  double *values;
} tws_triplets;

tws_status tws_triplets_make(tws_call *call, int64_t rows, int64_t columns, double room,
                             tws_triplets *list);

static inline void tws_triplets_add(tws_triplets *list, int32_t row, int32_t column, double value) {
  list->rows[list->count] = row;
  list->columns[list->count] = column;
  list->values[list->count++] = value;
}

// The pattern of a list, without values. `places` receives the place of each of the list's entries.
tws_status tws_csr_pattern_of(tws_call *call, const tws_triplets *list, tws_csr *matrix,
                              int32_t *places);

// Repeated entries are added up, in the list's order.
tws_status tws_csr_from_triplets(tws_call *call, const tws_triplets *list, tws_csr *matrix);

tws_status tws_csr_transpose(tws_call *call, const tws_csr *matrix, tws_csr *transpose);

// A diag(weights) B for one set each. NULL weights are ones. The pattern keeps every zero.
tws_status tws_csr_product(tws_call *call, const tws_csr *a, const double *weights,
                           const tws_csr *b, tws_csr *product);

// The product of one row, in one set, with a vector.
static inline double tws_row_times(const tws_csr *matrix, int64_t set, int32_t row,
                                   const double *x) {
  const double *values = tws_values_of(matrix, set);
  double sum = 0;
  TWS_FOR_ENTRIES (entry, matrix, row)
    sum += values[entry] * x[matrix->indices[entry]];
  return sum;
}

#endif
