#include "likelihood.h"

#include "kernels/math/log_gamma.h"
#include "host/dense/small.h"

// The bounds of the search, beside those that a parameter always has. The range's bounds go by the
// points' tws_spacing: its `nearest` over the divisor, and its `farthest` times the factor.
#define SHORTEST_RANGE_DIVISOR 10
#define LONGEST_RANGE_FACTOR 100
// Each coordinate of the anisotropy stays within log(LARGEST_RATIO) of 0. The vertical ratio's
// coordinate may go three times as far.
#define LARGEST_RATIO 1000
#define LARGEST_NUGGET 1e6 // times the variance
// Equal values at equal points would make the likelihood infinite at a nugget of 0.
#define SMALLEST_NUGGET_WITH_REPEATS 1e-7

static bool has_nugget(const tws_model *model) {
  return tws_fits(model, TWS_FIT_NUGGET) || model->values[TWS_FIT_NUGGET] > 0;
}

// Refuses data from which this model cannot be fitted.
static tws_status check_data(tws_call *call, tws_likelihood *likelihood) {
  const tws_regression *regression = &likelihood->regression;
  const int64_t count = regression->count,
                unknowns =
                    regression->rank + __builtin_popcountll((uint64_t)likelihood->model.fitted);
  const double *values = regression->data.values,
               *residuals = regression->rows + regression->rank * count;
  int64_t equal = 1, *matches;
  while (equal < count && values[equal] == values[0])
    equal++;
  TWS_REQUIRE(
      count > unknowns,
      "there are %" PRId64 " data points for %" PRId64
      " parameters and coefficients; a fit needs more points than that, so fix some or add data",
      count, unknowns);
  TWS_REQUIRE(equal < count,
              "the data are constant: every value is %g, so there is no variation to fit",
              values[0]);
  TWS_REQUIRE(tws_dot(residuals, residuals, count) > 1e-27 * tws_dot(regression->ols_coefficients,
                                                                     regression->ols_coefficients,
                                                                     regression->rank),
              "the covariates explain the values exactly, so there is no variation left to fit");
  const tws_covariance *covariance = tws_whitening_covariance(&regression->whitening);
  tws_coordinates points;
  likelihood->farthest = covariance->spacing.farthest * covariance->spacing.unit;
  likelihood->nearest = fmax(covariance->spacing.nearest, 1e-6) * covariance->spacing.unit;
  TWS_REQUIRE(likelihood->farthest > 0, "all the data lie at one place");
  TWS_TRY(tws_coordinates_of(call, &regression->data.points, &points));
  TWS_TRY(tws_find_equal_points(call, &points, &points, &matches));
  likelihood->has_repeats = regression->whitening.stations.count < count;
  for (int64_t i = 0; i < count; i++) {
    likelihood->has_repeats = likelihood->has_repeats || matches[i] >= 0;
    TWS_REQUIRE(matches[i] < 0 || has_nugget(&likelihood->model),
                "data points %" PRId64 " and %" PRId64
                " are at one place, so the nugget cannot be held at 0",
                matches[i] + 1, i + 1);
  }
  return TWS_OK;
}

tws_status tws_likelihood_open(tws_call *call, const tws_survey *data, const tws_model *model,
                               bool reml, tws_regression_options options,
                               tws_likelihood *likelihood) {
  likelihood->model = *model;
  likelihood->reml = reml;
  TWS_TRY(tws_parameters_check(model->values));
  options.box_cox = model->values[TWS_FIT_BOX_COX];
  options.has_nugget = has_nugget(model);
  TWS_TRY(tws_regression_open(call, data, options, &likelihood->regression));
  likelihood->model.log_unit = likelihood->regression.log_unit;
  const int64_t rows = likelihood->regression.rank + 1;
  TWS_TEMPORARY(call, likelihood->products, TWS_MAX_TRIALS * rows * rows);
  return check_data(call, likelihood);
}

tws_status tws_likelihood_search(tws_call *call, tws_likelihood *likelihood,
                                 const double *parameters, int64_t stride) {
  const tws_matern set = tws_set_of(parameters);
  likelihood->evaluations = 0;
  return tws_whitening_search(call, &likelihood->regression.whitening, &set,
                              parameters[TWS_FIT_VERTICAL_RATIO], stride);
}

// The evaluation that a trial needs, without its results.
static tws_evaluation request_for(const tws_likelihood *likelihood, const tws_trial *trial) {
  double parameters[TWS_FIT_PARAMETERS];
  const double nugget = tws_parameters_at(&likelihood->model, trial, parameters);
  tws_evaluation request = {tws_set_of(parameters), parameters[TWS_FIT_VERTICAL_RATIO],
                            likelihood->regression.logarithms ? parameters[TWS_FIT_BOX_COX] : 1, 0,
                            0};
  request.set.variance = 1;
  request.set.nugget = nugget;
  return request;
}

static bool share_batch(const tws_evaluation *a, const tws_evaluation *b) {
  return a->vertical_ratio == b->vertical_ratio && a->box_cox == b->box_cox;
}

static bool have_same_parameters(const tws_evaluation *a, const tws_evaluation *b) {
  return share_batch(a, b) && a->set.shape == b->set.shape && a->set.range == b->set.range &&
         a->set.nugget == b->set.nugget && a->set.aniso_ratio == b->set.aniso_ratio &&
         a->set.aniso_angle == b->set.aniso_angle;
}

// The first of `count` evaluations that is for the same parameters, or NULL.
static const tws_evaluation *find_among(const tws_evaluation *others, int64_t count,
                                        const tws_evaluation *request) {
  for (int64_t i = 0; i < count; i++)
    if (have_same_parameters(&others[i], request)) return &others[i];
  return NULL;
}

// Computes evaluations that share a vertical ratio and a Box-Cox power, as one batch.
static tws_status evaluate_batch(tws_call *call, tws_likelihood *likelihood,
                                 tws_evaluation *const *requests, int32_t count) {
  tws_regression *regression = &likelihood->regression;
  const int64_t rank = regression->rank;
  tws_matern sets[TWS_MAX_TRIALS];
  double log_determinants[TWS_MAX_TRIALS];
  for (int32_t i = 0; i < count; i++)
    sets[i] = requests[i]->set;
  tws_regression_transform(regression, requests[0]->box_cox);
  TWS_TRY(tws_whiten(call, &regression->whitening, sets, count, requests[0]->vertical_ratio,
                     log_determinants, likelihood->products));
  const double logarithms = regression->logarithms
                                ? tws_sum_over_terms(&regression->whitening, regression->logarithms)
                                : 0;
  for (int32_t i = 0; i < count; i++) {
    double *products = likelihood->products + i * (rank + 1) * (rank + 1);
    tws_evaluation *evaluation = requests[i];
    evaluation->squares = tws_regression_solve(regression, products);
    // The first term is the Jacobian of the Box-Cox transformation.
    evaluation->constant = (evaluation->box_cox - 1) * logarithms - log_determinants[i] / 2;
    // REML adds -log |X V^-1 X'| / 2, from the diagonals of the two triangular factors.
    for (int64_t j = 0; likelihood->reml && evaluation->squares > 0 && j < rank; j++)
      evaluation->constant -= tws_log(products[j * (rank + 2)] * regression->r[j * (rank + 1)]);
    likelihood->cache[likelihood->evaluations++ % TWS_LENGTH(likelihood->cache)] = *evaluation;
  }
  return TWS_OK;
}

tws_status tws_likelihood_solve(tws_call *call, tws_likelihood *likelihood,
                                const tws_trial *trial) {
  tws_evaluation request = request_for(likelihood, trial), *requests = &request;
  return evaluate_batch(call, likelihood, &requests, 1);
}

static bool profiles_variance(const tws_model *model) {
  return tws_fits(model, TWS_FIT_VARIANCE) &&
         (tws_fits(model, TWS_FIT_NUGGET) || model->values[TWS_FIT_NUGGET] == 0);
}

// Sets the value of each trial. A set of parameters is factored only once, however many trials or
// earlier evaluations share it. With `profile`, each trial gets its best variance.
static tws_status evaluate(tws_call *call, tws_likelihood *likelihood, bool profile,
                           tws_trial *trials, int32_t count) {
  tws_evaluation requests[TWS_MAX_TRIALS], *batch[TWS_MAX_TRIALS];
  bool answered[TWS_MAX_TRIALS];
  for (int32_t i = 0; i < count; i++) {
    requests[i] = request_for(likelihood, &trials[i]);
    const tws_evaluation *cached =
        find_among(likelihood->cache,
                   tws_imin(likelihood->evaluations, TWS_LENGTH(likelihood->cache)), &requests[i]);
    if (cached) requests[i] = *cached;
    answered[i] = cached || find_among(requests, i, &requests[i]);
  }
  const double terms =
      (double)(likelihood->regression.whitening.terms + likelihood->regression.whitening.repeats -
               (likelihood->reml ? likelihood->regression.rank : 0));
  for (int32_t i = 0; i < count; i++) {
    int32_t size = 0;
    for (int32_t j = i; j < count; j++) {
      if (answered[j] || !share_batch(&requests[i], &requests[j])) continue;
      batch[size++] = &requests[j];
      answered[j] = true;
    }
    if (size > 0) TWS_TRY(evaluate_batch(call, likelihood, batch, size));
    const tws_evaluation *evaluation = find_among(requests, i, &requests[i]);
    if (!evaluation) evaluation = &requests[i];
    trials[i].value = -HUGE_VAL;
    if (!(evaluation->squares > 1e-290 && evaluation->squares < 1e290 &&
          isfinite(evaluation->constant)))
      continue;
    const double factor = tws_variance_factor(&likelihood->model, evaluation->box_cox);
    if (profile) trials[i].at[TWS_FIT_VARIANCE] = tws_log(evaluation->squares / terms / factor);
    const double variance =
        tws_fits(&likelihood->model, TWS_FIT_VARIANCE)
            ? factor * tws_value_of(TWS_FIT_VARIANCE, trials[i].at[TWS_FIT_VARIANCE])
            : likelihood->model.values[TWS_FIT_VARIANCE];
    trials[i].value = evaluation->constant - terms * (TWS_LOG_SQRT_2PI + tws_log(variance) / 2) -
                      evaluation->squares / variance / 2;
  }
  return TWS_OK;
}

static tws_status evaluate_as_given(tws_call *call, void *likelihood, tws_trial *trials,
                                    int32_t count) {
  return evaluate(call, likelihood, false, trials, count);
}

static tws_status evaluate_profiled(tws_call *call, void *likelihood, tws_trial *trials,
                                    int32_t count) {
  return evaluate(call, likelihood, true, trials, count);
}

tws_objective tws_likelihood_full_objective(tws_likelihood *likelihood) {
  tws_objective objective = {evaluate_as_given, likelihood, .free = likelihood->model.fitted};
  double *low = objective.low, *high = objective.high;
  const bool polar = tws_fits_ratio_and_angle(&likelihood->model);
  high[TWS_FIT_SHAPE] = tws_coordinate_of(TWS_FIT_SHAPE, 0.05);
  high[TWS_FIT_RANGE] = tws_log(LONGEST_RANGE_FACTOR * likelihood->farthest);
  high[TWS_FIT_VARIANCE] = 230; // about 1e100
  high[TWS_FIT_NUGGET] = tws_coordinate_of(TWS_FIT_NUGGET, LARGEST_NUGGET);
  high[TWS_FIT_ANISO_RATIO] = tws_log(LARGEST_RATIO);
  high[TWS_FIT_ANISO_ANGLE] = polar ? high[TWS_FIT_ANISO_RATIO] : 100;
  high[TWS_FIT_VERTICAL_RATIO] = 3 * high[TWS_FIT_ANISO_RATIO];
  high[TWS_FIT_BOX_COX] = 3;
  // All but three of the bounds are symmetric about 0.
  for (int32_t i = 0; i < TWS_FIT_PARAMETERS; i++)
    low[i] = -high[i];
  low[TWS_FIT_RANGE] = tws_log(likelihood->nearest / SHORTEST_RANGE_DIVISOR);
  if (likelihood->has_repeats)
    low[TWS_FIT_NUGGET] = tws_coordinate_of(TWS_FIT_NUGGET, SMALLEST_NUGGET_WITH_REPEATS);
  if (!polar) low[TWS_FIT_ANISO_RATIO] = 0;
  return objective;
}

tws_objective tws_likelihood_objective(tws_likelihood *likelihood) {
  tws_objective objective = tws_likelihood_full_objective(likelihood);
  if (!profiles_variance(&likelihood->model)) return objective;
  objective.evaluate = evaluate_profiled;
  objective.free &= ~TWS_BIT(TWS_FIT_VARIANCE);
  return objective;
}
