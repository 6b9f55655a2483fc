// Dense linear algebra on batches of TWS_F64 or TWS_F32 matrices, all of one type and context.
// An input with a batch of 1 serves every matrix of the output. A diagonal is a batch of vectors.
#ifndef TWINSTREAM_LINALG_H
#define TWINSTREAM_LINALG_H

#include "array.h"
#include "streams.h"

TWS_BEGIN

typedef struct tws_linalg_options {
  // If not 0, the CPU uses our kernels as devices do, and every bit agrees. By default it uses
  // OpenBLAS and LAPACK, whose bits depend on the processor and the number of threads.
  int64_t exact;
  int64_t transpose_a, transpose_b; // tws_multiply; transpose_a also for tws_solve
  int64_t invert_diagonal;          // tws_crossproduct
  int64_t reserved[4];
} tws_linalg_options;

// A = L L'. Reads the lower triangle; `l` may be `a`, and gets zeros above the diagonal.
//
// If a matrix is not positive definite, the status says so and names the first, its factor is all
// zero, and the other factors are right. `pivots`, unless NULL, receives for each matrix the
// number, from 1, of the pivot that failed, or 0.
TWS_API tws_status tws_cholesky(const tws_array *a, const tws_linalg_options *options, tws_array *l,
                                int64_t *pivots);

// A = L D L' with ones on L's diagonal. Otherwise as tws_cholesky.
TWS_API tws_status tws_ldl(const tws_array *a, const tws_linalg_options *options, tws_array *l,
                           tws_array *d, int64_t *pivots);

// out = L D^(1/2) Z, for a factor from tws_ldl.
TWS_API tws_status tws_ldl_multiply(const tws_array *l, const tws_array *d, const tws_array *z,
                                    const tws_linalg_options *options, tws_array *out);

// Solves L X = B, or L' X = B, for the lower triangle of `l`. `x` may be `b`.
TWS_API tws_status tws_solve(const tws_array *l, const tws_array *b,
                             const tws_linalg_options *options, tws_array *x);

// out = A' D A, or A' D^-1 A. A NULL `d` is the identity.
TWS_API tws_status tws_crossproduct(const tws_array *a, const tws_array *d,
                                    const tws_linalg_options *options, tws_array *out);

// out = A B.
TWS_API tws_status tws_multiply(const tws_array *a, const tws_array *b,
                                const tws_linalg_options *options, tws_array *out);

// Multivariate normals from factors that you keep, as tws_cholesky left them. Each row of `out`,
// of shape (batch, draws, n), is L z. The streams move as for one flat normal fill of that shape.
TWS_API tws_status tws_cholesky_sample(tws_streams *streams, const tws_array *l,
                                       const tws_linalg_options *options, tws_array *out);

// The cost of factoring so many matrices of this order, and applying each factor to so many
// vectors.
TWS_API tws_cost tws_dense_cost(double matrices, double order, double vectors);

TWS_END

#endif
