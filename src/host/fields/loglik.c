// tws_field_loglik. With the data's covariance V and their whitened residuals w, the log-likelihood
// of n data is -n log sqrt(2 pi) - log |V| / 2 - w'w / 2.
#include "batch.h"
#include "kernels/math/log_gamma.h"
#include "whitening.h"

static tws_status store_loglik(const tws_field_request *request, int64_t set,
                               double half_log_determinant, double squares, double *loglik) {
  loglik[set] = -tws_fma_f64((double)request->data.measurements, TWS_LOG_SQRT_2PI,
                             tws_fma_f64(squares, 0.5, half_log_determinant));
  TWS_REQUIRE(isfinite(loglik[set]), "parameter set %" PRId64 ": the log-likelihood overflows %s",
              tws_set_number(request, set), tws_type_name(request->type));
  return TWS_OK;
}

static tws_status loglik_dense(tws_call *call, const tws_field_request *request, double *loglik) {
  tws_field_batch batch;
  TWS_TRY(tws_batch_open(call, request, TWS_NO_DRAWS, &batch));
  while (tws_batch_has_next(&batch)) {
    TWS_TRY(tws_batch_next(call, &batch));
    // Each set has two sums: of the logarithms of L's diagonal, and of the squares of w.
    const tws_view sums = tws_loaded(&batch, batch.row);
    TWS_TRY(tws_row_sums(call->backend, tws_block(sums, 0, 0, 1, 1), tws_diagonal(batch.factor.l),
                         true));
    TWS_TRY(tws_row_sums(call->backend, tws_block(sums, 0, 1, 1, 1),
                         tws_loaded(&batch, batch.whitened), false));
    TWS_TRY(tws_view_read(call, sums, batch.host_row));
    for (int64_t i = 0; i < batch.sets; i++)
      TWS_TRY(store_loglik(request, batch.first + i, batch.host_row[2 * i],
                           batch.host_row[2 * i + 1], loglik));
    TWS_TRY(tws_call_report(call, 1));
  }
  return TWS_OK;
}

static tws_status loglik_by_neighbours(tws_call *call, const tws_field_request *request,
                                       const tws_observations *data, double *loglik) {
  const tws_stations measurements = tws_unpooled(data->points);
  tws_whitening whitening;
  double *residuals;
  if (request->list.count == 0) return TWS_OK;
  TWS_TRY(tws_residuals_of(call, &measurements, data->values, request->options->mean, &residuals));
  TWS_TRY(tws_whitening_open(call, &request->data, residuals, 1, request->options->neighbours, true,
                             &whitening));
  for (int64_t set = 0; set < request->list.count; set++) {
    const tws_matern *parameters = &request->list.sets[set];
    const int64_t number = tws_set_number(request, set);
    double log_determinant, squares;
    tws_enter_sets(call, request, set, 1);
    TWS_TRY(tws_whitening_search(call, &whitening, parameters, 1, 1));
    TWS_TRY(tws_whiten(call, &whitening, parameters, 1, 1, &log_determinant, &squares));
    if (isnan(log_determinant))
      return TWS_REFUSE(TWS_ERROR_NOT_POSITIVE_DEFINITE, SINGULAR_DATA,
                        TWS_TEXT("parameter set %" PRId64
                                 ": the covariance of the data is not positive definite",
                                 number),
                        TWS_NUGGET_ADVICE, {"set", (double)number});
    TWS_TRY(store_loglik(request, set, log_determinant / 2, squares, loglik));
    TWS_TRY(tws_call_report(call, 1));
  }
  return TWS_OK;
}

static tws_status compute(tws_call *call, const tws_observations *data, const tws_matern *sets,
                          int64_t count, const tws_field_options *options, double *loglik) {
  tws_field_request request;
  TWS_TRY(
      tws_request_open(call, (tws_type)options->type, NULL, data, sets, count, options, &request));
  return options->neighbours ? loglik_by_neighbours(call, &request, data, loglik)
                             : loglik_dense(call, &request, loglik);
}

tws_status tws_field_loglik(tws_context *context, const tws_observations *data,
                            const tws_matern *sets, int64_t count, const tws_field_options *options,
                            double *loglik) {
  TWS_GIVEN(context);
  TWS_GIVEN(data);
  TWS_GIVEN(loglik);
  TWS_REQUIRE(count >= 0, "count is %" PRId64, count);
  TWS_OPTIONS(tws_field_options, options);
  TWS_REQUIRE((uint64_t)options->type <= TWS_F32, "options.type must be TWS_F64 or TWS_F32");
  tws_call call;
  tws_call_begin(&call, context);
  return tws_call_end(&call, compute(&call, data, sets, count, options, loglik));
}
