// All that a likelihood needs from the data's covariance V: log |V|, and the products D V^-1 D'.
// Each row of D has a value for each measurement. The work is dense, or by Vecchia's approximation.
//
// Only the stations' means are whitened. The measurements' differences from those means are
// independent of the field, and add their own terms, which need only the nugget.
#ifndef TWS_HOST_FIELDS_WHITENING_H
#define TWS_HOST_FIELDS_WHITENING_H

#include "host/matern/factor.h"
#include "host/vecchia/vecchia.h"

typedef struct {
  const double *rows; // D, of shape (row_count, measurements), which the caller owns
  bool rows_changed;  // the caller sets this after changing D
  int64_t row_count;
  tws_stations stations;
  int64_t neighbours; // 0 for dense work
  int64_t terms;      // in the likelihood: one for each station, or for a sample of the stations
  int64_t repeats;    // the further measurements at the stations of those terms
  int64_t max_sets;   // in a batch

  tws_vecchia vecchia;       // with neighbours
  tws_covariance covariance; // without
  tws_factor factor;

  // These exist only if there are repeats.
  double *within;    // (row_count, row_count): the products of the differences from the means
  double log_counts; // the sum of the logarithms of the stations' numbers of measurements

  double *means;         // (row_count, stations): the stations' means of D
  tws_view values;       // the same on the backend
  tws_view whitened;     // (sets, row_count, terms)
  double *host_whitened; // the same on the host
  double *deviations;    // (sets, terms): of each station, given those before it
} tws_whitening;

tws_status tws_whitening_open(tws_call *call, const tws_stations *stations, const double *rows,
                              int64_t row_count, int64_t neighbours, bool exact,
                              tws_whitening *whitening);

static inline const tws_covariance *tws_whitening_covariance(const tws_whitening *whitening) {
  return whitening->neighbours ? &whitening->vecchia.covariance : &whitening->covariance;
}

// Chooses the terms and their neighbours, as tws_vecchia_search does. They then serve for all
// parameter sets. Dense work needs this call too.
tws_status tws_whitening_search(tws_call *call, tws_whitening *whitening, const tws_matern *set,
                                double vertical_ratio, int64_t stride);

// Counts the clusters of stations that the latest search's neighbours do not reach across, though a
// field of this range does. It is 0 for most data, and for dense work.
tws_status tws_whitening_clusters(tws_call *call, const tws_whitening *whitening, double range,
                                  bool with_lines, int64_t *clusters);

// Adds up a value for each measurement, over the measurements that the likelihood's terms stand
// for.
double tws_sum_over_terms(const tws_whitening *whitening, const double *values);

// For each of `count` sets, writes log |V| and the lower triangle of D V^-1 D', a square matrix of
// order row_count. The log-determinant is NaN if V is not positive definite.
tws_status tws_whiten(tws_call *call, tws_whitening *whitening, const tws_matern *sets,
                      int64_t count, double vertical_ratio, double *log_determinants,
                      double *products);

#endif
