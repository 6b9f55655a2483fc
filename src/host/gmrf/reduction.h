// Constraints whose nodes have very unlike variances.
//
// If two constraints share a vague node, its variance swamps their covariance, and rounding loses
// the part that tells them apart. So kriging takes its covariances with the reduced rows E B, from
// which Gaussian elimination has removed the shared vague nodes. The plane is the same.
#ifndef TWS_HOST_GMRF_REDUCTION_H
#define TWS_HOST_GMRF_REDUCTION_H

#include "basis.h"
#include "gains.h"

// `b` has orthonormal rows. `diagonal` is that of the factorised matrix, for each column of `b`.
// The reduced rows are left empty if `b` needs no reduction.
tws_status tws_reduce_constraints(tws_call *call, const tws_csr *b, const double *diagonal,
                                  tws_echelon *reduced);

// One block's rows of B, from `first` on, and room to work in.
typedef struct {
  const tws_csr *b;
  const tws_echelon *reduced;
  int32_t first;
  double *by_column;   // zeros, for each column of B
  double *e, *product; // a square of the block's order each
} tws_reduced_block;

// Finds the block's E, and multiplies T by it. T is then the covariance of the reduced rows.
void tws_reduce_covariance(const tws_reduced_block *block, const tws_gains *gains);

// Multiplies G and K by E, so that they apply to the rows of B.
void tws_unreduce_gains(const tws_reduced_block *block, const tws_gains *gains);

#endif
