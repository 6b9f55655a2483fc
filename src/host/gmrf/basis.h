// An orthonormal basis of linear constraints, and the nodes that pin them down. Rows that share no
// node are never compared, so thousands of separate sums cost no more than one.
#ifndef TWS_HOST_GMRF_BASIS_H
#define TWS_HOST_GMRF_BASIS_H

#include "host/sparse/csr.h"

// Nodes whose diagonals lie within this factor of each other need no care for their scales.
#define TWS_EVEN_DIAGONALS 1e4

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

// The rows of a basis after Gaussian elimination. Each is 1 at its pivot, and 0 at earlier pivots.
typedef struct {
  tws_csr rows;
  int32_t *pivots;
  int32_t *places; // for each row of the basis, the row that it has become
} tws_echelon;

// A row's pivot is the node where its entry, times that node's `spreads`, is largest. NULL spreads
// are ones.
tws_status tws_eliminate(tws_call *call, const tws_csr *basis, const double *spreads,
                         tws_echelon *echelon);

#endif
