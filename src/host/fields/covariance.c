// tws_field_covariance: covariance matrices for the caller.
#include "request.h"

enum { MAX_SETS_IN_BATCH = 256 };

static tws_status fill(tws_call *call, const tws_points *points, const tws_points *others,
                       const tws_matern *sets, double vertical_ratio, tws_array *out) {
  tws_shape shape = out->shape;
  tws_view view;
  tws_covariance covariance;
  TWS_TRY(tws_points_count(points, "points", &shape.rows));
  TWS_TRY(tws_points_count(others ? others : points, "other points", &shape.columns));
  TWS_TRY(tws_real_view(call, out, "out", shape, TWS_WRITE, &view));
  TWS_TRY(tws_matern_check(sets, shape.batch, shape.type));
  tws_points groups[2] = {*points, others ? *others : *points};
  for (int32_t i = 0; i < (others ? 2 : 1); i++)
    TWS_TRY(tws_points_apply_vertical_ratio(call, vertical_ratio, &groups[i]));
  TWS_TRY(tws_covariance_open(call, shape.type, &groups[0], others ? &groups[1] : NULL,
                              tws_imin(shape.batch, MAX_SETS_IN_BATCH), &covariance));
  const tws_covariance_block block = {0, others ? 1 : 0, .with_nugget = !others};
  for (int64_t first = 0; first < shape.batch; first += MAX_SETS_IN_BATCH) {
    const int64_t count = tws_imin(MAX_SETS_IN_BATCH, shape.batch - first);
    TWS_TRY(tws_covariance_load(call, &covariance, sets + first, count, 1));
    TWS_TRY(tws_covariance_fill(call, &covariance, block, tws_matrices(view, first, count)));
    TWS_TRY(tws_call_report(call, (double)(first + count) / (double)shape.batch));
  }
  return TWS_OK;
}

tws_status tws_field_covariance(const tws_points *points, const tws_points *others,
                                const tws_matern *sets, const tws_field_options *options,
                                tws_array *out) {
  TWS_GIVEN(out);
  TWS_OPTIONS(tws_field_options, options);
  tws_call call;
  tws_call_begin(&call, out->context);
  return tws_call_end(&call, fill(&call, points, others, sets, options->vertical_ratio, out));
}

tws_status tws_matern_covariance(const tws_points *points, const tws_points *others,
                                 const tws_matern *sets, tws_array *out) {
  return tws_field_covariance(points, others, sets, NULL, out);
}
