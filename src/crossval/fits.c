// Cases for whole fits and their profile intervals. Every constant of the search decides the last
// bits of a fit, so each rule of the search has a case here, on both sides of its threshold.
#include <math.h>

#include "check.h"
#include "surveys.h"

#define FIXED(parameter) (1 << TWS_FIT_##parameter)
#define ONLY_RANGE                                                                                 \
  .fixed = FIXED(SHAPE) | FIXED(NUGGET) | FIXED(VARIANCE), .values = {1, 0, 250, 25}

typedef struct {
  const char *name;
  crossval_size size;
  crossval_scatter scatter;
  int64_t points;
  tws_matern truth;
  tws_fit_options options;
  bool profiled;
} fit_case;

// clang-format off
#define USUAL {1.25, 0.4, 1, 0.1, 1, 0}
#define STRETCHED {1.25, 0.6, 1, 0.05, 4, 0.5}
#define SMOOTH {HUGE_VAL, 0.3, 1, 0, 1, 0}
#define NOISE {0.5, 1e-6, 1, 1, 1, 0}
#define TREND {2, 300, 1e4, 1e-5, 1, 0}

static const fit_case fit_cases[] = {
    {"fit-free", CROSSVAL_MEDIUM, IN_PLANE, 45, USUAL, {0}, false},
    {"fit-free-neighbours", CROSSVAL_MEDIUM, IN_PLANE, 60, USUAL, {.neighbours = 6}, false},
    {"fit-anisotropy", CROSSVAL_MEDIUM, IN_PLANE, 45, STRETCHED, {.anisotropy = 1}, false},
    {"fit-anisotropy-neighbours", CROSSVAL_MEDIUM, IN_PLANE, 60, STRETCHED, {.anisotropy = 1, .neighbours = 6}, false},
    {"fit-anisotropy-3d", CROSSVAL_MEDIUM, IN_SPACE, 45, STRETCHED, {.anisotropy = 1, .fixed = FIXED(SHAPE), .values = {1.5}}, false},
    {"fit-box-cox", CROSSVAL_MEDIUM, IN_PLANE, 45, USUAL, {.box_cox = 1, .reml = 1}, false},
    {"fit-logarithm", CROSSVAL_MEDIUM, ON_LATTICE, 48, USUAL, {.fixed = FIXED(BOX_COX)}, false},
    {"fit-lonlat", CROSSVAL_MEDIUM, ON_SPHERE, 45, {1.25, 40, 1, 0.1, 1, 0}, {0}, false},
    {"fit-smooth", CROSSVAL_MEDIUM, IN_PLANE, 30, SMOOTH, {0}, false},
    {"fit-repeats", CROSSVAL_MEDIUM, AT_TEN_PLACES, 30, {1.25, 0.4, 1, 1e-9, 1, 0}, {0}, false},
    {"profile", CROSSVAL_MEDIUM, IN_PLANE, 30, USUAL, {0}, true},
    {"profile-neighbours", CROSSVAL_LARGE, IN_PLANE, 60, STRETCHED, {.anisotropy = 1, .box_cox = 1, .neighbours = 6}, true},
    {"profile-3d", CROSSVAL_LARGE, IN_SPACE, 30, USUAL, {.anisotropy = 1}, true},
    {"profile-noise", CROSSVAL_LARGE, IN_PLANE, 30, NOISE, {.anisotropy = 1}, true},
    {"profile-trend", CROSSVAL_LARGE, ON_LINE, 30, TREND, {0}, true},
    {"profile-smooth", CROSSVAL_LARGE, IN_PLANE, 30, SMOOTH, {.box_cox = 1}, true},
    // A search among random surveys found these. Each depends on a constant that no other case does.
    {"fit-all-nugget", CROSSVAL_LARGE, AT_TEN_PLACES, 20, {0.3, 0.01, 1, 1, 1, 0.5}, {0}, false},
    {"fit-short-range", CROSSVAL_LARGE, ON_LINE, 30, {0.5, 0.01, 1, 1e-9, 1, 1.2}, {0}, false},
    {"fit-tied-starts", CROSSVAL_LARGE, ON_LATTICE, 48, {1.25, 0.1, 1, 1e-5, 1, 0.5}, {.anisotropy = 1, .fixed = FIXED(VARIANCE), .values = {0, 0, 1e-4}}, false},
    // Up to 400 points get several starts.
    {"fit-400-maxima", CROSSVAL_LARGE, ON_LATTICE, 400, {0.3, 0.4, 1, 10, 30, 1.2}, {.anisotropy = 1, .neighbours = 3}, false},
    {"fit-401-maxima", CROSSVAL_LARGE, IN_PLANE, 401, {HUGE_VAL, 1e-6, 1, 1, 4, 1.2}, {.anisotropy = 1, .box_cox = 1, .neighbours = 3}, false},
    {"fit-400", CROSSVAL_LARGE, IN_PLANE, 400, NOISE, {.neighbours = 4}, false},
    {"fit-401", CROSSVAL_LARGE, IN_PLANE, 401, NOISE, {.neighbours = 4}, false},
    // Up to 1,000 points are dense by default.
    {"fit-1000", CROSSVAL_LARGE, IN_PLANE, 1000, USUAL, {ONLY_RANGE}, false},
    {"fit-1001", CROSSVAL_LARGE, IN_PLANE, 1001, USUAL, {ONLY_RANGE}, false},
    // Repeated measurements are pooled, under nearest neighbours or above 1,000 points.
    {"fit-stations", CROSSVAL_LARGE, AT_TEN_PLACES, 1001, USUAL, {.box_cox = 1}, true},
    {"fit-stations-neighbours", CROSSVAL_MEDIUM, AT_TEN_PLACES, 60, USUAL, {.neighbours = 6}, false},
    // These values are drawn from their nearest neighbours, so they vary among close points.
    {"fit-close-but-varying", CROSSVAL_LARGE, NEAR_TEN_PLACES, 1001, USUAL, {0}, false},
    {"fit-nearly-equal-fives", CROSSVAL_LARGE, NEAR_TEN_PLACES, 50, USUAL, {.neighbours = 6}, false},
    {"fit-nearly-equal-fours", CROSSVAL_LARGE, NEAR_TEN_PLACES, 40, USUAL, {.neighbours = 6}, false},
    // Up to 3,000 points in clusters are dense by default.
    {"fit-3000-clustered", CROSSVAL_LARGE, IN_BOREHOLES, 3000, USUAL, {ONLY_RANGE}, false},
    {"fit-3001-clustered", CROSSVAL_LARGE, IN_BOREHOLES, 3001, USUAL, {ONLY_RANGE}, false},
    // From 16,000 points on, the first iterations use a sample of the likelihood's terms.
    {"fit-15999", CROSSVAL_LARGE, IN_PLANE, 15999, USUAL, {.neighbours = 4}, false},
    {"fit-sampled", CROSSVAL_LARGE, IN_PLANE, 16000, USUAL, {.neighbours = 4}, false},
    {"fit-sampled-anisotropy", CROSSVAL_LARGE, IN_PLANE, 16000, STRETCHED, {.anisotropy = 1, .neighbours = 4, .fixed = FIXED(SHAPE), .values = {1.5}}, false}};
// clang-format on

// Everything that a fit reports. Absent values are 0, since the bits of a NaN are not promised.
typedef struct {
  double coefficients[2], coefficient_errors[2];
  double loglik, converged, iterations, neighbours, on_bound;
  double estimates[TWS_FIT_PARAMETERS], std_errors[TWS_FIT_PARAMETERS];
  double intervals[TWS_FIT_PARAMETERS][2];
} fit_numbers;

static tws_status run_fit(const crossval_case *spec, crossval_result *result) {
  const fit_case *chosen = &fit_cases[spec->variant];
  tws_fit_options options = chosen->options;
  tws_survey data;
  tws_fit fit;
  fit_numbers found = {0};
  options.exact = 1;
  TWS_TRY(crossval_draw_points(result, chosen->scatter, chosen->points, &data));
  TWS_TRY(crossval_draw_values(result, chosen->truth, &data));
  TWS_TRY(tws_field_fit(result->context, &data, &options, &fit, found.coefficients,
                        found.coefficient_errors));
  found.loglik = fit.loglik;
  found.converged = (double)fit.converged;
  found.iterations = (double)fit.iterations;
  found.neighbours = (double)fit.neighbours;
  found.on_bound = (double)fit.on_bound;
  for (tws_fit_parameter i = 0; i < TWS_FIT_PARAMETERS; i++) {
    if (!isnan(fit.estimates[i])) found.estimates[i] = fit.estimates[i];
    if (!isnan(fit.std_errors[i])) found.std_errors[i] = fit.std_errors[i];
    for (int32_t end = 0; end < 2 && chosen->profiled && (fit.fitted >> i & 1); end++)
      TWS_TRY(tws_field_profile(result->context, &data, &fit, i, end ? 0.975 : 0.025,
                                &found.intervals[i][end]));
  }
  return crossval_keep(result, &found, sizeof found / sizeof(double));
}

crossval_case *crossval_add_fits(crossval_case *next) {
  for (int32_t i = 0; i < TWS_LENGTH(fit_cases); i++)
    next = crossval_add(next, fit_cases[i].name,
                        (crossval_case){.run = run_fit, .variant = i, .size = fit_cases[i].size});
  return next;
}
