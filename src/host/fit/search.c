#include "search.h"

#include "host/dense/small.h"

// With at most FEW_POINTS stations, the likelihood often has several maxima. Such fits are quick,
// so they get several starts.
enum { FEW_POINTS = 400 };
// A large fit takes its first iterations on a sample of the likelihood's terms. The sample has at
// least SAMPLED_TERMS.
enum { SAMPLED_TERMS = 8000 };

// A rough field without noise and a smooth one with noise often explain the data almost equally
// well, so the starts differ in both. The nugget is a share of the variance.
static const struct { double shape, nugget; } starts[] = {{1, 0.1}, {0.4, 0.005}, {10, 1}};

// With a free anisotropy, each of those starts is tried at each of these ratios.
static const double starting_ratios[] = {1.5, 5};

// Each start begins at the best of these ranges, which are fractions of the sum of the data's
// extents along the axes. With a free anisotropy, a start also takes the best of STARTING_ANGLES
// angles.
static const double starting_ranges[] = {0.003, 0.01, 0.03, 0.1, 0.3, 1};
enum { STARTING_ANGLES = 6 };

// A later start must gain this much to replace an earlier one.
#define BETTER_START 1e-5

// Outliers can put a second maximum at a very large ratio, so a last start is at LONG_RATIO. Points
// that line up by chance give such maxima too, so the gain must be CLEARLY_BETTER.
#define LONG_RATIO 100
#define CLEARLY_BETTER 5

bool tws_has_several_starts(const tws_likelihood *likelihood) {
  return likelihood->regression.whitening.stations.count <= FEW_POINTS;
}

// Sets the scale of the fitted variance, range and vertical ratio from the data.
static tws_status scale_to_data(tws_likelihood *likelihood) {
  const tws_regression *regression = &likelihood->regression;
  const tws_coordinates *points = &tws_whitening_covariance(&regression->whitening)->groups[0];
  const double *residuals = regression->rows + regression->rank * regression->count;
  const double widths[3] = {tws_width_along(points, 0), tws_width_along(points, 1),
                            tws_width_along(points, 2)};
  tws_model *model = &likelihood->model;
  TWS_REQUIRE(!tws_fits(model, TWS_FIT_ANISO_RATIO) || (widths[0] > 0 && widths[1] > 0),
              "anisotropy needs points that spread in two directions");
  if (tws_fits(model, TWS_FIT_VARIANCE))
    model->values[TWS_FIT_VARIANCE] =
        tws_dot(residuals, residuals, regression->count) / (double)regression->count;
  // Depth is often in other units than the map. The ratio starts where the two spans are equal.
  if (tws_fits(model, TWS_FIT_VERTICAL_RATIO) && widths[2] > 0)
    model->values[TWS_FIT_VERTICAL_RATIO] =
        fmin(fmax(fmax(widths[0], widths[1]) / widths[2], 1e-8), 1e8);
  if (tws_fits(model, TWS_FIT_RANGE))
    model->values[TWS_FIT_RANGE] =
        widths[0] + widths[1] + widths[2] * model->values[TWS_FIT_VERTICAL_RATIO];
  return TWS_OK;
}

static tws_status take_best(tws_call *call, tws_likelihood *likelihood, tws_trial *trials,
                            int64_t count, tws_trial *best) {
  TWS_TRY(tws_likelihood_objective(likelihood).evaluate(call, likelihood, trials, (int32_t)count));
  *best = trials[0];
  for (int64_t i = 1; i < count; i++)
    if (trials[i].value > best->value) *best = trials[i];
  return TWS_OK;
}

// Finds the best starting range and angle for one of `starts` and an anisotropy ratio.
static tws_status choose_start(tws_call *call, tws_likelihood *likelihood, int64_t start,
                               double ratio, tws_trial *best) {
  const tws_objective objective = tws_likelihood_objective(likelihood);
  const int64_t count = TWS_LENGTH(starting_ranges) * (ratio > 1 ? STARTING_ANGLES : 1);
  tws_trial trials[TWS_MAX_TRIALS];
  for (int64_t i = 0; i < count; i++) {
    const int64_t angle = i / TWS_LENGTH(starting_ranges);
    double parameters[TWS_FIT_PARAMETERS];
    memcpy(parameters, likelihood->model.values, sizeof parameters);
    parameters[TWS_FIT_RANGE] *= starting_ranges[i % TWS_LENGTH(starting_ranges)];
    parameters[TWS_FIT_SHAPE] = starts[start].shape;
    parameters[TWS_FIT_NUGGET] = starts[start].nugget * parameters[TWS_FIT_VARIANCE];
    parameters[TWS_FIT_ANISO_RATIO] = ratio;
    parameters[TWS_FIT_ANISO_ANGLE] = TWS_PI * (double)angle / STARTING_ANGLES;
    trials[i] = tws_trial_at(&likelihood->model, parameters);
    trials[i].at[TWS_FIT_RANGE] = fmax(trials[i].at[TWS_FIT_RANGE], objective.low[TWS_FIT_RANGE]);
  }
  return take_best(call, likelihood, trials, count, best);
}

// Starts again from the best angle so far, at a far larger ratio.
static tws_status try_long_ratio(tws_call *call, tws_likelihood *likelihood, tws_trial *best,
                                 tws_ascent *ascent) {
  const tws_objective objective = tws_likelihood_objective(likelihood);
  const tws_model *model = &likelihood->model;
  tws_trial trials[TWS_LENGTH(starting_ranges)], trial;
  tws_ascent attempt = *ascent;
  double parameters[TWS_FIT_PARAMETERS];
  tws_parameters_at(model, best, parameters);
  for (int64_t i = 0; i < TWS_LENGTH(trials); i++) {
    parameters[TWS_FIT_ANISO_RATIO] = LONG_RATIO;
    parameters[TWS_FIT_RANGE] = LONG_RATIO * starting_ranges[i] * model->values[TWS_FIT_RANGE];
    trials[i] = tws_trial_at(model, parameters);
    tws_leave_zero(&trials[i], TWS_RESTART_DISTANCE);
  }
  TWS_TRY(take_best(call, likelihood, trials, TWS_LENGTH(trials), &trial));
  attempt.iterations = 0;
  TWS_TRY(tws_maximise(call, &objective, &trial, &attempt));
  if (!(trial.value > best->value + CLEARLY_BETTER)) return TWS_OK;
  *best = trial;
  *ascent = attempt;
  return TWS_OK;
}

// The work makes up `share` of the call's progress.
static tws_status maximise_from_starts(tws_call *call, tws_likelihood *likelihood, double share,
                                       tws_trial *best, tws_ascent *ascent) {
  const tws_objective objective = tws_likelihood_objective(likelihood);
  const bool anisotropic = likelihood->model.fitted & TWS_ANISOTROPY;
  const int64_t count = !tws_has_several_starts(likelihood) ? 1
                        : anisotropic ? TWS_LENGTH(starts) * TWS_LENGTH(starting_ratios)
                                      : TWS_LENGTH(starts);
  for (int64_t i = 0; i < count; i++) {
    const double ratio = anisotropic ? starting_ratios[i / TWS_LENGTH(starts)] : 1,
                 progress = share * (double)i / (double)count;
    tws_trial trial;
    tws_ascent attempt = *ascent;
    attempt.iterations = 0;
    tws_call_stage(call, progress, progress);
    TWS_TRY(choose_start(call, likelihood, i % TWS_LENGTH(starts), ratio, &trial));
    TWS_TRY(tws_maximise(call, &objective, &trial, &attempt));
    if (i > 0 && !(trial.value > best->value + BETTER_START)) continue;
    *best = trial;
    *ascent = attempt;
  }
  return count > 1 && tws_fits(&likelihood->model, TWS_FIT_ANISO_RATIO) && isfinite(best->value)
             ? try_long_ratio(call, likelihood, best, ascent)
             : TWS_OK;
}

tws_status tws_likelihood_restart(tws_call *call, tws_likelihood *likelihood, tws_trial *best,
                                  tws_ascent *ascent) {
  TWS_TRY(scale_to_data(likelihood));
  return maximise_from_starts(call, likelihood, 0, best, ascent);
}

tws_status tws_likelihood_maximise(tws_call *call, tws_likelihood *likelihood, tws_trial *best,
                                   tws_ascent *ascent) {
  TWS_TRY(scale_to_data(likelihood));
  const tws_objective objective = tws_likelihood_objective(likelihood);
  const tws_whitening *whitening = &likelihood->regression.whitening;
  const int64_t stride =
      whitening->neighbours ? tws_imax(whitening->stations.count / SAMPLED_TERMS, 1) : 1;
  TWS_TRY(tws_likelihood_search(call, likelihood, likelihood->model.values, stride));
  TWS_TRY(maximise_from_starts(call, likelihood, 0.4, best, ascent));
  // A fitted anisotropy changes which neighbours are nearest, so they are chosen again, twice. The
  // last round always uses all the terms.
  const bool fits_distances = objective.free & (TWS_ANISOTROPY | TWS_BIT(TWS_FIT_VERTICAL_RATIO));
  const int32_t rounds = whitening->neighbours && fits_distances ? 2 : stride > 1;
  for (int32_t round = 1; round <= rounds && isfinite(best->value); round++) {
    double parameters[TWS_FIT_PARAMETERS];
    tws_parameters_at(&likelihood->model, best, parameters);
    tws_leave_zero(best, TWS_RESTART_DISTANCE);
    tws_call_stage(call, 0.4 + 0.15 * round, 0.4 + 0.15 * round);
    TWS_TRY(tws_likelihood_search(call, likelihood, parameters, round < rounds ? stride : 1));
    TWS_TRY(tws_maximise(call, &objective, best, ascent));
  }
  return tws_require_finite(best);
}

tws_status tws_require_finite(const tws_trial *best) {
  if (isfinite(best->value)) return TWS_OK;
  return TWS_REFUSE(TWS_ERROR_NOT_POSITIVE_DEFINITE, SINGULAR_DATA,
                    "the covariance of the data is not positive definite with the fixed parameters",
                    "free the nugget, or use a smaller shape or range", {"set", 1});
}
