// Sparse matrices in f64, and their Cholesky factors. A matrix is one pattern with a batch of sets
// of values. The bits are the same on every backend. See docs/markov.md.
#ifndef TWINSTREAM_SPARSE_H
#define TWINSTREAM_SPARSE_H

#include "array.h"
#include "messages.h"

TWS_BEGIN

typedef enum tws_sparse_format {
  TWS_TRIPLETS = 0,  // a row index and a column index for each entry
  TWS_BY_ROWS = 1,   // `row_indices` holds where each row starts, and where the last ends
  TWS_BY_COLUMNS = 2 // `column_indices` holds the same for the columns
} tws_sparse_format;

typedef enum tws_sparse_meaning {
  TWS_ENTRIES = 0,    // repeated entries add up
  TWS_TRIANGLE = 1,   // the same, for one triangle of a symmetric matrix
  TWS_NEIGHBOURS = 2, // each node lists its neighbours, and a repeated neighbour counts once
  TWS_EDGES = 3       // the same, but if no pair is listed both ways, each edge goes both ways
} tws_sparse_meaning;

// A matrix as your program or a file has it. Indices count from 0, and may come in any order.
typedef struct tws_sparse_entries {
  int64_t rows, columns, count;
  int64_t format, meaning; // a tws_sparse_format, and a tws_sparse_meaning
  const int32_t *row_indices, *column_indices;
  const double *values;      // `count` for each set; NULL means ones
  int64_t sets;              // 0 means 1
  const char *const *labels; // of the rows, for messages; may be NULL
  int64_t first_number;      // without labels, messages number the rows from this
  int64_t reserved[4];
} tws_sparse_entries;

// spdep lists the neighbour 0 for a node that has none. This finds whether a list of edges does so,
// and then warns. That is when the node labelled 0 starts no edge, and its partners have no other.
// Number the nodes from 0 in any order, below 2 * count. `zero` is the number of the node labelled
// 0. A negative number stands for a missing node.
TWS_API tws_status tws_edges_review(const int32_t *from, const int32_t *to, int64_t count,
                                    int32_t zero, tws_listener listener, int64_t *zero_means_none);

typedef struct tws_sparse tws_sparse;

// The matrix by rows, with rising columns in each row.
typedef struct tws_sparse_info {
  int64_t rows, columns, nonzeros, sets;
  const int32_t *starts, *indices;
  const double *values;      // `nonzeros` for each set
  const char *const *labels; // or NULL
  int64_t reserved[4];
} tws_sparse_info;

// Makes a batch of the parts' sets. The pattern is the union of the parts' patterns.
TWS_API tws_status tws_sparse_create(tws_context *context, const tws_sparse_entries *parts,
                                     int64_t count, tws_sparse **matrix);
TWS_API void tws_sparse_destroy(tws_sparse *matrix);

// Valid as long as the matrix is.
TWS_API const tws_sparse_info *tws_sparse_describe(const tws_sparse *matrix);

// y = A x, or A' x. Each of x and y has a matrix for each set, but the sets may share one x.
TWS_API tws_status tws_sparse_multiply(tws_sparse *matrix, const tws_array *x, int64_t transposed,
                                       tws_array *y);

// The rows of a square matrix, in the order in which a factor eliminates them. The order depends on
// the pattern alone, and will never change.
TWS_API tws_status tws_sparse_order(const tws_sparse *matrix, int32_t *order);

// L L' is the matrix with its rows and columns in the factor's order.
typedef struct tws_sparse_factor tws_sparse_factor;

typedef struct tws_sparse_factor_info {
  int64_t nodes, sets;
  int64_t nonzeros;      // of L
  const int32_t *order;  // row i of L belongs to row order[i] of the matrix
  const double *logdets; // of the matrix, for each set
  int64_t reserved[4];
} tws_sparse_factor_info;

// `order` is your own order of elimination, or NULL. A matrix that is not symmetric is
// TWS_ERROR_ARGUMENT. One that is not positive definite, or is singular but for rounding, is
// TWS_ERROR_NOT_POSITIVE_DEFINITE. The factor does not need the matrix afterwards.
TWS_API tws_status tws_sparse_factor_create(const tws_sparse *matrix, const int32_t *order,
                                            tws_sparse_factor **factor);
TWS_API void tws_sparse_factor_destroy(tws_sparse_factor *factor);

// Factorises new values, in any number of sets, without a new analysis. The matrix may lack entries
// of the first pattern, but may not add any. After an error the factor is as it was.
TWS_API tws_status tws_sparse_factor_refill(tws_sparse_factor *factor, const tws_sparse *matrix);

// Valid until the factor is refilled.
TWS_API const tws_sparse_factor_info *tws_sparse_factor_describe(const tws_sparse_factor *factor);

// Warns if rounding has cost the results many digits.
TWS_API tws_status tws_sparse_factor_review(const tws_sparse_factor *factor, tws_listener listener);

// x = A^-1 b. Each of b and x has a row for each node, and the sets may share one b.
TWS_API tws_status tws_sparse_factor_solve(tws_sparse_factor *factor, const tws_array *b,
                                           tws_array *x);

// L, as a new matrix.
TWS_API tws_status tws_sparse_factor_lower(tws_sparse_factor *factor, tws_sparse **lower);

// The entries of A^-1 on A's pattern, as a new matrix.
TWS_API tws_status tws_sparse_factor_inverse(tws_sparse_factor *factor, tws_sparse **inverse);

TWS_END

#endif
