// tws_field_krige: simple kriging, which gives the field's mean and variance at points, given data.
#include "batch.h"

static tws_status krige_dense(tws_call *call, const tws_field_request *request, tws_view means,
                              tws_view variances) {
  tws_field_batch batch;
  TWS_TRY(tws_batch_open(call, request, TWS_NO_DRAWS, &batch));
  while (tws_batch_has_next(&batch)) {
    TWS_TRY(tws_batch_next(call, &batch));
    TWS_TRY(tws_copy(call->backend, tws_matrices(means, batch.first, batch.sets),
                     tws_loaded(&batch, batch.means)));
    // The variance that the data explain at a point is the sum of squares of its row of W.
    const tws_view row = tws_point_rows(&batch);
    TWS_TRY(
        tws_row_sums(call->backend, tws_transposed(row), tws_loaded(&batch, batch.cross), false));
    TWS_TRY(tws_view_read(call, row, batch.host_row));
    for (int64_t i = 0; i < batch.sets * request->point_count; i++)
      batch.host_row[i] = tws_entry_is_known(&batch, i)
                              ? 0
                              : fmax(tws_set_of_entry(&batch, i)->variance - batch.host_row[i], 0);
    TWS_TRY(tws_view_write(call, row, batch.host_row));
    TWS_TRY(tws_copy(call->backend, tws_matrices(variances, batch.first, batch.sets), row));
    TWS_TRY(tws_call_report(call, 1));
  }
  return TWS_OK;
}

static tws_status krige_by_neighbours(tws_call *call, const tws_field_request *request,
                                      tws_view means, tws_view variances) {
  const int64_t points = request->point_count;
  tws_conditional conditional;
  tws_view results; // one set's means, and then its variances
  double *on_host;
  if (request->list.count == 0) return TWS_OK;
  TWS_TRY(tws_request_conditional(call, request, 1, &conditional));
  TWS_TEMPORARY(call, on_host, 2 * points);
  TWS_TRY(tws_new_view(call, TWS_F64, 2, 1, points, &results));
  for (int64_t set = 0; set < request->list.count; set++) {
    tws_enter_sets(call, request, set, 1);
    TWS_TRY(tws_conditional_krige(call, &conditional, &request->list.sets[set], request->residuals,
                                  1, on_host, on_host + points));
    for (int64_t i = 0; i < points; i++)
      on_host[i] += request->options->mean;
    TWS_TRY(tws_view_write(call, results, on_host));
    TWS_TRY(tws_copy(call->backend, tws_matrices(means, set, 1), tws_matrices(results, 0, 1)));
    TWS_TRY(tws_copy(call->backend, tws_matrices(variances, set, 1), tws_matrices(results, 1, 1)));
    TWS_TRY(tws_call_report(call, 1));
  }
  return TWS_OK;
}

static tws_status krige(tws_call *call, const tws_points *points, const tws_matern *sets,
                        const tws_field_options *options, tws_array *mean, tws_array *variance) {
  tws_shape shape = tws_batch(mean->shape.type, mean->shape.batch, 1, 0);
  tws_view means, variances;
  tws_field_request request;
  TWS_TRY(tws_points_count(points, "points", &shape.columns));
  TWS_TRY(tws_real_view(call, mean, "mean", shape, TWS_WRITE, &means));
  TWS_TRY(tws_real_view(call, variance, "variance", shape, TWS_WRITE, &variances));
  TWS_TRY(tws_request_open(call, shape.type, points, options->given, sets, shape.batch, options,
                           &request));
  return (options->neighbours ? krige_by_neighbours : krige_dense)(call, &request, means,
                                                                   variances);
}

tws_status tws_field_krige(const tws_points *points, const tws_matern *sets,
                           const tws_field_options *options, tws_array *mean, tws_array *variance) {
  TWS_GIVEN(mean);
  TWS_OPTIONS(tws_field_options, options);
  TWS_REQUIRE(options->given, "kriging needs data in options.given");
  tws_call call;
  tws_call_begin(&call, mean->context);
  return tws_call_end(&call, krige(&call, points, sets, options, mean, variance));
}
