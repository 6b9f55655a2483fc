// All that a likelihood needs from the data's covariance V: log |V|, and the products D V^-1 D'.
// Each row of D has a value for each point. The work is dense, or by Vecchia's approximation.
#ifndef TWS_HOST_FIELDS_WHITENING_H
#define TWS_HOST_FIELDS_WHITENING_H

#include "host/matern/factor.h"
#include "host/vecchia/vecchia.h"

typedef struct {
  const double *rows; // D, of shape (row_count, points), which the caller owns
  bool rows_changed;  // the caller sets this after changing D
  int64_t row_count, points;
  int64_t neighbours; // 0 for dense work
  int64_t terms;      // in the likelihood: one for each point, or for a sample of the points
  int64_t max_sets;   // in a batch

  tws_vecchia vecchia;       // with neighbours
  tws_covariance covariance; // without
  tws_factor factor;

  tws_view values;       // D on the backend
  tws_view whitened;     // (sets, row_count, terms)
  double *host_whitened; // the same on the host
  double *deviations;    // (sets, terms): of each point, given the points before it
} tws_whitening;

tws_status tws_whitening_open(tws_call *call, const tws_points *points, const double *rows,
                              int64_t row_count, int64_t neighbours, bool exact,
                              tws_whitening *whitening);

static inline const tws_covariance *tws_whitening_covariance(const tws_whitening *whitening) {
  return whitening->neighbours ? &whitening->vecchia.covariance : &whitening->covariance;
}

// Chooses the neighbours, as tws_vecchia_search does. They then serve for all parameter sets.
tws_status tws_whitening_search(tws_call *call, tws_whitening *whitening, const tws_matern *set,
                                double vertical_ratio, int64_t stride);

// The index of the point that a term of the likelihood belongs to.
static inline int64_t tws_term_point(const tws_whitening *whitening, int64_t term) {
  return whitening->neighbours ? whitening->vecchia.indices[term * whitening->vecchia.latest.stride]
                               : term;
}

// For each of `count` sets, writes log |V| and the lower triangle of D V^-1 D', a square matrix of
// order row_count. The log-determinant is NaN if V is not positive definite.
tws_status tws_whiten(tws_call *call, tws_whitening *whitening, const tws_matern *sets,
                      int64_t count, double vertical_ratio, double *log_determinants,
                      double *products);

#endif
