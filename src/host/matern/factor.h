// Dense Cholesky factors L of a covariance V = L L', for a batch of parameter sets. Likelihoods,
// kriging and conditioning all factor and whiten their data here.
#ifndef TWS_HOST_MATERN_FACTOR_H
#define TWS_HOST_MATERN_FACTOR_H

#include "covariance.h"
#include "host/geometry/stations.h"

// The advice that ends the refusal of a dense matrix that is too large.
#define TWS_NEIGHBOURS_ADVICE "with `neighbours` 30, memory grows only in step with the points"
// The advice for data whose covariance is singular.
#define TWS_NUGGET_ADVICE "add a nugget, or use a smaller shape or range"

typedef struct {
  bool exact;
  tws_view l;              // (sets, points, points), for the sets that were factored last
  uint32_t *failed_pivots; // for each set: the first pivot, from 1, that was not positive; or 0
  tws_address failures;
  tws_view diagonals;         // room for a value for each set and point
  const double *noise_shares; // (points): of the nugget; NULL if all are 1
  double *noise;              // (sets, points): room for the nuggets times those shares
} tws_factor;

// Refuses the job if one f64 matrix of order `points` does not fit in a buffer.
tws_status tws_factor_check_size(const tws_call *call, int64_t points);

tws_status tws_factor_reserve(tws_call *call, tws_type type, int64_t max_sets, int64_t points,
                              bool exact, tws_factor *factor);

// The same for the covariance of stations, each of which has its own share of the nugget.
tws_status tws_factor_reserve_for(tws_call *call, tws_type type, int64_t max_sets,
                                  const tws_stations *stations, bool exact, tws_factor *factor);

// Factors the covariance, with the nugget, of one group of points under the `count` sets that are
// loaded. A matrix that is not positive definite is no error here: see `failed_pivots`.
tws_status tws_factor_data(tws_call *call, tws_factor *factor, const tws_covariance *covariance,
                           int32_t group, const tws_matern *sets, int64_t count);

// Whitens rows of a value for each point: each set's matrix of `whitened` becomes rows L'^-1.
tws_status tws_factor_whiten(tws_call *call, const tws_factor *factor, tws_view rows,
                             tws_view whitened);

// Each set's matrix of `cross` becomes C L'^-1. C is the covariance between the new points (group
// 0) from `first_point` on and the data (group 1). Simple kriging is `cross` times the whitened
// data.
tws_status tws_factor_whiten_cross(tws_call *call, const tws_factor *factor,
                                   const tws_covariance *covariance, int64_t first_point,
                                   tws_view cross);

// Reads the diagonals, as (sets, points). Entry i is the standard deviation of point i given the
// points before it.
tws_status tws_factor_diagonals(tws_call *call, const tws_factor *factor, double *diagonals);

#endif
