// tws_field_predict: universal kriging, built from simple kriging of the regression's rows.
//
// Let q be a target's covariates in the orthonormal basis Q, and k the simple kriging of Q's rows
// at that target. Then u = q - k is the part of the trend that kriging leaves. The prediction is
// the kriged values plus u times the coefficients, and the coefficients' errors add u' (Q V^-1
// Q')^-1 u to its variance.
#include "host/dense/small.h"
#include "host/matern/model.h"
#include "parameters.h"
#include "prediction.h"
#include "review.h"

enum { VALUES_AT_ONCE = 1 << 21 };

// With a negative Box-Cox power, values stop at CAP_FACTOR times the largest datum.
#define CAP_FACTOR 100

// Kriges a piece of the targets at a time. The regression has left the data's factor and the
// whitened rows on the backend.
static tws_status krige_dense(tws_call *call, tws_predictor *predictor, double *variances) {
  const tws_whitening *whitening = &predictor->regression.whitening;
  const int64_t rows = whitening->row_count,
                piece = tws_imax(
                    tws_imin(VALUES_AT_ONCE / whitening->stations.count, predictor->count), 1);
  tws_covariance covariance;
  tws_view cross;   // (piece, data): the whitened cross-covariance
  tws_view results; // (rows + 1, piece): the kriged rows, and the variance that the data explain
  double *on_host;
  TWS_TRY(tws_covariance_open(call, TWS_F64, &predictor->targets.points,
                              &whitening->stations.points, 1, &covariance));
  TWS_TRY(tws_covariance_load(call, &covariance, &predictor->set, 1, 1));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, piece, whitening->stations.count, &cross));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, rows + 1, piece, &results));
  TWS_TEMPORARY(call, on_host, (rows + 1) * piece);
  for (int64_t first = 0; first < predictor->count; first += piece) {
    const int64_t count = cross.rows = tws_imin(piece, predictor->count - first);
    const double done = predictor->kriging_share * (double)first / (double)predictor->count;
    results = tws_dense_view(results.at, TWS_F64, 1, rows + 1, count);
    tws_call_stage(call, done, done);
    TWS_TRY(tws_factor_whiten_cross(call, &whitening->factor, &covariance, first, cross));
    TWS_TRY(tws_dense_multiply(call, whitening->factor.exact, tws_block(results, 0, 0, rows, count),
                               tws_matrices(whitening->whitened, 0, 1), cross, (tws_product){0}));
    TWS_TRY(tws_row_sums(call->backend, tws_transposed(tws_block(results, rows, 0, 1, count)),
                         cross, false));
    TWS_TRY(tws_view_read(call, results, on_host));
    for (int64_t i = 0; i < count; i++) {
      for (int64_t row = 0; row < rows; row++)
        predictor->kriged[row * predictor->count + first + i] = on_host[row * count + i];
      variances[first + i] = fmax(predictor->set.variance - on_host[rows * count + i], 0);
    }
    TWS_TRY(tws_call_report(call, 0));
  }
  return TWS_OK;
}

static tws_status krige_by_neighbours(tws_call *call, tws_predictor *predictor, double *variances) {
  const tws_regression *regression = &predictor->regression;
  const int64_t rows = regression->rank + 1;
  TWS_TRY(tws_conditional_open(call, &regression->whitening.stations, &predictor->targets.points,
                               regression->whitening.neighbours,
                               tws_imax(rows, predictor->options->draws), &predictor->conditional));
  return tws_conditional_krige(call, &predictor->conditional, &predictor->set,
                               regression->whitening.means, rows, predictor->kriged, variances);
}

// Turns simple kriging into universal kriging. On entry, `sd` holds the variances of simple
// kriging.
static tws_status add_trend(tws_call *call, tws_predictor *predictor, double *mean, double *sd) {
  const tws_regression *regression = &predictor->regression;
  const int64_t rank = regression->rank, count = predictor->count;
  const double noise = predictor->options->latent ? 0 : predictor->set.nugget;
  double *u;
  TWS_TEMPORARY(call, u, rank);
  for (int64_t i = 0; i < count; i++) {
    for (int64_t j = 0; j < rank; j++)
      u[j] = j == 0 ? 1 : predictor->targets.covariates[i * (rank - 1) + j - 1];
    tws_small_forward(regression->r, rank, rank, u);
    // The last kriged row is of the residuals of ordinary least squares. The mean therefore starts
    // from the least-squares trend.
    mean[i] = tws_dot(u, regression->ols_coefficients, rank) + predictor->kriged[rank * count + i];
    for (int64_t j = 0; j < rank; j++)
      u[j] -= predictor->kriged[j * count + i];
    tws_small_forward(predictor->solved, rank, rank + 1, u);
    mean[i] += tws_dot(u, predictor->solved + rank * (rank + 1), rank);
    sd[i] = sqrt(sd[i] + tws_dot(u, u, rank) + noise);
    for (int64_t j = 0; j < rank; j++)
      predictor->kriged[j * count + i] = u[j];
  }
  return TWS_OK;
}

// Puts the results in the data's units. The draws start from the means on the regression's scale,
// so a copy of those is kept.
static tws_status back_transform(tws_call *call, tws_predictor *predictor, tws_prediction *result) {
  double cap = 0;
  for (int64_t i = 0; i < predictor->regression.count; i++)
    cap = fmax(cap, CAP_FACTOR * predictor->data.values[i]);
  predictor->box_cox = tws_regression_box_cox(&predictor->regression, cap);
  TWS_TEMPORARY(call, predictor->means, predictor->count);
  memcpy(predictor->means, result->mean, (size_t)predictor->count * sizeof *predictor->means);
  const int threads = tws_host_threads(call);
  for (int64_t first = 0, piece = (int64_t)threads << 16; first < predictor->count;
       first += piece) {
    result->capped +=
        tws_back_transform_moments(predictor->box_cox, tws_imin(piece, predictor->count - first),
                                   threads, result->mean + first, result->sd + first);
    TWS_TRY(tws_call_poll(call));
  }
  return TWS_OK;
}

// Finds a covariate that lies further from the data's range than that range is wide. The usual
// cause is a covariate in other units, or without the transformation that it had in the fit.
static int64_t find_far_covariate(const tws_predictor *predictor) {
  const int64_t columns = predictor->data.covariate_count;
  for (int64_t column = 0; column < columns; column++) {
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (int64_t i = 0; i < predictor->regression.count; i++) {
      low = fmin(low, predictor->regression.data.covariates[i * columns + column]);
      high = fmax(high, predictor->regression.data.covariates[i * columns + column]);
    }
    for (int64_t i = 0; i < predictor->count; i++) {
      const double value = predictor->targets.covariates[i * columns + column];
      if (fmax(low - value, value - high) > high - low) return column + 1;
    }
  }
  return 0;
}

static tws_status run(tws_call *call, tws_predictor *predictor, const tws_fit *fit,
                      tws_prediction *result) {
  const tws_regression *regression = &predictor->regression;
  const double *parameters = fit->estimates, vertical_ratio = parameters[TWS_FIT_VERTICAL_RATIO];
  call->progress_to = 0;
  TWS_TRY(tws_parameters_check(parameters));
  TWS_TRY(tws_survey_check(&predictor->targets, "new points", &predictor->count));
  TWS_TRY(tws_points_agree(&predictor->data.points, &predictor->targets.points));
  TWS_TRY(tws_points_apply_vertical_ratio(call, vertical_ratio, &predictor->data.points));
  TWS_TRY(tws_points_apply_vertical_ratio(call, vertical_ratio, &predictor->targets.points));
  tws_regression_options how = tws_options_of_fit(fit);
  how.neighbours = predictor->options->neighbours;
  how.exact = predictor->options->exact != 0;
  TWS_TRY(tws_regress(call, &predictor->data, &predictor->set, how, &predictor->regression,
                      &predictor->solved));
  TWS_TRY(tws_survey_unwrap(call, &predictor->data, &predictor->targets));
  TWS_TRY(tws_whitening_clusters(call, &regression->whitening, predictor->set.range, true,
                                 &result->clusters));
  result->neighbours = regression->whitening.neighbours;
  result->draw_neighbours = result->capped = 0;
  result->far_covariate = find_far_covariate(predictor);
  result->embedding = (tws_embedding_info){0};
  TWS_TRY(tws_draws_plan(call, predictor, vertical_ratio, result));
  TWS_TEMPORARY(call, predictor->kriged, (regression->rank + 1) * predictor->count);
  // The kriging takes about as long as 20 draws.
  predictor->kriging_share = 1 / (1 + (double)predictor->options->draws / 20);
  TWS_TRY((result->neighbours ? krige_by_neighbours : krige_dense)(call, predictor, result->sd));
  TWS_TRY(add_trend(call, predictor, result->mean, result->sd));
  if (result->coefficients)
    tws_regression_coefficients(regression, predictor->solved, result->coefficients);
  predictor->means = result->mean;
  if (regression->logarithms) TWS_TRY(back_transform(call, predictor, result));
  TWS_TRY(tws_draws_make(call, predictor, result));
  tws_call_stage(call, 1, 1);
  return tws_call_report(call, 1);
}

tws_status tws_prediction_review(const tws_prediction *prediction, tws_listener listener) {
  TWS_GIVEN(prediction);
  if (prediction->clusters)
    tws_warn_of_clusters(prediction->clusters, prediction->neighbours, listener);
  if (prediction->far_covariate)
    TWS_WARN(listener, EXTRAPOLATION,
             TWS_TEXT("at some new points, covariate %" PRId64
                      " lies far outside its range in the data",
                      prediction->far_covariate),
             "check that it has the same units and transformation as in the fit",
             {"covariate", (double)prediction->far_covariate});
  if (prediction->capped)
    TWS_WARN(listener, BOX_COX_CAP,
             TWS_TEXT("a negative Box-Cox power has no finite mean, so values stop at %g times the "
                      "largest datum, and at %" PRId64 " points the results depend on that",
                      (double)CAP_FACTOR, prediction->capped),
             "fit with box_cox=0", {"points", (double)prediction->capped});
  return TWS_OK;
}

tws_status tws_field_predict(tws_context *context, const tws_survey *data, const tws_fit *fit,
                             const tws_survey *sites, const tws_predict_options *options,
                             tws_prediction *result) {
  TWS_GIVEN(context);
  TWS_GIVEN(data);
  TWS_GIVEN(fit);
  TWS_GIVEN(sites);
  TWS_GIVEN(result);
  TWS_GIVEN(result->mean);
  TWS_GIVEN(result->sd);
  TWS_OPTIONS(tws_predict_options, options);
  TWS_REQUIRE(options->draws >= 0 && options->draws < INT32_MAX, "draws is %" PRId64,
              options->draws);
  TWS_REQUIRE(options->draws == 0 || (options->streams && (result->draws || options->receiver)),
              "draws need options.streams, and a receiver or an array in the result");
  TWS_REQUIRE(options->method >= 0 && options->method <= TWS_FIELD_FFT,
              "method is %" PRId64 ", which is no tws_field_method", options->method);
  TWS_REQUIRE(sites->covariate_count == data->covariate_count,
              "the data have %" PRId64 " covariates, and the new points %" PRId64,
              data->covariate_count, sites->covariate_count);
  tws_call call;
  tws_predictor predictor = {options, *data, *sites, .set = tws_set_of(fit->estimates)};
  tws_call_begin(&call, context);
  return tws_call_end(&call, run(&call, &predictor, fit, result));
}
