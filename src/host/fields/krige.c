// tws_field_krige.
#include "host/spatial/conditioning.h"
#include "plan.h"

static tws_status dense(const tws_field_request *request, tws_view mean, tws_view variance) {
  tws_call *call = request->call;
  tws_field_plan plan;
  TWS_TRY(tws_plan_fields(request, -1, &plan));
  for (int64_t first = 0, count; first < request->count; first += count) {
    TWS_TRY(tws_plan_load(&plan, first, &count));
    const tws_view explained = tws_point_rows(&plan, count);
    TWS_TRY(tws_copy(call->backend, tws_matrices(mean, first, count),
                     tws_matrices(plan.centre, 0, count)));
    TWS_TRY(tws_row_sums(call->backend, tws_transposed(explained),
                         tws_matrices(plan.weights, 0, count), false));
    TWS_TRY(tws_view_read(call, explained, plan.host_row));
    for (int64_t i = 0; i < count * mean.columns; i++) {
      const int64_t set = first + i / mean.columns;
      plan.host_row[i] = tws_is_pinned(&plan, set, i % mean.columns)
                             ? 0
                             : fmax(request->sets[set].variance - plan.host_row[i], 0);
    }
    TWS_TRY(tws_view_write(call, explained, plan.host_row));
    TWS_TRY(tws_copy(call->backend, tws_matrices(variance, first, count), explained));
    TWS_TRY(tws_call_report(call, 1));
  }
  return TWS_OK;
}

static tws_status by_neighbours(const tws_field_request *request, tws_view mean,
                                tws_view variance) {
  tws_call *call = request->call;
  const int64_t points = mean.columns;
  tws_conditioning conditioning;
  tws_view both;
  double *results, *residuals;
  TWS_TRY(tws_conditioning_for(request, 1, &conditioning, &residuals));
  TWS_TEMPORARY(call, results, 2 * points);
  TWS_TRY(tws_new_view(call, TWS_F64, 2, 1, points, &both));
  for (int64_t set = 0; set < request->count; set++) {
    tws_enter_sets(request, set, 1);
    TWS_TRY(tws_conditional_means(&conditioning, &request->sets[set], residuals, 1, results,
                                  results + points));
    for (int64_t i = 0; i < points; i++)
      results[i] += request->options->mean;
    TWS_TRY(tws_view_write(call, both, results));
    TWS_TRY(tws_copy(call->backend, tws_matrices(mean, set, 1), tws_matrices(both, 0, 1)));
    TWS_TRY(tws_copy(call->backend, tws_matrices(variance, set, 1), tws_matrices(both, 1, 1)));
    TWS_TRY(tws_call_report(call, 1));
  }
  return TWS_OK;
}

static tws_status krige(const tws_field_request *request, tws_array *mean, tws_array *variance) {
  tws_shape shape = tws_batch(request->type, request->count, 1, 0);
  tws_view means, variances;
  TWS_TRY(tws_points_count(request->points, "points", &shape.columns));
  shape.row_stride = shape.columns;
  TWS_TRY(tws_real_view(request->call, mean, "mean", shape, TWS_WRITE, &means));
  TWS_TRY(tws_real_view(request->call, variance, "variance", shape, TWS_WRITE, &variances));
  TWS_TRY(tws_request_check(request));
  if (!request->options->neighbours) return dense(request, means, variances);
  return request->count > 0 ? by_neighbours(request, means, variances) : TWS_OK;
}

tws_status tws_field_krige(const tws_points *points, const tws_matern *sets,
                           const tws_field_options *options, tws_array *mean, tws_array *variance) {
  TWS_GIVEN(mean);
  TWS_OPTIONS(tws_field_options, options);
  TWS_REQUIRE(options->given, "kriging needs data in options.given");
  tws_call call;
  const tws_field_request request = {
      &call, points, options->given, sets, mean->shape.batch, options, mean->shape.type};
  tws_call_begin(&call, mean->context);
  return tws_call_end(&call, krige(&request, mean, variance));
}
