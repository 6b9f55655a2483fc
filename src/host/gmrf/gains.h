// The small matrices G and K of one block of a correction; see corrections.h. Each function takes
// T = B U, which it overwrites. It adds to the log determinant, and returns false if the precision
// is not positive definite on the plane. All matrices are dense and row-major.
#ifndef TWS_HOST_GMRF_GAINS_H
#define TWS_HOST_GMRF_GAINS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  int64_t order;
  double *t, *g, *k;
  double *column; // room for one
  double *logdet;
} tws_gains;

// G = K = T^-1. The rows of B are orthonormal.
bool tws_kriging_gains(const tws_gains *gains);

// `weights` are what the pins added to the diagonal.
bool tws_unpinning_gains(const tws_gains *gains, const double *weights);

// B has two rows for each hub. The first has the hub's entries of the precision, with the sign of
// the diagonal changed. The second picks the hub. `among` is the precision among the hubs.
bool tws_rejoining_gains(const tws_gains *gains, const double *among);

#endif
