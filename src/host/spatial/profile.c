// tws_field_profile. The signed root of twice the fall in the profile is nearly straight in the
// parameter's coordinate, so few secants find where it reaches the normal quantile.
#include "kernels/math/quantile.h"
#include "likelihood.h"

typedef struct {
  tws_likelihood *likelihood;
  tws_fit_parameter parameter;
  double unit; // of the parameter: the fitted variance for the nugget, else 1
  double top;  // the maximum
} profile_state;

// A value of the parameter, with the root there and the best values of the others.
typedef struct {
  double coordinate, root;
  double parameters[TWS_FIT_PARAMETERS];
} profile_point;

// Maximises over the model's fitted parameters, starting from their values here.
static tws_status maximise_from(tws_likelihood *likelihood, double *parameters, double *value) {
  memcpy(likelihood->model.values, parameters, sizeof likelihood->model.values);
  const tws_objective objective = tws_likelihood_objective(likelihood);
  tws_trial trial = tws_trial_at(&likelihood->model, parameters);
  tws_leave_zero(&trial, 0.1);
  TWS_TRY(tws_maximise(&objective, &trial, &(tws_ascent){2e-5, 100, 0, false}));
  if (isfinite(trial.value)) tws_parameters_at(&likelihood->model, &trial, parameters);
  *value = trial.value;
  return TWS_OK;
}

static tws_status evaluate_profile(const profile_state *profile, const profile_point *from,
                                   double coordinate, profile_point *to) {
  double value;
  *to = *from;
  to->coordinate = coordinate;
  to->parameters[profile->parameter] = profile->unit * tws_value_of(profile->parameter, coordinate);
  TWS_TRY(maximise_from(profile->likelihood, to->parameters, &value));
  to->root = sqrt(2 * fmax(profile->top - value, 0));
  return TWS_OK;
}

// Goes from `inside` towards `end` until the root passes `target`. *found is NaN if it never does.
static tws_status find_limit(const profile_state *profile, profile_point inside, double step,
                             double end, double target, double *found) {
  const double origin = inside.coordinate;
  profile_point outside = inside;
  *found = (double)NAN;
  while (outside.root < target) {
    if (outside.coordinate == end) return TWS_OK;
    inside = outside;
    TWS_TRY(evaluate_profile(
        profile, &inside, step < fabs(end - origin) ? origin + copysign(step, end - origin) : end,
        &outside));
    step = fmin(step * fmin(fmax(1.05 * target / outside.root, 1.1), 3), step + 1);
  }
  for (int32_t turn = 0; turn < 30; turn++) {
    const double share = turn % 4 == 3 || isinf(outside.root)
                             ? 0.5
                             : (target - inside.root) / (outside.root - inside.root);
    profile_point between;
    *found = inside.coordinate + share * (outside.coordinate - inside.coordinate);
    if (fabs(outside.coordinate - inside.coordinate) < 1e-6) break;
    TWS_TRY(evaluate_profile(profile, &inside, *found, &between));
    if (fabs(between.root - target) < 1e-3) break;
    *(between.root < target ? &inside : &outside) = between;
  }
  return TWS_OK;
}

static tws_status run(tws_call *call, const tws_survey *data, const tws_fit *fit,
                      tws_fit_parameter parameter, double quantile, double *limit) {
  // By parameter: what is reported where the data set no limit. The angle's depend on its estimate.
  static const double domains[TWS_FIT_PARAMETERS][2] = {
      {0.05, HUGE_VAL}, {0, HUGE_VAL}, {0, HUGE_VAL}, {0, HUGE_VAL},
      {1, HUGE_VAL},    {0, 0},        {0, HUGE_VAL}, {-3, 3}};
  profile_state profile = {.parameter = parameter,
                           .unit =
                               parameter == TWS_FIT_NUGGET ? fit->estimates[TWS_FIT_VARIANCE] : 1};
  tws_model model = {.fitted = fit->fitted};
  profile_point centre = {0};
  memcpy(model.values, fit->estimates, sizeof model.values);
  memcpy(centre.parameters, fit->estimates, sizeof centre.parameters);
  call->progress_to = 0;
  TWS_TEMPORARY(call, profile.likelihood, 1);
  TWS_TRY(tws_likelihood_open(call, data, &model, fit->reml,
                              fit->neighbours ? fit->neighbours : TWS_DENSE, fit->exact,
                              profile.likelihood));
  TWS_TRY(tws_likelihood_search(profile.likelihood, fit->estimates, 1));
  // The fit's own neighbours may have been for an anisotropy a little off its last.
  TWS_TRY(maximise_from(profile.likelihood, centre.parameters, &profile.top));
  TWS_REQUIRE(isfinite(profile.top),
              "the fit's covariance is not positive definite for these data");
  profile.likelihood->model.fitted &= ~TWS_BIT(parameter);

  const tws_objective bounds = tws_likelihood_objective(profile.likelihood);
  const bool upper = quantile > 0, rising = upper != (parameter == TWS_FIT_SHAPE);
  const double estimate = fit->estimates[parameter];
  centre.coordinate = tws_coordinate_of(parameter, estimate / profile.unit);
  double end = rising ? bounds.high[parameter] : bounds.low[parameter], found;
  if (parameter == TWS_FIT_SHAPE || parameter == TWS_FIT_NUGGET) end = fmax(end, 0);
  if (parameter == TWS_FIT_ANISO_ANGLE) end = estimate + copysign(TWS_HALF_TURN / 2, quantile);
  end = rising ? fmax(end, centre.coordinate) : fmin(end, centre.coordinate);
  const double error = fit->std_errors[parameter] < 1e100 ? fit->std_errors[parameter] : 0;
  const double step =
      fabs((tws_coordinate_of(parameter, (estimate + error) / profile.unit) - centre.coordinate) *
           quantile);
  TWS_TRY(
      find_limit(&profile, centre, step > 1e-6 ? fmin(step, 1) : 0.3, end, fabs(quantile), &found));
  if (parameter == TWS_FIT_ANISO_ANGLE && isnan(found)) found = end;
  *limit = isnan(found) ? domains[parameter][upper] : profile.unit * tws_value_of(parameter, found);
  return TWS_OK;
}

tws_status tws_field_profile(tws_context *context, const tws_survey *data, const tws_fit *fit,
                             tws_fit_parameter parameter, double probability, double *limit) {
  TWS_GIVEN(context);
  TWS_GIVEN(data);
  TWS_GIVEN(fit);
  TWS_GIVEN(limit);
  TWS_REQUIRE((uint32_t)parameter < TWS_FIT_PARAMETERS &&
                  (uint64_t)fit->fitted >> TWS_FIT_PARAMETERS == 0,
              "there are only %d parameters", TWS_FIT_PARAMETERS);
  TWS_REQUIRE(fit->fitted >> parameter & 1, "%s was not fitted, so it has no interval",
              tws_fit_parameter_name(parameter));
  TWS_REQUIRE(probability > 1e-15 && probability < 1 && probability != 0.5,
              "probability is %g; it must lie between 0 and 1, and not be 0.5", probability);
  tws_call call;
  tws_call_begin(&call, context);
  return tws_call_end(&call,
                      run(&call, data, fit, parameter, tws_inverse_normal(probability), limit));
}
