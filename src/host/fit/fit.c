// tws_field_fit: the model that the options ask for, the bounds that its maximum lies on, and its
// standard errors.
#include "host/dense/small.h"
#include "search.h"

#define STARTING_POWER 0.5 // of a fitted Box-Cox transformation

// The search ends when a step promises less than TOLERANCE + TOLERANCE_PER_POINT * points.
#define TOLERANCE 1e-7
#define TOLERANCE_PER_POINT 1e-9

// The most stations that get dense work because they lie in clusters.
enum { MAX_DENSE_CLUSTERED = 3000 };

// The step of the differences that carry the standard errors from coordinates to parameters.
#define DELTA_METHOD_STEP 1e-7

static tws_status choose_model(const tws_survey *data, const tws_fit_options *options,
                               tws_model *model) {
  const int64_t kind = tws_points_kind(&data->points);
  *model = (tws_model){TWS_BIT(TWS_FIT_SHAPE) | TWS_BIT(TWS_FIT_RANGE) | TWS_BIT(TWS_FIT_VARIANCE) |
                           TWS_BIT(TWS_FIT_NUGGET),
                       {1, 1, 1, 1, 1, 0, 1, options->box_cox ? STARTING_POWER : (double)NAN},
                       0};
  if (options->anisotropy)
    model->fitted |= TWS_ANISOTROPY | (kind == TWS_POINTS_3D ? TWS_BIT(TWS_FIT_VERTICAL_RATIO) : 0);
  if (options->box_cox) model->fitted |= TWS_BIT(TWS_FIT_BOX_COX);
  TWS_REQUIRE((uint64_t)options->fixed >> TWS_FIT_PARAMETERS == 0,
              "options.fixed has bits beyond the parameters");
  TWS_REQUIRE(options->most_iterations >= 0, "most_iterations is %" PRId64,
              options->most_iterations);
  if (!options->anisotropy && (options->fixed & TWS_ANISOTROPY) == TWS_BIT(TWS_FIT_ANISO_ANGLE))
    return TWS_REFUSE(TWS_ERROR_ARGUMENT, OPTION_CONFLICT, "aniso_angle does nothing by itself",
                      "add `anisotropy` to fit the ratio, or fix it with aniso_ratio=", {0});
  if (kind == TWS_POINTS_LONLAT && options->anisotropy)
    return TWS_REFUSE(TWS_ERROR_ARGUMENT, OPTION_CONFLICT,
                      "longitudes and latitudes can have no anisotropy", "project them first", {0});
  model->fitted &= ~options->fixed;
  for (int32_t i = 0; i < TWS_FIT_PARAMETERS; i++)
    if (options->fixed >> i & 1) model->values[i] = options->values[i];
  // With the ratio fixed at 1, the angle has no effect.
  if (!tws_fits(model, TWS_FIT_ANISO_RATIO) && model->values[TWS_FIT_ANISO_RATIO] == 1)
    model->fitted &= ~TWS_ANISOTROPY;
  return tws_vertical_ratio_check(model->values[TWS_FIT_VERTICAL_RATIO],
                                  kind == TWS_POINTS_3D ? 3 : 2);
}

// Finds the parameters that ended on a bound. The search only approaches an infinite shape and a
// nugget of 0, so each of those is tried exactly, and taken if it is as good.
static tws_status settle_bounds(tws_call *call, tws_likelihood *likelihood, double tolerance,
                                tws_trial *best, int64_t *on_bound) {
  const tws_objective objective = tws_likelihood_objective(likelihood);
  for (tws_fit_parameter i = 0; i < TWS_FIT_PARAMETERS; i++) {
    if (!(objective.free >> i & 1)) continue;
    if (best->at[i] <= objective.low[i] || best->at[i] >= objective.high[i])
      *on_bound |= TWS_BIT(i);
    if ((i != TWS_FIT_SHAPE && i != TWS_FIT_NUGGET) || objective.low[i] > 0) continue;
    tws_trial limit = *best;
    limit.at[i] = 0;
    TWS_TRY(objective.evaluate(call, likelihood, &limit, 1));
    // A finite shape above 1000 is no valid parameter. It becomes infinite, or failing that, 1000.
    const bool too_smooth = i == TWS_FIT_SHAPE && tws_value_of(i, best->at[i]) > 1000;
    if (too_smooth && !isfinite(limit.value)) {
      limit.at[i] = tws_coordinate_of(i, 1000 - 1e-9);
      TWS_TRY(objective.evaluate(call, likelihood, &limit, 1));
    }
    if (!(limit.value >= best->value - 10 * tolerance) && !(too_smooth && isfinite(limit.value)))
      continue;
    *best = limit;
    *on_bound |= TWS_BIT(i);
  }
  if (tws_fits_ratio_and_angle(&likelihood->model) && (*on_bound & TWS_ANISOTROPY))
    *on_bound |= TWS_ANISOTROPY;
  return TWS_OK;
}

// The standard errors, from the observed information by the delta method.
static tws_status find_errors(tws_call *call, tws_likelihood *likelihood, const tws_trial *best,
                              tws_fit *fit) {
  tws_objective objective = tws_likelihood_full_objective(likelihood);
  tws_derivatives derivatives;
  double jacobian[TWS_FIT_PARAMETERS][TWS_COORDINATES]; // of the parameters by the coordinates
  objective.free &= ~fit->on_bound;
  TWS_TRY(tws_differentiate(call, &objective, best, NULL, &derivatives));
  const int32_t count = derivatives.count;
  const bool is_maximum =
      derivatives.finite && tws_small_factor(derivatives.curvature, count, TWS_COORDINATES);
  for (int32_t j = 0; j < count; j++) {
    tws_trial moved = *best;
    double parameters[TWS_FIT_PARAMETERS];
    moved.at[derivatives.coordinates[j]] += DELTA_METHOD_STEP;
    tws_parameters_at(&likelihood->model, &moved, parameters);
    for (int32_t i = 0; i < TWS_FIT_PARAMETERS; i++) {
      const double change = parameters[i] - fit->estimates[i];
      jacobian[i][j] =
          1 / DELTA_METHOD_STEP * (i == TWS_FIT_ANISO_ANGLE ? tws_principal_angle(change) : change);
    }
  }
  for (int32_t i = 0; i < TWS_FIT_PARAMETERS; i++) {
    fit->std_errors[i] = (double)NAN;
    if (!is_maximum || !(objective.free >> i & 1)) continue;
    tws_small_forward(derivatives.curvature, count, TWS_COORDINATES, jacobian[i]);
    fit->std_errors[i] = sqrt(tws_dot(jacobian[i], jacobian[i], count));
  }
  return TWS_OK;
}

// Nearest neighbours serve clustered points badly. If the caller left the choice of neighbours to
// us, a fit of few enough stations goes on densely from where it is.
static tws_status mend_clusters(tws_call *call, const tws_survey *data,
                                const tws_fit_options *options, tws_likelihood *likelihood,
                                tws_trial *best, tws_ascent *ascent, int64_t *clusters) {
  const tws_whitening *whitening = &likelihood->regression.whitening;
  const tws_model model = likelihood->model;
  double parameters[TWS_FIT_PARAMETERS];
  tws_parameters_at(&model, best, parameters);
  TWS_TRY(tws_whitening_clusters(call, whitening, parameters[TWS_FIT_RANGE], false, clusters));
  if (!*clusters || options->neighbours || whitening->stations.count > MAX_DENSE_CLUSTERED)
    return TWS_OK;
  TWS_TRY(tws_likelihood_open(
      call, data, &model, options->reml,
      (tws_regression_options){.neighbours = TWS_DENSE, .exact = true, .always_pool = true},
      likelihood));
  TWS_TRY(tws_likelihood_search(call, likelihood, parameters, 1));
  tws_leave_zero(best, TWS_RESTART_DISTANCE);
  tws_call_stage(call, 0.75, 0.75);
  const tws_objective objective = tws_likelihood_objective(likelihood);
  TWS_TRY(tws_maximise(call, &objective, best, ascent));
  return tws_require_finite(best);
}

static tws_status run(tws_call *call, const tws_survey *data, const tws_fit_options *options,
                      tws_fit *result, double *coefficients, double *std_errors) {
  tws_model model;
  tws_likelihood *likelihood;
  tws_trial best = {{0}, 0};
  call->progress_to = 0;
  TWS_TRY(choose_model(data, options, &model));
  TWS_TEMPORARY(call, likelihood, 1);
  TWS_TRY(tws_likelihood_open(
      call, data, &model, options->reml,
      (tws_regression_options){.neighbours = options->neighbours, .exact = options->exact},
      likelihood));
  const tws_regression *regression = &likelihood->regression;
  tws_ascent ascent = {TOLERANCE + TOLERANCE_PER_POINT * (double)regression->count,
                       options->most_iterations ? options->most_iterations : 100, 0, false};
  TWS_TRY(tws_likelihood_maximise(call, likelihood, &best, &ascent));
  int64_t clusters;
  TWS_TRY(mend_clusters(call, data, options, likelihood, &best, &ascent, &clusters));
  const tws_whitening *whitening = &regression->whitening;
  tws_fit fit = {.fitted = model.fitted,
                 .converged = ascent.converged,
                 .iterations = ascent.iterations,
                 .neighbours = whitening->neighbours,
                 .reml = options->reml != 0,
                 .exact = options->exact || whitening->factor.exact,
                 .stations = whitening->stations.station_of ? whitening->stations.count : 0,
                 .clusters = clusters};
  tws_call_stage(call, 0.9, 0.9);
  TWS_TRY(settle_bounds(call, likelihood, ascent.tolerance, &best, &fit.on_bound));
  tws_parameters_at(&likelihood->model, &best, fit.estimates);
  fit.loglik = best.value;
  TWS_TRY(find_errors(call, likelihood, &best, &fit));
  // Rounding can leave a shape on its lower bound just outside the valid range.
  fit.estimates[TWS_FIT_SHAPE] = fmax(fit.estimates[TWS_FIT_SHAPE], 0.05);
  if (tws_fits(&model, TWS_FIT_ANISO_ANGLE))
    fit.estimates[TWS_FIT_ANISO_ANGLE] = tws_principal_angle(fit.estimates[TWS_FIT_ANISO_ANGLE]);
  tws_call_stage(call, 1, 1);
  TWS_TRY(tws_likelihood_solve(call, likelihood, &best));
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
