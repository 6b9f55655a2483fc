// tws_field_loglik.
#include "host/spatial/whitening.h"
#include "kernels/math/log_gamma.h"
#include "plan.h"

static tws_status keep(const tws_field_request *request, int64_t set, int64_t points,
                       double half_log_determinant, double square, double *loglik) {
  loglik[set] = -fma((double)points, TWS_LOG_SQRT_2PI, fma(square, 0.5, half_log_determinant));
  TWS_REQUIRE(isfinite(loglik[set]), "parameter set %" PRId64 ": the log-likelihood overflows %s",
              request->options->sets_before + set + 1, tws_type_name(request->type));
  return TWS_OK;
}

static tws_status dense(const tws_field_request *request, double *loglik) {
  tws_backend *backend = request->call->backend;
  tws_field_plan plan;
  TWS_TRY(tws_plan_fields(request, -1, &plan));
  for (int64_t first = 0, count; first < request->count; first += count) {
    TWS_TRY(tws_plan_load(&plan, first, &count));
    const tws_view sums = tws_matrices(plan.row, 0, count),
                   w = tws_matrices(plan.whitened, 0, count);
    TWS_TRY(tws_row_sums(backend, tws_block(sums, 0, 0, 1, 1),
                         tws_diagonal(tws_matrices(plan.data_factor, 0, count)), true));
    TWS_TRY(tws_row_sums(backend, tws_block(sums, 0, 1, 1, 1), w, false));
    TWS_TRY(tws_view_read(request->call, sums, plan.host_row));
    for (int64_t i = 0; i < count; i++)
      TWS_TRY(keep(request, first + i, w.columns, plan.host_row[2 * i], plan.host_row[2 * i + 1],
                   loglik));
    TWS_TRY(tws_call_report(request->call, 1));
  }
  return TWS_OK;
}

static tws_status by_neighbours(const tws_field_request *request, double *loglik) {
  tws_call *call = request->call;
  tws_sites sites;
  tws_whitening whitening;
  double *residuals;
  TWS_TRY(tws_sites_list(call, &request->data->points, &sites));
  TWS_TRY(tws_refuse_equal_points(request, &sites, TWS_DATA, true));
  TWS_TEMPORARY(call, residuals, sites.count);
  for (int64_t i = 0; i < sites.count; i++)
    residuals[i] = request->data->values[i] - request->options->mean;
  TWS_TRY(tws_whitening_open(call, &request->data->points, residuals, 1,
                             request->options->neighbours, true, &whitening));
  for (int64_t set = 0; set < request->count; set++) {
    tws_enter_sets(request, set, 1);
    double log_determinant, square;
    TWS_TRY(tws_whitening_search(&whitening, &request->sets[set], 1, 1));
    TWS_TRY(tws_whiten(&whitening, &request->sets[set], 1, 1, &log_determinant, &square));
    if (isnan(log_determinant))
      return TWS_FAIL(TWS_ERROR_NOT_POSITIVE_DEFINITE,
                      "parameter set %" PRId64
                      ": the covariance of the data is not positive definite; add a nugget, or use "
                      "a smaller shape or range",
                      request->options->sets_before + set + 1);
    TWS_TRY(keep(request, set, sites.count, log_determinant / 2, square, loglik));
    TWS_TRY(tws_call_report(call, 1));
  }
  return TWS_OK;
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
  const tws_field_request request = {
      &call, NULL, data, sets, count, options, (tws_type)options->type};
  TWS_TRY(tws_request_check(&request));
  if (options->neighbours && count == 0) return TWS_OK;
  tws_call_begin(&call, context);
  return tws_call_end(&call, (options->neighbours ? by_neighbours : dense)(&request, loglik));
}
