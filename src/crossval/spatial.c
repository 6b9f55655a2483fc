// Cases for points off the plane, nearest neighbours, and the first steps of a fit.
#include "cases.h"
#include "check.h"

enum { DATA = 37, SITES = 21, DRAWS = 3 };
enum { DENSE = 0, NEIGHBOURS = 6 };

typedef struct {
  double values[5 * DATA + 4 * SITES];
  tws_survey data, sites;
} problem;

// Points in space, with a covariate. The values are a bowl and noise, in exact arithmetic.
static tws_status draw_problem(crossval_result *result, problem *made) {
  int64_t whole[TWS_LENGTH(made->values)];
  double *own = made->values, *new = own + 5LL * DATA;
  TWS_TRY(tws_sample_i64(result->streams, tws_integer(1, 64), TWS_LENGTH(whole), whole));
  for (int64_t i = 0; i < TWS_LENGTH(whole); i++)
    own[i] = (double)whole[i] / 64;
  for (int64_t i = 0; i < DATA; i++)
    own[4LL * DATA + i] +=
        32 * (own[i] - 0.5) * (own[i] - 0.5) + 4 * own[DATA + i] * own[2LL * DATA + i];
  made->data =
      (tws_survey){tws_point_list_3d(own, DATA), own + 4LL * DATA, own + 3LL * DATA, 1, NULL};
  made->sites = (tws_survey){tws_point_list_3d(new, SITES), NULL, new + 3LL * SITES, 1, NULL};
  return TWS_OK;
}

static tws_status off_the_plane(const crossval_case *spec, crossval_result *result) {
  const double xyz[] = {10, 11, 179, 60, 61, -3, 1, 2, 5};
  const tws_points points =
      spec->variant ? tws_point_lonlat(xyz, xyz + 3, 3) : tws_point_list_3d(xyz, 3);
  TWS_TRY(crossval_array(result, tws_matrix(spec->type, 3, 3), &result->output));
  return tws_matern_covariance(
      &points, NULL, &(tws_matern){1.25, 900, 2, 0.5, spec->variant ? 1 : 2, 0.3}, result->output);
}

static tws_status field(const crossval_case *spec, crossval_result *result) {
  static const tws_matern sets[] = {{1.25, 0.7, 2, 0.1, 1, 0}, {0.5, 0.4, 1, 0, 3, 0.6}};
  problem made;
  double loglik[2];
  TWS_TRY(draw_problem(result, &made));
  const tws_observations data = {tws_point_list(made.values, made.values + 4LL * DATA, DATA),
                                 made.data.covariates};
  const tws_points grid = tws_point_grid(5, 7, 0.25);
  const tws_field_options options = {
      .mean = 0.5, .given = spec->variant == 2 ? &data : NULL, .neighbours = NEIGHBOURS};
  if (spec->variant == 0) {
    TWS_TRY(tws_field_loglik(result->context, &data, sets, 2, &options, loglik));
    return crossval_keep(result, loglik, 2);
  }
  TWS_TRY(crossval_array(result, tws_batch(TWS_F64, 2, DRAWS, 35), &result->output));
  return tws_field_sample(result->streams, &grid, sets, &options, result->output);
}

static tws_status fit(const crossval_case *spec, crossval_result *result) {
  problem made;
  tws_fit found;
  double results[TWS_FIT_PARAMETERS + 4];
  TWS_TRY(draw_problem(result, &made));
  // Few iterations and one free parameter of the covariance keep it short under an emulator.
  const tws_fit_options options = {.box_cox = 1,
                                   .reml = 1,
                                   .neighbours = spec->variant,
                                   .exact = 1,
                                   .most_iterations = 2,
                                   .fixed = 1 << TWS_FIT_SHAPE | 1 << TWS_FIT_RANGE,
                                   .values = {1.5, 0.8}};
  made.data.points = tws_point_list(made.values, made.values + DATA, 11);
  TWS_TRY(tws_field_fit(result->context, &made.data, &options, &found, results, NULL));
  results[2] = found.loglik;
  results[3] = (double)found.iterations;
  for (int32_t i = 0; i < TWS_FIT_PARAMETERS; i++)
    results[4 + i] = found.estimates[i];
  return crossval_keep(result, results, TWS_LENGTH(results));
}

static tws_status predict(const crossval_case *spec, crossval_result *result) {
  problem made;
  double results[(2 + DRAWS) * SITES];
  TWS_TRY(draw_problem(result, &made));
  TWS_TRY(tws_field_predict(
      result->context, &made.data, &(tws_fit){.estimates = {1.25, 0.7, 2, 0.1, 2, 0.4, 0.5, 0.3}},
      &made.sites,
      &(tws_predict_options){
          .neighbours = spec->variant, .exact = 1, .streams = result->streams, .draws = DRAWS},
      &(tws_prediction){results, results + SITES, .draws = results + 2LL * SITES}));
  return crossval_keep(result, results, TWS_LENGTH(results));
}

crossval_case *crossval_add_spatial(crossval_case *next) {
  static const crossval_case cases[] = {{"matern-3d", off_the_plane, .type = TWS_F64},
                                        {"matern-3d", off_the_plane, .type = TWS_F32},
                                        {"matern-lonlat", off_the_plane, .variant = 1},
                                        {"loglik-neighbours", field, .variant = 0},
                                        {"field-neighbours", field, .variant = 1},
                                        {"field-given-neighbours", field, .variant = 2},
                                        {"fit", fit, .variant = DENSE},
                                        {"fit-neighbours", fit, .variant = NEIGHBOURS},
                                        {"predict", predict, .variant = DENSE},
                                        {"predict-neighbours", predict, .variant = NEIGHBOURS}};
  for (int64_t i = 0; i < TWS_LENGTH(cases); i++)
    next = crossval_add(next, cases[i].name, cases[i]);
  return next;
}
