// Dense work on a request, one batch of parameter sets at a time. Memory therefore does not grow
// with the number of sets.
//
// Let y be the data, and L L' their covariance. The whitened data are w = L^-1 (y - mean), and the
// whitened cross-covariance is W = cov(points, data) L'^-1. Given the data, the points have the
// mean `mean + W w` and the covariance `cov(points) - W W'`.
#ifndef TWS_HOST_FIELDS_BATCH_H
#define TWS_HOST_FIELDS_BATCH_H

#include "host/matern/factor.h"
#include "request.h"

// The covariance's two groups of points.
enum { TWS_POINTS, TWS_DATA };

typedef struct {
  const tws_field_request *request;
  bool exact;
  int64_t max_sets;
  int64_t first, sets; // the sets that are loaded
  tws_covariance covariance;

  // These exist only with data.
  int64_t *datum_at;  // (points): the datum at the same position, or -1
  tws_view residuals; // y - mean
  tws_factor factor;  // L
  tws_view whitened;  // (sets, 1, data): w
  tws_view cross;     // (sets, points, data): W
  tws_view means;     // (sets, 1, points): mean + W w

  // Room for a value for each set and point, on the backend and on the host.
  tws_view row;
  double *host_row;
} tws_field_batch;

// For tws_batch_open: no field is drawn, so the points' own covariance is not needed.
enum { TWS_NO_DRAWS = -1 };

// Refuses a job that is too large, and else makes room for `draws` fields of each set.
tws_status tws_batch_open(tws_call *call, const tws_field_request *request, int64_t draws,
                          tws_field_batch *batch);

static inline bool tws_batch_has_next(const tws_field_batch *batch) {
  return batch->first + batch->sets < batch->request->list.count;
}

// Loads the next sets, and conditions on any data.
tws_status tws_batch_next(tws_call *call, tws_field_batch *batch);

// The matrices of a view that belong to the loaded sets.
static inline tws_view tws_loaded(const tws_field_batch *batch, tws_view view) {
  return tws_matrices(view, 0, batch->sets);
}

// batch->row, as (sets, 1, points).
static inline tws_view tws_point_rows(const tws_field_batch *batch) {
  return tws_dense_view(batch->row.at, batch->row.type, batch->sets, 1,
                        batch->request->point_count);
}

// The parameter set of entry i of those rows.
static inline const tws_matern *tws_set_of_entry(const tws_field_batch *batch, int64_t i) {
  return &batch->request->list.sets[batch->first + i / batch->request->point_count];
}

// Whether the point of entry i lies on a datum without noise, so that its value is known exactly.
static inline bool tws_entry_is_known(const tws_field_batch *batch, int64_t i) {
  return batch->datum_at[i % batch->request->point_count] >= 0 &&
         tws_set_of_entry(batch, i)->nugget == 0;
}

#endif
