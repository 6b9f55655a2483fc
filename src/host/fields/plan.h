// What the dense calls of field.h share. Parameter sets are taken in batches, so memory does not
// grow with their number.
//
// With data y, and L L' their covariance: w = L^-1 (y - mean) and W = cov(points, data) L'^-1.
// The conditional mean is mean + W w, and the conditional covariance is cov(points) - W W'.
#ifndef TWS_HOST_FIELDS_PLAN_H
#define TWS_HOST_FIELDS_PLAN_H

#include "covariance.h"

// The covariance's two groups of points.
enum { TWS_POINTS, TWS_DATA };

// A call's arguments. `points` or `data` may be NULL.
typedef struct {
  tws_call *call;
  const tws_points *points;
  const tws_observations *data;
  const tws_matern *sets;
  int64_t count;
  const tws_field_options *options;
  tws_type type;
} tws_field_request;

// Checks the options, the sets and the data's values.
tws_status tws_request_check(const tws_field_request *request);

// Makes these sets the present stage of the call's progress.
static inline void tws_enter_sets(const tws_field_request *request, int64_t first, int64_t count) {
  tws_call_stage(request->call, (double)first / (double)request->count,
                 (double)(first + count) / (double)request->count);
}

// Equal points make a matrix singular, though rounding may hide that.
tws_status tws_refuse_equal_points(const tws_field_request *request, const tws_sites *sites,
                                   int32_t group, bool nugget_helps);

typedef struct {
  const tws_field_request *request;
  bool exact;
  tws_covariance covariance;
  int64_t batch_size;
  int64_t *pinned; // for each point, the datum at the same place, or -1
  tws_view residuals, data_factor, whitened, weights, centre; // y - mean, L, w, W and mean + W w
  tws_view
      row; // for each set of a batch, a value for each point; `host_row` is the same on the host
  double *host_row;
  tws_address failures;
  uint32_t *pivots;
} tws_field_plan;

// `draws` is negative unless the points' own matrix will be factored.
tws_status tws_plan_fields(const tws_field_request *request, int64_t draws, tws_field_plan *plan);

// Loads the sets from `first` on, and conditions on any data. *count receives their number.
tws_status tws_plan_load(tws_field_plan *plan, int64_t first, int64_t *count);

tws_status tws_plan_factor(tws_field_plan *plan, tws_view a, int64_t first, int32_t group);

// The first `count` rows of plan->row.
static inline tws_view tws_point_rows(const tws_field_plan *plan, int64_t count) {
  return tws_dense_view(plan->row.at, plan->row.type, count, 1,
                        plan->covariance.sites[TWS_POINTS].count);
}

// Whether a point lies on a datum without noise.
static inline bool tws_is_pinned(const tws_field_plan *plan, int64_t set, int64_t point) {
  return plan->pinned[point] >= 0 && plan->request->sets[set].nugget == 0;
}

// Replaces normals, of shape (sets, draws, points), with fields. Streams, if given, draw them
// first.
tws_status tws_dense_fields(const tws_field_request *request, tws_streams *streams, tws_view z);

#endif
