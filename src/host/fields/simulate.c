// tws_field_sample and tws_field_transform.
#include "host/sampling/family.h"
#include "host/spatial/conditioning.h"
#include "plan.h"

static tws_status draw_normals(const tws_field_request *request, tws_streams *streams, tws_view z) {
  tws_call *call = request->call;
  if (!streams) return TWS_OK;
  call->progress_to = 0;
  if (!request->options->shared_normals || z.batch == 0)
    return tws_sample_normals(call, streams, z);
  TWS_TRY(tws_sample_normals(call, streams, tws_matrices(z, 0, 1)));
  return tws_copy(call->backend, tws_matrices(z, 1, z.batch - 1),
                  tws_repeated_matrix(z, z.batch - 1));
}

// A point on a datum without noise has no variance left. It gets some, so that the matrix can be
// factored, and then a normal of zero.
static tws_status pin_points(tws_field_plan *plan, int64_t first, tws_view factor, tws_view z) {
  tws_call *call = plan->request->call;
  const tws_view row = tws_point_rows(plan, z.batch), diagonal = tws_diagonal(factor);
  const int64_t values = z.batch * z.columns;
  for (int64_t i = 0; i < values; i++)
    plan->host_row[i] = tws_is_pinned(plan, first + i / z.columns, i % z.columns)
                            ? plan->request->sets[first + i / z.columns].variance
                            : 0;
  TWS_TRY(tws_view_write(call, row, plan->host_row));
  TWS_TRY(tws_map_views(call->backend, diagonal, TWS_WHOLE, TWS_MAP_SUM, diagonal, row));
  for (int64_t i = 0; i < values; i++)
    plan->host_row[i] = plan->host_row[i] == 0;
  TWS_TRY(tws_view_write(call, row, plan->host_row));
  return tws_map_views(call->backend, z, TWS_WHOLE, TWS_MAP_PRODUCT, z,
                       tws_repeated_row(row, z.rows));
}

static tws_status add_jitter(tws_field_plan *plan, int64_t first, tws_view factor) {
  const tws_field_request *request = plan->request;
  const tws_view row = tws_point_rows(plan, factor.batch), diagonal = tws_diagonal(factor);
  for (int64_t i = 0; i < factor.batch * factor.rows; i++)
    plan->host_row[i] = request->options->jitter * request->sets[first + i / factor.rows].variance;
  TWS_TRY(tws_view_write(request->call, row, plan->host_row));
  return tws_map_views(request->call->backend, diagonal, TWS_WHOLE, TWS_MAP_SUM, diagonal, row);
}

static tws_status transform(tws_field_plan *plan, int64_t first, tws_view l, tws_view product,
                            tws_view z) {
  const tws_field_request *request = plan->request;
  tws_call *call = request->call;
  TWS_TRY(tws_covariance_fill(call, &plan->covariance, TWS_POINTS, TWS_POINTS,
                              TWS_LOWER_ONLY | (request->data ? 0 : TWS_WITH_NUGGET), l));
  if (request->data) {
    const tws_view weights = tws_matrices(plan->weights, 0, z.batch);
    TWS_TRY(tws_dense_multiply(call, plan->exact, l, weights, weights,
                               (tws_product){.subtract = true, .lower = true}));
    TWS_TRY(pin_points(plan, first, l, z));
  }
  if (request->options->jitter > 0) TWS_TRY(add_jitter(plan, first, l));
  TWS_TRY(tws_plan_factor(plan, l, first, TWS_POINTS));
  TWS_TRY(tws_dense_times_factor(call, plan->exact, product, z, l));
  if (!request->data)
    return tws_map_with(call->backend, z, TWS_MAP_SUM, product, request->options->mean);
  return tws_map_views(call->backend, z, TWS_WHOLE, TWS_MAP_SUM, product,
                       tws_repeated_row(tws_matrices(plan->centre, 0, z.batch), z.rows));
}

tws_status tws_dense_fields(const tws_field_request *request, tws_streams *streams, tws_view z) {
  tws_call *call = request->call;
  tws_field_plan plan;
  tws_view factor, product;
  TWS_TRY(tws_plan_fields(request, z.rows, &plan));
  if (request->count == 0) return draw_normals(request, streams, z);
  if (request->options->jitter == 0)
    TWS_TRY(tws_refuse_equal_points(request, &plan.covariance.sites[TWS_POINTS], TWS_POINTS,
                                    !request->data));
  TWS_TRY(tws_new_view(call, z.type, plan.batch_size, z.columns, z.columns, &factor));
  TWS_TRY(tws_new_view(call, z.type, plan.batch_size, z.rows, z.columns, &product));
  // Nothing writes above the diagonal after this.
  TWS_TRY(tws_set_all(call->backend, factor, TWS_ABOVE_DIAGONAL, 0));
  TWS_TRY(draw_normals(request, streams, z));
  for (int64_t first = 0, count; first < request->count; first += count) {
    TWS_TRY(tws_plan_load(&plan, first, &count));
    TWS_TRY(transform(&plan, first, tws_matrices(factor, 0, count), tws_matrices(product, 0, count),
                      tws_matrices(z, first, count)));
    TWS_TRY(tws_call_report(call, 1));
  }
  return TWS_OK;
}

static tws_status by_neighbours(const tws_field_request *request, tws_streams *streams,
                                tws_view z) {
  tws_call *call = request->call;
  tws_conditioning conditioning;
  tws_view dense;
  double *values, *residuals;
  if (tws_is_empty(z)) return TWS_OK;
  TWS_TRY(tws_conditioning_for(request, z.rows, &conditioning, &residuals));
  TWS_TEMPORARY(call, values, z.rows * z.columns);
  TWS_TRY(tws_new_view(call, TWS_F64, 1, z.rows, z.columns, &dense));
  TWS_TRY(draw_normals(request, streams, z));
  for (int64_t set = 0; set < request->count; set++) {
    tws_enter_sets(request, set, 1);
    TWS_TRY(tws_copy(call->backend, dense, tws_matrices(z, set, 1)));
    TWS_TRY(tws_view_read(call, dense, values));
    TWS_TRY(tws_conditioning_weigh(&conditioning, &request->sets[set]));
    TWS_TRY(
        tws_conditioning_apply(&conditioning, &request->sets[set], residuals, 0, z.rows, values));
    TWS_TRY(tws_view_write(call, dense, values));
    TWS_TRY(tws_map_with(call->backend, tws_matrices(z, set, 1), TWS_MAP_SUM, dense,
                         request->options->mean));
    TWS_TRY(tws_call_report(call, 1));
  }
  return TWS_OK;
}

static tws_status simulate(tws_call *call, tws_streams *streams, const tws_points *points,
                           const tws_matern *sets, const tws_field_options *options,
                           tws_array *out) {
  TWS_OPTIONS(tws_field_options, options);
  const tws_field_request request = {
      call, points, options->given, sets, out->shape.batch, options, out->shape.type};
  tws_shape shape = out->shape;
  tws_view z;
  TWS_TRY(tws_points_count(points, "points", &shape.columns));
  TWS_TRY(tws_real_view(call, out, "the output", shape, streams ? TWS_WRITE : TWS_READ_WRITE, &z));
  TWS_TRY(tws_request_check(&request));
  return (options->neighbours ? by_neighbours : tws_dense_fields)(&request, streams, z);
}

tws_status tws_field_sample(tws_streams *streams, const tws_points *points, const tws_matern *sets,
                            const tws_field_options *options, tws_array *out) {
  TWS_GIVEN(streams);
  TWS_GIVEN(out);
  tws_call call;
  tws_call_begin(&call, out->context);
  return tws_call_end(&call, simulate(&call, streams, points, sets, options, out));
}

tws_status tws_field_transform(const tws_points *points, const tws_matern *sets,
                               const tws_field_options *options, tws_array *values) {
  TWS_GIVEN(values);
  tws_call call;
  tws_call_begin(&call, values->context);
  return tws_call_end(&call, simulate(&call, NULL, points, sets, options, values));
}
