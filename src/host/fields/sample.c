// tws_field_sample and tws_field_transform. A field is its mean plus L z, for normals z and a
// Cholesky factor L of its covariance. L is dense, or is implied by the nearest-neighbour
// regressions.
#include "sample.h"

#include "batch.h"
#include "host/sampling/family.h"

static tws_status draw_normals(tws_call *call, const tws_field_request *request,
                               tws_streams *streams, tws_view z) {
  if (!streams) return TWS_OK;
  call->progress_to = 0;
  if (!request->options->shared_normals || z.batch == 0)
    return tws_sample_normals(call, streams, z);
  TWS_TRY(tws_sample_normals(call, streams, tws_matrices(z, 0, 1)));
  return tws_copy(call->backend, tws_matrices(z, 1, z.batch - 1),
                  tws_repeated_matrix(z, z.batch - 1));
}

static tws_status add_host_row_to_diagonal(tws_call *call, const tws_field_batch *batch,
                                           tws_view matrices) {
  const tws_view row = tws_point_rows(batch), diagonal = tws_diagonal(matrices);
  TWS_TRY(tws_view_write(call, row, batch->host_row));
  return tws_map_views(call->backend, diagonal, TWS_WHOLE, TWS_MAP_SUM, diagonal, row);
}

// A point that lies on a datum without noise has no conditional variance, so the matrix could not
// be factored. Such a point is given a variance, and its normals are set to zero to make up for
// that.
static tws_status hold_known_points(tws_call *call, const tws_field_batch *batch,
                                    tws_view covariance, tws_view z) {
  const tws_view row = tws_point_rows(batch);
  const int64_t entries = z.batch * z.columns;
  for (int64_t i = 0; i < entries; i++)
    batch->host_row[i] = tws_entry_is_known(batch, i) ? tws_set_of_entry(batch, i)->variance : 0;
  TWS_TRY(add_host_row_to_diagonal(call, batch, covariance));
  for (int64_t i = 0; i < entries; i++)
    batch->host_row[i] = !tws_entry_is_known(batch, i);
  TWS_TRY(tws_view_write(call, row, batch->host_row));
  return tws_map_views(call->backend, z, TWS_WHOLE, TWS_MAP_PRODUCT, z,
                       tws_repeated_row(row, z.rows));
}

static tws_status add_jitter(tws_call *call, const tws_field_batch *batch, tws_view covariance) {
  for (int64_t i = 0; i < covariance.batch * covariance.rows; i++)
    batch->host_row[i] = batch->request->options->jitter * tws_set_of_entry(batch, i)->variance;
  return add_host_row_to_diagonal(call, batch, covariance);
}

static tws_status refuse_singular_points(const tws_field_request *request, int64_t set,
                                         uint32_t pivot) {
  const int64_t number = tws_set_number(request, set);
  const double jitter =
      fmax(request->type == TWS_F64 ? 1e-8 : 1e-3, 100 * request->options->jitter);
  const char *finding = TWS_TEXT("parameter set %" PRId64 ": the covariance of the points is not "
                                 "positive definite in %s, at pivot %u",
                                 number, tws_type_name(request->type), pivot);
  if (request->data.count)
    return TWS_REFUSE(TWS_ERROR_NOT_POSITIVE_DEFINITE, SINGULAR_CONDITIONAL, finding,
                      TWS_TEXT("the points are too close for so smooth a field. For the draws pass "
                               "`jitter` %g; the kriged map alone needs none",
                               jitter),
                      {"set", (double)number}, {"pivot", pivot}, {"jitter", jitter});
  return TWS_REFUSE(
      TWS_ERROR_NOT_POSITIVE_DEFINITE, SINGULAR_POINTS, finding,
      TWS_TEXT("add a nugget, use a smaller shape or range, or pass `jitter` %g", jitter),
      {"set", (double)number}, {"pivot", pivot}, {"jitter", jitter});
}

// Replaces the loaded sets' normals with fields. `product` is room for L z.
static tws_status transform_batch(tws_call *call, const tws_field_batch *batch,
                                  const tws_factor *factor, tws_view product, tws_view z) {
  const tws_field_request *request = batch->request;
  const bool has_data = request->data.count > 0;
  const tws_view l = tws_loaded(batch, factor->l);
  const tws_covariance_block block = {TWS_POINTS, TWS_POINTS, .lower_only = true,
                                      .with_nugget = !has_data};
  TWS_TRY(tws_covariance_fill(call, &batch->covariance, block, l));
  if (has_data) {
    const tws_view cross = tws_loaded(batch, batch->cross);
    TWS_TRY(tws_dense_multiply(call, batch->exact, l, cross, cross,
                               (tws_product){.subtract = true, .lower = true}));
    TWS_TRY(hold_known_points(call, batch, l, z));
  }
  if (request->options->jitter > 0) TWS_TRY(add_jitter(call, batch, l));
  TWS_TRY(tws_dense_cholesky(call, batch->exact, l, factor->failures, factor->failed_pivots));
  for (int64_t i = 0; i < batch->sets; i++)
    if (factor->failed_pivots[i])
      return refuse_singular_points(request, batch->first + i, factor->failed_pivots[i]);
  TWS_TRY(tws_dense_times_factor(call, batch->exact, product, z, l));
  if (!has_data)
    return tws_map_with(call->backend, z, TWS_MAP_SUM, product, request->options->mean);
  return tws_map_views(call->backend, z, TWS_WHOLE, TWS_MAP_SUM, product,
                       tws_repeated_row(tws_loaded(batch, batch->means), z.rows));
}

tws_status tws_dense_fields(tws_call *call, const tws_field_request *request, tws_streams *streams,
                            tws_view z) {
  tws_field_batch batch;
  tws_factor factor;
  tws_view product;
  TWS_TRY(tws_batch_open(call, request, z.rows, &batch));
  if (request->list.count == 0) return draw_normals(call, request, streams, z);
  if (request->options->jitter == 0)
    TWS_TRY(tws_refuse_equal_points(call, &request->points,
                                    request->data.count ? TWS_CONDITIONAL_POINTS : TWS_FIELD_POINTS,
                                    request->list));
  TWS_TRY(tws_factor_reserve(call, z.type, batch.max_sets, z.columns, batch.exact, &factor));
  TWS_TRY(tws_new_view(call, z.type, batch.max_sets, z.rows, z.columns, &product));
  // No batch writes above the diagonal, so clearing it once is enough.
  TWS_TRY(tws_set_all(call->backend, factor.l, TWS_ABOVE_DIAGONAL, 0));
  TWS_TRY(draw_normals(call, request, streams, z));
  while (tws_batch_has_next(&batch)) {
    TWS_TRY(tws_batch_next(call, &batch));
    TWS_TRY(transform_batch(call, &batch, &factor, tws_loaded(&batch, product),
                            tws_matrices(z, batch.first, batch.sets)));
    TWS_TRY(tws_call_report(call, 1));
  }
  return TWS_OK;
}

static tws_status sample_by_neighbours(tws_call *call, const tws_field_request *request,
                                       tws_streams *streams, tws_view z) {
  tws_conditional conditional;
  tws_view unpadded; // one set's draws, without any padding of the caller's rows
  double *on_host;
  if (tws_is_empty(z)) return TWS_OK;
  TWS_TRY(tws_request_conditional(call, request, z.rows, &conditional));
  TWS_TEMPORARY(call, on_host, z.rows * z.columns);
  TWS_TRY(tws_new_view(call, TWS_F64, 1, z.rows, z.columns, &unpadded));
  TWS_TRY(draw_normals(call, request, streams, z));
  for (int64_t set = 0; set < request->list.count; set++) {
    const tws_matern *parameters = &request->list.sets[set];
    tws_enter_sets(call, request, set, 1);
    TWS_TRY(tws_copy(call->backend, unpadded, tws_matrices(z, set, 1)));
    TWS_TRY(tws_view_read(call, unpadded, on_host));
    TWS_TRY(tws_conditional_prepare(call, &conditional, parameters));
    TWS_TRY(tws_conditional_draw(call, &conditional, parameters, request->residuals, 0, z.rows,
                                 on_host));
    TWS_TRY(tws_view_write(call, unpadded, on_host));
    TWS_TRY(tws_map_with(call->backend, tws_matrices(z, set, 1), TWS_MAP_SUM, unpadded,
                         request->options->mean));
    TWS_TRY(tws_call_report(call, 1));
  }
  return TWS_OK;
}

tws_status tws_cholesky_fields(tws_call *call, tws_streams *streams, const tws_points *points,
                               const tws_matern *sets, const tws_field_options *options,
                               tws_view normals) {
  tws_field_request request;
  TWS_TRY(tws_request_open(call, normals.type, points, options->given, sets, normals.batch, options,
                           &request));
  return (options->neighbours ? sample_by_neighbours : tws_dense_fields)(call, &request, streams,
                                                                         normals);
}

static tws_status sample(tws_call *call, tws_streams *streams, const tws_points *points,
                         const tws_matern *sets, const tws_field_options *options, tws_array *out) {
  TWS_OPTIONS(tws_field_options, options);
  tws_shape shape = out->shape;
  tws_view z;
  TWS_TRY(tws_points_count(points, "points", &shape.columns));
  TWS_TRY(tws_real_view(call, out, "the output", shape, streams ? TWS_WRITE : TWS_READ_WRITE, &z));
  return tws_cholesky_fields(call, streams, points, sets, options, z);
}

tws_status tws_field_sample(tws_streams *streams, const tws_points *points, const tws_matern *sets,
                            const tws_field_options *options, tws_array *out) {
  TWS_GIVEN(streams);
  TWS_GIVEN(out);
  tws_call call;
  tws_call_begin(&call, out->context);
  return tws_call_end(&call, sample(&call, streams, points, sets, options, out));
}

tws_status tws_field_transform(const tws_points *points, const tws_matern *sets,
                               const tws_field_options *options, tws_array *values) {
  TWS_GIVEN(values);
  tws_call call;
  tws_call_begin(&call, values->context);
  return tws_call_end(&call, sample(&call, NULL, points, sets, options, values));
}
