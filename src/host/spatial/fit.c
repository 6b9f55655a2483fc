// tws_field_fit: starting values, the maximisation, its bounds, and standard errors.
#include "kernels/math/exp.h"
#include "likelihood.h"
#include "small.h"

// Small data often have several maxima, and are quick to fit, so they get several starts. Large
// data take their first iterations on a sample of about SAMPLED_TERMS of the likelihood's terms.
enum { FEW_POINTS = 400, SAMPLED_TERMS = 8000 };

static tws_status choose_model(const tws_survey *data, const tws_fit_options *options,
                               tws_model *model) {
  const int64_t kind = tws_points_kind(&data->points);
  *model = (tws_model){TWS_BIT(TWS_FIT_NUGGET + 1) - 1,
                       {1, 1, 1, 1, 1, 0, 1, options->box_cox ? 0.5 : (double)NAN}};
  if (options->anisotropy)
    model->fitted |= TWS_DIRECTION | (kind == TWS_POINTS_3D ? TWS_BIT(TWS_FIT_VERTICAL_RATIO) : 0);
  if (options->box_cox) model->fitted |= TWS_BIT(TWS_FIT_BOX_COX);
  TWS_REQUIRE((uint64_t)options->fixed >> TWS_FIT_PARAMETERS == 0,
              "options.fixed has bits beyond the parameters");
  TWS_REQUIRE(options->most_iterations >= 0, "most_iterations is %" PRId64,
              options->most_iterations);
  TWS_REQUIRE(options->anisotropy ||
                  (options->fixed & TWS_DIRECTION) != TWS_BIT(TWS_FIT_ANISO_ANGLE),
              "aniso_angle does nothing by itself; add `anisotropy` to fit the ratio, or fix it "
              "with aniso_ratio=");
  model->fitted &= ~options->fixed;
  for (int32_t i = 0; i < TWS_FIT_PARAMETERS; i++)
    if (options->fixed >> i & 1) model->values[i] = options->values[i];
  TWS_REQUIRE(kind != TWS_POINTS_LONLAT || !options->anisotropy,
              "longitudes and latitudes can have no anisotropy; project them first");
  TWS_REQUIRE(kind == TWS_POINTS_3D || model->values[TWS_FIT_VERTICAL_RATIO] == 1,
              "vertical_ratio needs points with three coordinates");
  if (!tws_fits(model, TWS_FIT_ANISO_RATIO) && model->values[TWS_FIT_ANISO_RATIO] == 1)
    model->fitted &= ~TWS_DIRECTION;
  return TWS_OK;
}

static double width_along(const tws_sites *sites, int64_t axis) {
  const tws_extent extent = tws_extent_of(sites->x + axis * sites->count, sites->count);
  return extent.high - extent.low;
}

// Depth is often in other units than the map is, so a fitted ratio starts where they span alike.
static tws_status start_from_data(tws_likelihood *likelihood) {
  const tws_regression *regression = &likelihood->regression;
  const tws_sites *sites = &tws_whitening_covariance(&regression->whitening)->sites[0];
  const double *residuals = regression->rows + regression->rank * regression->count;
  const double widths[3] = {width_along(sites, 0), width_along(sites, 1), width_along(sites, 2)};
  tws_model *model = &likelihood->model;
  TWS_REQUIRE(!tws_fits(model, TWS_FIT_ANISO_RATIO) || (widths[0] > 0 && widths[1] > 0),
              "anisotropy needs points that spread in two directions");
  if (tws_fits(model, TWS_FIT_VARIANCE))
    model->values[TWS_FIT_VARIANCE] =
        tws_dot(residuals, residuals, regression->count) / (double)regression->count;
  if (tws_fits(model, TWS_FIT_VERTICAL_RATIO) && widths[2] > 0)
    model->values[TWS_FIT_VERTICAL_RATIO] =
        fmin(fmax(fmax(widths[0], widths[1]) / widths[2], 1e-8), 1e8);
  if (tws_fits(model, TWS_FIT_RANGE))
    model->values[TWS_FIT_RANGE] =
        widths[0] + widths[1] + widths[2] * model->values[TWS_FIT_VERTICAL_RATIO];
  return TWS_OK;
}

// The best of a few ranges, and of angles if those are free, for this shape and share of nugget.
static tws_status choose_start(tws_likelihood *likelihood, double shape, double nugget,
                               double ratio, tws_trial *best) {
  static const double ranges[] = {0.003, 0.01, 0.03, 0.1, 0.3, 1};
  const tws_objective objective = tws_likelihood_objective(likelihood);
  const int64_t count = TWS_LENGTH(ranges) * (ratio > 1 ? 6 : 1);
  tws_trial trials[TWS_MAX_TRIALS];
  for (int64_t i = 0; i < count; i++) {
    const int64_t direction = i / TWS_LENGTH(ranges);
    double parameters[TWS_FIT_PARAMETERS];
    memcpy(parameters, likelihood->model.values, sizeof parameters);
    parameters[TWS_FIT_RANGE] *= ranges[i % TWS_LENGTH(ranges)];
    parameters[TWS_FIT_SHAPE] = shape;
    parameters[TWS_FIT_NUGGET] = nugget * parameters[TWS_FIT_VARIANCE];
    parameters[TWS_FIT_ANISO_RATIO] = ratio;
    parameters[TWS_FIT_ANISO_ANGLE] = TWS_HALF_TURN * (double)direction / 6;
    trials[i] = tws_trial_at(&likelihood->model, parameters);
    trials[i].at[TWS_FIT_RANGE] = fmax(trials[i].at[TWS_FIT_RANGE], objective.low[TWS_FIT_RANGE]);
  }
  TWS_TRY(objective.evaluate(likelihood, trials, (int32_t)count));
  *best = trials[0];
  for (int64_t i = 1; i < count; i++)
    if (trials[i].value > best->value) *best = trials[i];
  return TWS_OK;
}

static tws_status maximise_from_starts(tws_call *call, tws_likelihood *likelihood, tws_trial *best,
                                       tws_ascent *ascent) {
  // A rough field without noise and a smooth one with it often explain the data almost equally.
  static const double shapes[] = {1, 0.4, 10}, nuggets[] = {0.1, 0.005, 1};
  const tws_objective objective = tws_likelihood_objective(likelihood);
  const bool directed = likelihood->model.fitted & TWS_DIRECTION;
  const int32_t starts = likelihood->regression.count <= FEW_POINTS ? 3 << directed : 1;
  for (int32_t start = 0; start < starts; start++) {
    tws_trial trial;
    tws_ascent own = *ascent;
    own.iterations = 0;
    tws_call_stage(call, 0.4 * start / starts, 0.4 * start / starts);
    TWS_TRY(choose_start(likelihood, shapes[start % 3], nuggets[start % 3],
                         !directed   ? 1
                         : start < 3 ? 1.5
                                     : 5,
                         &trial));
    TWS_TRY(tws_maximise(&objective, &trial, &own));
    if (start > 0 && !(trial.value > best->value + 1e-5)) continue;
    *best = trial;
    *ascent = own;
  }
  return TWS_OK;
}

static tws_status maximise_likelihood(tws_call *call, tws_likelihood *likelihood, tws_trial *best,
                                      tws_ascent *ascent) {
  const tws_objective objective = tws_likelihood_objective(likelihood);
  const tws_whitening *whitening = &likelihood->regression.whitening;
  const int64_t stride = whitening->neighbours ? tws_imax(whitening->points / SAMPLED_TERMS, 1) : 1;
  const int64_t metric = TWS_DIRECTION | TWS_BIT(TWS_FIT_VERTICAL_RATIO);
  TWS_TRY(tws_likelihood_search(likelihood, likelihood->model.values, stride));
  TWS_TRY(maximise_from_starts(call, likelihood, best, ascent));
  // A fitted anisotropy changes which neighbours are nearest.
  const int32_t rounds = whitening->neighbours && (objective.moving & metric) ? 2 : stride > 1;
  for (int32_t round = 1; round <= rounds && isfinite(best->value); round++) {
    double parameters[TWS_FIT_PARAMETERS];
    tws_parameters_at(&likelihood->model, best, parameters);
    tws_leave_zero(best, 0.02);
    tws_call_stage(call, 0.4 + 0.15 * round, 0.4 + 0.15 * round);
    TWS_TRY(tws_likelihood_search(likelihood, parameters, round < rounds ? stride : 1));
    TWS_TRY(tws_maximise(&objective, best, ascent));
  }
  if (isfinite(best->value)) return TWS_OK;
  return TWS_FAIL(TWS_ERROR_NOT_POSITIVE_DEFINITE,
                  "the covariance of the data is not positive definite with the fixed parameters; "
                  "free the nugget, or use a smaller shape or range");
}

// An infinite shape and a nugget of 0 are only approached, so they are tried exactly.
static tws_status settle_bounds(tws_likelihood *likelihood, double tolerance, tws_trial *best,
                                int64_t *on_bound) {
  const tws_objective objective = tws_likelihood_objective(likelihood);
  for (tws_fit_parameter i = 0; i < TWS_FIT_PARAMETERS; i++) {
    if (!(objective.moving >> i & 1)) continue;
    if (best->at[i] <= objective.low[i] || best->at[i] >= objective.high[i])
      *on_bound |= TWS_BIT(i);
    if ((i != TWS_FIT_SHAPE && i != TWS_FIT_NUGGET) || objective.low[i] > 0) continue;
    tws_trial exact = *best;
    exact.at[i] = 0;
    TWS_TRY(objective.evaluate(likelihood, &exact, 1));
    const bool beyond = i == TWS_FIT_SHAPE && tws_value_of(i, best->at[i]) > 1000;
    if (beyond && !isfinite(exact.value)) {
      exact.at[i] = tws_coordinate_of(i, 1000 - 1e-9);
      TWS_TRY(objective.evaluate(likelihood, &exact, 1));
    }
    if (!(exact.value >= best->value - 10 * tolerance) && !(beyond && isfinite(exact.value)))
      continue;
    *best = exact;
    *on_bound |= TWS_BIT(i);
  }
  if (tws_fits_direction(&likelihood->model) && (*on_bound & TWS_DIRECTION))
    *on_bound |= TWS_DIRECTION;
  return TWS_OK;
}

// From the observed information, by the delta method.
static tws_status find_errors(tws_likelihood *likelihood, const tws_trial *best, tws_fit *fit) {
  tws_objective objective = tws_likelihood_full_objective(likelihood);
  tws_derivatives local;
  double slopes[TWS_FIT_PARAMETERS][TWS_COORDINATES];
  objective.moving &= ~fit->on_bound;
  TWS_TRY(tws_differentiate(&objective, best, NULL, &local));
  const bool sound = local.sound && tws_small_factor(local.curvature, local.count, TWS_COORDINATES);
  for (int32_t j = 0; j < local.count; j++) {
    tws_trial moved = *best;
    double parameters[TWS_FIT_PARAMETERS];
    moved.at[local.coordinates[j]] += 1e-7;
    tws_parameters_at(&likelihood->model, &moved, parameters);
    for (int32_t i = 0; i < TWS_FIT_PARAMETERS; i++) {
      const double change = parameters[i] - fit->estimates[i];
      slopes[i][j] = 1e7 * (i == TWS_FIT_ANISO_ANGLE ? tws_principal_angle(change) : change);
    }
  }
  for (int32_t i = 0; i < TWS_FIT_PARAMETERS; i++) {
    fit->std_errors[i] = (double)NAN;
    if (!sound || !(objective.moving >> i & 1)) continue;
    tws_small_forward(local.curvature, local.count, TWS_COORDINATES, slopes[i]);
    fit->std_errors[i] = sqrt(tws_dot(slopes[i], slopes[i], local.count));
  }
  return TWS_OK;
}

static tws_status run(tws_call *call, const tws_survey *data, const tws_fit_options *options,
                      tws_fit *result, double *coefficients, double *std_errors) {
  tws_model model;
  tws_likelihood *likelihood;
  tws_trial best = {{0}, 0};
  call->progress_to = 0;
  TWS_TRY(choose_model(data, options, &model));
  TWS_TEMPORARY(call, likelihood, 1);
  TWS_TRY(tws_likelihood_open(call, data, &model, options->reml, options->neighbours,
                              options->exact, likelihood));
  TWS_TRY(start_from_data(likelihood));
  const tws_regression *regression = &likelihood->regression;
  tws_ascent ascent = {1e-7 + 1e-9 * (double)regression->count,
                       options->most_iterations ? options->most_iterations : 100, 0, false};
  TWS_TRY(maximise_likelihood(call, likelihood, &best, &ascent));
  tws_fit fit = {.fitted = model.fitted,
                 .converged = ascent.converged,
                 .iterations = ascent.iterations,
                 .neighbours = regression->whitening.neighbours,
                 .reml = options->reml != 0,
                 .exact = options->exact != 0};
  tws_call_stage(call, 0.9, 0.9);
  TWS_TRY(settle_bounds(likelihood, ascent.tolerance, &best, &fit.on_bound));
  tws_parameters_at(&likelihood->model, &best, fit.estimates);
  fit.loglik = best.value;
  TWS_TRY(find_errors(likelihood, &best, &fit));
  fit.estimates[TWS_FIT_SHAPE] = fmax(fit.estimates[TWS_FIT_SHAPE], 0.05);
  if (tws_fits(&model, TWS_FIT_ANISO_ANGLE))
    fit.estimates[TWS_FIT_ANISO_ANGLE] = tws_principal_angle(fit.estimates[TWS_FIT_ANISO_ANGLE]);
  tws_call_stage(call, 1, 1);
  TWS_TRY(tws_likelihood_reduce(likelihood, &best));
  if (coefficients) tws_regression_coefficients(regression, likelihood->products, coefficients);
  if (std_errors)
    tws_regression_errors(regression, likelihood->products, fit.estimates[TWS_FIT_VARIANCE],
                          std_errors);
  *result = fit;
  return TWS_OK;
}

tws_status tws_field_fit(tws_context *context, const tws_survey *data,
                         const tws_fit_options *options, tws_fit *fit, double *coefficients,
                         double *std_errors) {
  TWS_GIVEN(context);
  TWS_GIVEN(data);
  TWS_GIVEN(fit);
  TWS_OPTIONS(tws_fit_options, options);
  tws_call call;
  tws_call_begin(&call, context);
  return tws_call_end(&call, run(&call, data, options, fit, coefficients, std_errors));
}
