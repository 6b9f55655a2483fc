// An orthonormal basis of linear constraints, and the nodes that pin them down. Rows that share no
// node are never compared, so thousands of separate sums cost no more than one.
#ifndef TWS_HOST_GMRF_BASIS_H
#define TWS_HOST_GMRF_BASIS_H

#include "host/sparse/csr.h"

// The equations A x = e.
typedef struct {
  tws_csr rows;
  double *targets;
} tws_equations;

// `basis` has the same solutions as `equations`, with orthonormal rows. `sizes` has the size of the
// terms that made up each target. If the equations have no solution, `clash` is a row that the
// others contradict; otherwise it is -1.
tws_status tws_orthonormalise(tws_call *call, const tws_equations *equations, const double *sizes,
                              tws_equations *basis, int32_t *clash);

// Marks one node for each row of a basis, so that the rows are independent on those nodes alone.
tws_status tws_mark_pivots(tws_call *call, const tws_csr *basis, bool *is_pivot);

#endif
