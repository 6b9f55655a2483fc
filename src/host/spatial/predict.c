// tws_field_predict: universal kriging, from simple kriging of the regression's rows.
//
// With K the kriged rows at a point and q its covariates in the orthonormal basis, the part of the
// trend that kriging leaves is u = q - K. It multiplies the coefficients, and their errors.
#include "box_cox.h"
#include "coordinates.h"
#include "prediction.h"
#include "small.h"

enum { VALUES_AT_ONCE = 1 << 21 };

static tws_status stretch(tws_call *call, double ratio, tws_points *points) {
  if (ratio == 1) return TWS_OK;
  TWS_REQUIRE(tws_points_kind(points) == TWS_POINTS_3D,
              "vertical_ratio needs points with three coordinates");
  tws_sites sites;
  TWS_TRY(tws_sites_list(call, points, &sites));
  for (int64_t i = 0; i < sites.count; i++)
    sites.z[i] *= ratio;
  *points = tws_point_list_3d(sites.x, sites.count);
  return TWS_OK;
}

static tws_status regress(tws_predictor *predictor, double box_cox) {
  tws_regression *regression = &predictor->regression;
  double log_determinant;
  tws_sites sites;
  const tws_field_request request = {
      predictor->call, NULL, &(tws_observations){predictor->data.points, NULL},
      &predictor->set, 1,    &(tws_field_options){0},
      TWS_F64};
  TWS_TRY(tws_regression_open(predictor->call, &predictor->data, box_cox,
                              predictor->options->neighbours, predictor->options->exact,
                              regression));
  TWS_TRY(tws_sites_list(predictor->call, &predictor->data.points, &sites));
  TWS_TRY(tws_refuse_equal_points(&request, &sites, TWS_DATA, true));
  TWS_TEMPORARY(predictor->call, predictor->reduced,
                (regression->rank + 1) * (regression->rank + 1));
  TWS_TRY(tws_whitening_search(&regression->whitening, &predictor->set, 1, 1));
  TWS_TRY(tws_whiten(&regression->whitening, &predictor->set, 1, 1, &log_determinant,
                     predictor->reduced));
  if (!isnan(log_determinant + tws_regression_reduce(regression, predictor->reduced)))
    return TWS_OK;
  return TWS_FAIL(TWS_ERROR_NOT_POSITIVE_DEFINITE,
                  "the covariance of the data is not positive definite; add a nugget, or use a "
                  "smaller shape or range");
}

// The regression has left the data's factor and the whitened rows on the backend.
static tws_status krige_dense(tws_predictor *predictor, double *variances) {
  tws_call *call = predictor->call;
  const tws_whitening *whitening = &predictor->regression.whitening;
  const int64_t rows = whitening->row_count,
                piece = tws_imax(tws_imin(VALUES_AT_ONCE / whitening->points, predictor->count), 1);
  tws_covariance covariance = {.type = TWS_F64};
  tws_view weights, results;
  double *on_host;
  TWS_TRY(
      tws_covariance_points(call, &predictor->sites.points, &predictor->data.points, &covariance));
  TWS_TRY(tws_covariance_reserve(call, &covariance, 1));
  TWS_TRY(tws_covariance_sets(call, &covariance, &predictor->set, 1));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, piece, whitening->points, &weights));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, rows + 1, piece, &results));
  TWS_TEMPORARY(call, on_host, (rows + 1) * piece);
  for (int64_t first = 0; first < predictor->count; first += piece) {
    weights.rows = tws_imin(piece, predictor->count - first);
    results = tws_dense_view(results.at, TWS_F64, 1, rows + 1, weights.rows);
    const double done = predictor->kriging_share * (double)first / (double)predictor->count;
    tws_call_stage(call, done, done);
    TWS_TRY(tws_covariance_fill_from(call, &covariance, TWS_POINTS, first, TWS_DATA, 0, weights));
    TWS_TRY(tws_dense_solve(call, whitening->exact, weights, tws_matrices(whitening->factors, 0, 1),
                            TWS_FORWARD_FACTOR));
    TWS_TRY(tws_dense_multiply(call, whitening->exact, tws_block(results, 0, 0, rows, weights.rows),
                               tws_matrices(whitening->whitened, 0, 1), weights, (tws_product){0}));
    TWS_TRY(tws_row_sums(call->backend,
                         tws_transposed(tws_block(results, rows, 0, 1, weights.rows)), weights,
                         false));
    TWS_TRY(tws_view_read(call, results, on_host));
    for (int64_t i = 0; i < weights.rows; i++) {
      for (int64_t row = 0; row < rows; row++)
        predictor->kriged[row * predictor->count + first + i] = on_host[row * weights.rows + i];
      variances[first + i] = fmax(predictor->set.variance - on_host[rows * weights.rows + i], 0);
    }
    TWS_TRY(tws_call_report(call, 0));
  }
  return TWS_OK;
}

// `sd` comes with the variances of simple kriging.
static tws_status add_trend(tws_predictor *predictor, double *mean, double *sd) {
  const tws_regression *regression = &predictor->regression;
  const int64_t rank = regression->rank;
  double *u;
  TWS_TEMPORARY(predictor->call, u, rank);
  for (int64_t i = 0; i < predictor->count; i++) {
    for (int64_t j = 0; j < rank; j++)
      u[j] = j == 0 ? 1 : predictor->sites.covariates[i * (rank - 1) + j - 1];
    tws_small_forward(regression->r, rank, rank, u);
    mean[i] =
        tws_dot(u, regression->ordinary, rank) + predictor->kriged[rank * predictor->count + i];
    for (int64_t j = 0; j < rank; j++)
      u[j] -= predictor->kriged[j * predictor->count + i];
    tws_small_forward(predictor->reduced, rank, rank + 1, u);
    mean[i] += tws_dot(u, predictor->reduced + rank * (rank + 1), rank);
    sd[i] = sqrt(sd[i] + tws_dot(u, u, rank) +
                 (predictor->options->latent ? 0 : predictor->set.nugget));
    for (int64_t j = 0; j < rank; j++)
      predictor->kriged[j * predictor->count + i] = u[j];
  }
  return TWS_OK;
}

// The draws start from the means on the model's scale, so those are kept.
static tws_status untransform(tws_predictor *predictor, tws_prediction *result) {
  predictor->box_cox.power = predictor->regression.box_cox;
  for (int64_t i = 0; i < predictor->regression.count; i++)
    predictor->box_cox.cap = fmax(predictor->box_cox.cap, 100 * predictor->data.values[i]);
  TWS_TEMPORARY(predictor->call, predictor->mean, predictor->count);
  memcpy(predictor->mean, result->mean, (size_t)predictor->count * sizeof *predictor->mean);
  const int threads = tws_host_threads(predictor->call);
  for (int64_t first = 0, piece = (int64_t)threads << 16; first < predictor->count;
       first += piece) {
    result->capped +=
        tws_untransform_moments(predictor->box_cox, tws_imin(piece, predictor->count - first),
                                threads, result->mean + first, result->sd + first);
    TWS_TRY(tws_call_poll(predictor->call));
  }
  return TWS_OK;
}

static tws_status run(tws_predictor *predictor, const double *parameters, tws_prediction *result) {
  tws_call *call = predictor->call;
  call->progress_to = 0;
  TWS_TRY(tws_parameters_check(parameters));
  TWS_TRY(tws_survey_check(&predictor->sites, "new points", &predictor->count));
  TWS_TRY(tws_points_agree(&predictor->data.points, &predictor->sites.points));
  TWS_TRY(stretch(call, parameters[TWS_FIT_VERTICAL_RATIO], &predictor->data.points));
  TWS_TRY(stretch(call, parameters[TWS_FIT_VERTICAL_RATIO], &predictor->sites.points));
  TWS_TRY(regress(predictor, parameters[TWS_FIT_BOX_COX]));
  const tws_regression *regression = &predictor->regression;
  result->neighbours = regression->whitening.neighbours;
  result->draw_neighbours = result->capped = 0;
  result->embedding = (tws_embedding_info){0};
  TWS_TRY(tws_draws_plan(predictor, parameters[TWS_FIT_VERTICAL_RATIO], result));
  TWS_TEMPORARY(call, predictor->kriged, (regression->rank + 1) * predictor->count);
  predictor->kriging_share = 1 / (1 + (double)predictor->options->draws / 20);
  if (result->neighbours) {
    TWS_TRY(tws_conditioning_open(
        call, &predictor->data.points, &predictor->sites.points, result->neighbours,
        tws_imax(regression->rank + 1, predictor->options->draws), &predictor->conditioning));
    TWS_TRY(tws_conditional_means(&predictor->conditioning, &predictor->set, regression->rows,
                                  regression->rank + 1, predictor->kriged, result->sd));
  } else {
    TWS_TRY(krige_dense(predictor, result->sd));
  }
  TWS_TRY(add_trend(predictor, result->mean, result->sd));
  if (result->coefficients)
    tws_regression_coefficients(regression, predictor->reduced, result->coefficients);
  predictor->mean = result->mean;
  if (regression->logarithms) TWS_TRY(untransform(predictor, result));
  TWS_TRY(tws_draws_make(predictor, result));
  tws_call_stage(call, 1, 1);
  return tws_call_report(call, 1);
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
  tws_predictor predictor = {&call, options, *data, *sites, .set = tws_set_of(fit->estimates)};
  tws_call_begin(&call, context);
  return tws_call_end(&call, run(&predictor, fit->estimates, result));
}
