// All that a likelihood needs of a covariance V: log |V|, and D V^-1 D' for some rows D of a value
// for each point. The work is dense, or by nearest neighbours.
#ifndef TWS_HOST_SPATIAL_WHITENING_H
#define TWS_HOST_SPATIAL_WHITENING_H

#include "vecchia.h"

typedef struct {
  tws_call *call;
  const double *rows;
  int64_t row_count, points, neighbours;
  int64_t terms; // in the likelihood: the points, or a sample of them
  bool exact;
  bool stale; // set it after changing the rows
  tws_vecchia vecchia;
  tws_covariance dense;
  int64_t batch_size;
  tws_view values, whitened, factors, diagonals;
  double *on_host, *deviations;
  tws_address failures;
  uint32_t *pivots;
} tws_whitening;

// With no neighbours it is dense.
tws_status tws_whitening_open(tws_call *call, const tws_points *points, const double *rows,
                              int64_t row_count, int64_t neighbours, bool exact,
                              tws_whitening *whitening);

static inline const tws_covariance *tws_whitening_covariance(const tws_whitening *whitening) {
  return whitening->neighbours ? &whitening->vecchia.covariance : &whitening->dense;
}

// Chooses the neighbours, as tws_vecchia_search does. They then stay for all sets.
tws_status tws_whitening_search(tws_whitening *whitening, const tws_matern *set,
                                double vertical_ratio, int64_t stride);

// The index of the point of a term.
static inline int64_t tws_term_point(const tws_whitening *whitening, int64_t term) {
  return whitening->neighbours ? whitening->vecchia.indices[term * whitening->vecchia.search.stride]
                               : term;
}

// For each set, a log-determinant, which is NaN if V is not positive definite, and the lower
// triangle of a square matrix of products.
tws_status tws_whiten(tws_whitening *whitening, const tws_matern *sets, int64_t count,
                      double vertical_ratio, double *log_determinants, double *products);

#endif
