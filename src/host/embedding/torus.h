// The tori on which a field may be embedded, and the taper that each gives the covariance.
//
// A torus errs in two ways. Along an axis that is shorter than twice the grid, far lags wrap round
// to near ones. That error is the correlation across the torus's margin, and is known at once. The
// eigenvalues can also be negative, which only a transform shows. A longer axis has room to taper
// the covariance smoothly to 0 (Bachmayr, Graham, Nguyen and Scheichl, 2020), and a taper leaves
// far fewer negative eigenvalues.
#ifndef TWS_HOST_EMBEDDING_TORUS_H
#define TWS_HOST_EMBEDDING_TORUS_H

#include "spectrum.h"

typedef struct {
  int64_t sizes[3];
} tws_torus;

// As a double, since a candidate may be far too large to make.
static inline double tws_torus_cells(tws_torus torus) {
  return (double)torus.sizes[0] * (double)torus.sizes[1] * (double)torus.sizes[2];
}

// The candidates for one field and tolerance: a sequence of growing tori, numbered from 0.
typedef struct {
  const tws_grid_field *field;
  double tolerance;
  double tail_start; // in ranges: from here on, the correlation is within the tolerance
  // A symmetric taper gives the two lags of a cell weights that add up to 1. It is the better kind
  // for a range far beyond the grid.
  bool symmetric_taper;
} tws_candidate_tori;

tws_candidate_tori tws_candidates_for(const tws_grid_field *field, double tolerance);

tws_torus tws_candidate_torus(const tws_candidate_tori *candidates, int64_t number);

// Whether a larger torus cannot help, because only the rounding error is left.
bool tws_is_last_candidate(const tws_candidate_tori *candidates, int64_t number);

// The next candidate whose torus differs from this one's.
int64_t tws_next_candidate(const tws_candidate_tori *candidates, int64_t number);

// The error of the correlations, the transform and the amplitudes together, as a share of the
// variance.
double tws_rounding_error(const tws_grid_field *field);

// The error that is known without a transform: from lags that wrap round, and from rounding.
double tws_known_error(const tws_grid_field *field, tws_torus torus);

// Describes the torus and its taper for the kernels. An axis of more than `max_size` cells is
// replaced with a coarser one of that size.
void tws_torus_axes(const tws_candidate_tori *candidates, tws_torus torus, int64_t max_size,
                    tws_torus_axis axes[3]);

#endif
