// tws_field_profile: one end of a profile-likelihood interval.
//
// The likelihood-ratio root is sqrt(2 * (maximum - profile log-likelihood)). The interval ends
// where the root reaches the normal quantile. The root is nearly linear in the parameter's
// coordinate, so the secant method finds that place in a few steps.
#include "kernels/math/quantile.h"
#include "search.h"

// Each point of the profile is a maximisation over the other parameters, with this tolerance. It
// starts at least START_DISTANCE from an infinite shape and from a nugget of 0.
#define PROFILE_TOLERANCE 2e-5
#define START_DISTANCE 0.1

// The first step from the estimate is that of the Wald interval, up to LONGEST_FIRST_STEP. Without
// a standard error it is USUAL_STEP.
#define USUAL_STEP 0.3
#define LONGEST_FIRST_STEP 1
// Later steps aim a little beyond the quantile, and grow by a factor between the two limits.
#define OVERSHOOT 1.05
#define LEAST_GROWTH 1.1
#define MOST_GROWTH 3
// The search ends when the root is this near to the quantile.
#define ROOT_TOLERANCE 1e-3

// The profile follows one maximum over the other parameters, and another may overtake it. So a
// small fit is started afresh at the limit. If that lowers the root by HIGHER_BRANCH, the search
// goes on from there, up to MAX_BRANCHES times.
#define HIGHER_BRANCH 0.02
enum { MAX_BRANCHES = 4 };

typedef struct {
  tws_likelihood *likelihood;
  tws_fit_parameter parameter;
  double unit;    // of the parameter: the fitted variance for the nugget, and otherwise 1
  double maximum; // of the log-likelihood
} profile_state;

// A value of the parameter, with the likelihood root and the best other parameters there.
typedef struct {
  double coordinate, root;
  double parameters[TWS_FIT_PARAMETERS];
} profile_point;

// Maximises over the model's fitted parameters, starting from their values in `parameters`.
static tws_status maximise_from(tws_call *call, tws_likelihood *likelihood, double *parameters,
                                double *loglik) {
  memcpy(likelihood->model.values, parameters, sizeof likelihood->model.values);
  const tws_objective objective = tws_likelihood_objective(likelihood);
  tws_trial trial = tws_trial_at(&likelihood->model, parameters);
  tws_leave_zero(&trial, START_DISTANCE);
  TWS_TRY(tws_maximise(call, &objective, &trial, &(tws_ascent){PROFILE_TOLERANCE, 100, 0, false}));
  if (isfinite(trial.value)) tws_parameters_at(&likelihood->model, &trial, parameters);
  *loglik = trial.value;
  return TWS_OK;
}

// Evaluates the profile at a coordinate, starting from the other parameters of a nearby point.
static tws_status evaluate_profile(tws_call *call, const profile_state *profile,
                                   const profile_point *nearby, double coordinate,
                                   profile_point *point) {
  double loglik;
  *point = *nearby;
  point->coordinate = coordinate;
  point->parameters[profile->parameter] =
      profile->unit * tws_value_of(profile->parameter, coordinate);
  TWS_TRY(maximise_from(call, profile->likelihood, point->parameters, &loglik));
  point->root = sqrt(2 * fmax(profile->maximum - loglik, 0));
  return TWS_OK;
}

// Steps from `inside` towards the coordinate `end` until the root passes `quantile`, and then
// narrows that bracket. *found is NaN if the root never passes it.
static tws_status find_limit(tws_call *call, const profile_state *profile, profile_point inside,
                             double step, double end, double quantile, double *found) {
  const double origin = inside.coordinate;
  profile_point outside = inside;
  *found = (double)NAN;
  while (outside.root < quantile) {
    if (outside.coordinate == end) return TWS_OK;
    inside = outside;
    TWS_TRY(evaluate_profile(
        call, profile, &inside,
        step < fabs(end - origin) ? origin + copysign(step, end - origin) : end, &outside));
    const double growth =
        fmin(fmax(OVERSHOOT * quantile / outside.root, LEAST_GROWTH), MOST_GROWTH);
    step = fmin(step * growth, step + 1);
  }
  for (int32_t turn = 0; turn < 30; turn++) {
    // Every fourth turn bisects, in case the secants creep up from one side.
    const double share = turn % 4 == 3 || isinf(outside.root)
                             ? 0.5
                             : (quantile - inside.root) / (outside.root - inside.root);
    profile_point between;
    *found = inside.coordinate + share * (outside.coordinate - inside.coordinate);
    if (fabs(outside.coordinate - inside.coordinate) < 1e-6) break;
    TWS_TRY(evaluate_profile(call, profile, &inside, *found, &between));
    if (fabs(between.root - quantile) < ROOT_TOLERANCE) break;
    *(between.root < quantile ? &inside : &outside) = between;
  }
  return TWS_OK;
}

// Evaluates the profile at a coordinate from the starts of a new fit.
static tws_status evaluate_afresh(tws_call *call, const profile_state *profile, double coordinate,
                                  profile_point *point) {
  tws_model *model = &profile->likelihood->model;
  tws_trial trial;
  model->values[profile->parameter] = profile->unit * tws_value_of(profile->parameter, coordinate);
  TWS_TRY(tws_likelihood_restart(call, profile->likelihood, &trial,
                                 &(tws_ascent){PROFILE_TOLERANCE, 100, 0, false}));
  tws_parameters_at(model, &trial, point->parameters);
  point->coordinate = coordinate;
  point->root = sqrt(2 * fmax(profile->maximum - trial.value, 0));
  return TWS_OK;
}

// Moves a limit outwards for as long as a new start finds a higher likelihood there.
static tws_status follow_branches(tws_call *call, const profile_state *profile, double end,
                                  double quantile, double *found) {
  for (int32_t branch = 0; branch < MAX_BRANCHES && !isnan(*found); branch++) {
    profile_point point;
    TWS_TRY(evaluate_afresh(call, profile, *found, &point));
    if (!(point.root < quantile - HIGHER_BRANCH)) break;
    TWS_TRY(find_limit(call, profile, point, USUAL_STEP, end, quantile, found));
  }
  return TWS_OK;
}

// The coordinate at which the search for a limit gives up.
static double search_end(const profile_state *profile, double estimate, double start, bool upper) {
  const tws_fit_parameter parameter = profile->parameter;
  const tws_objective bounds = tws_likelihood_objective(profile->likelihood);
  // The shape's coordinate falls as the shape rises.
  const bool rising = upper != (parameter == TWS_FIT_SHAPE);
  double end = rising ? bounds.high[parameter] : bounds.low[parameter];
  if (parameter == TWS_FIT_SHAPE || parameter == TWS_FIT_NUGGET) end = fmax(end, 0);
  if (parameter == TWS_FIT_ANISO_ANGLE) end = estimate + (upper ? TWS_PI : -TWS_PI) / 2;
  return rising ? fmax(end, start) : fmin(end, start);
}

// What is reported where the data set no limit. The angle has no fixed domain.
static double domain_end(tws_fit_parameter parameter, bool upper) {
  if (parameter == TWS_FIT_BOX_COX) return upper ? 3 : -3;
  if (upper) return HUGE_VAL;
  return parameter == TWS_FIT_SHAPE ? 0.05 : parameter == TWS_FIT_ANISO_RATIO ? 1 : 0;
}

static tws_status run(tws_call *call, const tws_survey *data, const tws_fit *fit,
                      tws_fit_parameter parameter, double quantile, double *limit) {
  profile_state profile = {.parameter = parameter,
                           .unit =
                               parameter == TWS_FIT_NUGGET ? fit->estimates[TWS_FIT_VARIANCE] : 1};
  tws_model model = {.fitted = fit->fitted};
  profile_point centre = {0};
  memcpy(model.values, fit->estimates, sizeof model.values);
  memcpy(centre.parameters, fit->estimates, sizeof centre.parameters);
  call->progress_to = 0;
  TWS_TEMPORARY(call, profile.likelihood, 1);
  TWS_TRY(tws_likelihood_open(call, data, &model, fit->reml, tws_options_of_fit(fit),
                              profile.likelihood));
  // Find the neighbours again, and the maximum with them: the fit chose its neighbours before its
  // last change to the anisotropy.
  TWS_TRY(tws_likelihood_search(call, profile.likelihood, fit->estimates, 1));
  TWS_TRY(maximise_from(call, profile.likelihood, centre.parameters, &profile.maximum));
  TWS_REQUIRE(isfinite(profile.maximum),
              "the fit's covariance is not positive definite for these data");
  profile.likelihood->model.fitted &= ~TWS_BIT(parameter);

  const double estimate = fit->estimates[parameter],
               error = fit->std_errors[parameter] < 1e100 ? fit->std_errors[parameter] : 0;
  centre.coordinate = tws_coordinate_of(parameter, estimate / profile.unit);
  const double end = search_end(&profile, estimate, centre.coordinate, quantile > 0);
  const double wald_step =
      fabs((tws_coordinate_of(parameter, (estimate + error) / profile.unit) - centre.coordinate) *
           quantile);
  double found;
  TWS_TRY(find_limit(call, &profile, centre,
                     wald_step > 1e-6 ? fmin(wald_step, LONGEST_FIRST_STEP) : USUAL_STEP, end,
                     fabs(quantile), &found));
  if (tws_has_several_starts(profile.likelihood))
    TWS_TRY(follow_branches(call, &profile, end, fabs(quantile), &found));
  if (parameter == TWS_FIT_ANISO_ANGLE && isnan(found)) found = end;
  *limit = isnan(found) ? domain_end(parameter, quantile > 0)
                        : profile.unit * tws_value_of(parameter, found);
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
