// Cases for each way in which a prediction is made and drawn, on both sides of each threshold.
#include <math.h>

#include "check.h"
#include "surveys.h"

typedef struct {
  const char *name;
  crossval_size size;
  int64_t data;
  int64_t rows, columns; // of a grid over the unit square; with 0 rows, `columns` scattered points
  tws_matern set;
  double box_cox;
  tws_predict_options options;
  int64_t scatter; // the crossval_scatter of the data
} prediction_case;

// clang-format off
#define USUAL {1.25, 0.2, 250, 25, 1, 0}
#define RANGE(range) {0.5, range, 250, 25, 1, 0}
#define NONE ((double)NAN)

static const prediction_case prediction_cases[] = {
    {"predict-dense", CROSSVAL_MEDIUM, 30, 0, 50, USUAL, NONE, {.draws = 3}, IN_PLANE},
    {"predict-latent", CROSSVAL_MEDIUM, 30, 0, 50, USUAL, NONE, {.latent = 1, .draws = 3}, IN_PLANE},
    {"predict-logarithm", CROSSVAL_MEDIUM, 30, 0, 50, {1.25, 0.2, 0.06, 0.01, 1, 0}, 0, {.draws = 3}, IN_PLANE},
    {"predict-capped", CROSSVAL_MEDIUM, 30, 0, 50, {1.25, 0.2, 0.02, 0.002, 1, 0}, -0.5, {.draws = 3}, IN_PLANE},
    {"predict-partly-capped", CROSSVAL_LARGE, 30, 0, 3000, {1.25, 0.2, 0.004, 0.0004, 1, 0}, -0.5, {0}, IN_PLANE},
    // The dense matrix of so smooth a field is singular, so the draws need a jitter.
    {"predict-singular", CROSSVAL_MEDIUM, 30, 12, 12, {HUGE_VAL, 1, 250, 25, 1, 0}, NONE, {.latent = 1, .draws = 3}, IN_PLANE},
    {"predict-fft", CROSSVAL_MEDIUM, 12, 12, 12, USUAL, NONE, {.draws = 3, .method = TWS_FIELD_FFT}, IN_PLANE},
    {"predict-fft-neighbours", CROSSVAL_MEDIUM, 30, 12, 12, USUAL, NONE, {.neighbours = 6, .draws = 3, .method = TWS_FIELD_FFT}, IN_PLANE},
    {"predict-stations", CROSSVAL_MEDIUM, 60, 0, 50, USUAL, NONE, {.neighbours = 6, .draws = 3}, AT_TEN_PLACES},
    {"predict-stations-dense", CROSSVAL_LARGE, 1001, 0, 50, USUAL, NONE, {.draws = 3}, AT_TEN_PLACES},
    {"predict-stations-fft", CROSSVAL_MEDIUM, 60, 12, 12, USUAL, NONE, {.neighbours = 6, .draws = 3, .method = TWS_FIELD_FFT}, AT_TEN_PLACES},
    // From a shape of 4 on, more than 4,000 new points are drawn through knots.
    {"predict-knots", CROSSVAL_LARGE, 30, 0, 4001, {4, 0.2, 250, 25, 1, 0}, NONE, {.draws = 2}, IN_PLANE},
    {"predict-no-knots", CROSSVAL_LARGE, 30, 0, 4001, {3.9, 0.2, 250, 25, 1, 0}, NONE, {.draws = 2}, IN_PLANE},
    // More than 1,000 data get nearest neighbours by default.
    {"predict-1001-data", CROSSVAL_LARGE, 1001, 0, 50, USUAL, NONE, {.draws = 3}, IN_PLANE},
    // Up to 4,000 new points are drawn from a dense factor. More get nearest neighbours, or the FFT.
    {"predict-4000-cells", CROSSVAL_LARGE, 30, 50, 80, USUAL, NONE, {.draws = 2}, IN_PLANE},
    {"predict-4001-points", CROSSVAL_LARGE, 30, 0, 4001, USUAL, NONE, {.draws = 2}, IN_PLANE},
    {"predict-4002-cells", CROSSVAL_LARGE, 30, 58, 69, USUAL, NONE, {.draws = 2}, IN_PLANE},
    {"predict-cholesky", CROSSVAL_LARGE, 30, 58, 69, USUAL, NONE, {.draws = 2, .method = TWS_FIELD_CHOLESKY}, IN_PLANE},
    // Unasked, the FFT takes a torus of up to 100 times the grid's cells, and up to 2^25 cells.
    {"predict-long-range", CROSSVAL_LARGE, 5, 64, 64, RANGE(13), NONE, {.draws = 1}, IN_PLANE},
    {"predict-longer-range", CROSSVAL_LARGE, 5, 64, 64, RANGE(14.5), NONE, {.draws = 1}, IN_PLANE},
    {"predict-large-torus", CROSSVAL_LARGE, 5, 640, 640, RANGE(12.5), NONE, {.neighbours = 2, .draws = 1}, IN_PLANE},
    {"predict-larger-torus", CROSSVAL_LARGE, 5, 640, 640, RANGE(13), NONE, {.neighbours = 2, .draws = 1}, IN_PLANE},
    // The draws of more than 2^24 values are made in pieces.
    {"predict-in-pieces", CROSSVAL_LARGE, 30, 0, 1001, USUAL, NONE, {.latent = 1, .neighbours = 2, .draws = 16763}, IN_PLANE}};
// clang-format on

// The methods that the call chose, which follow the means, the deviations and the draws.
enum { NEIGHBOURS, DRAW_NEIGHBOURS, CAPPED, TORUS_CELLS, COVARIANCE_ERROR, CHOICES };

static tws_status run_prediction(const crossval_case *spec, crossval_result *result) {
  const prediction_case *chosen = &prediction_cases[spec->variant];
  const int64_t count = chosen->rows ? chosen->rows * chosen->columns : chosen->columns,
                values = (2 + chosen->options.draws) * count;
  const tws_matern set = chosen->set;
  const tws_fit fit = {.estimates = {set.shape, set.range, set.variance, set.nugget,
                                     set.aniso_ratio, set.aniso_angle, 1, chosen->box_cox}};
  tws_predict_options options = chosen->options;
  tws_survey data, sites;
  double *numbers;
  options.exact = 1;
  options.streams = result->streams;
  TWS_TRY(crossval_draw_points(result, (crossval_scatter)chosen->scatter, chosen->data, &data));
  TWS_TRY(crossval_draw_values(result, (tws_matern){1.25, 0.2, 1, 0.1, 1, 0}, &data));
  TWS_TRY(crossval_draw_points(result, IN_PLANE, count, &sites));
  if (chosen->rows)
    sites.points = tws_point_grid(chosen->rows, chosen->columns, 1 / (double)chosen->columns);
  TWS_TRY(crossval_allocate(result, values + CHOICES, (void **)&numbers));
  tws_prediction found = {numbers, numbers + count, .draws = numbers + 2 * count};
  TWS_TRY(tws_field_predict(result->context, &data, &fit, &sites, &options, &found));
  numbers[values + NEIGHBOURS] = (double)found.neighbours;
  numbers[values + DRAW_NEIGHBOURS] = (double)found.draw_neighbours;
  numbers[values + CAPPED] = (double)found.capped;
  numbers[values + TORUS_CELLS] = (double)(found.embedding.torus[1] * found.embedding.torus[2]);
  numbers[values + COVARIANCE_ERROR] = found.embedding.covariance_error;
  return crossval_keep(result, numbers, values + CHOICES);
}

crossval_case *crossval_add_predictions(crossval_case *next) {
  for (int32_t i = 0; i < TWS_LENGTH(prediction_cases); i++)
    next = crossval_add(
        next, prediction_cases[i].name,
        (crossval_case){.run = run_prediction, .variant = i, .size = prediction_cases[i].size});
  return next;
}
