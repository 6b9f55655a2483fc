#include "torus.h"

// The rounding error has a fixed part, from the correlations, and a part that grows with the
// nugget.
#define CORRELATION_ROUNDING 2e-13
#define TRANSFORM_ROUNDING_F64 2e-15
#define TRANSFORM_ROUNDING_F32 5e-7

// The share of the tolerance that wrapping may take. The rest is left for negative eigenvalues.
#define WRAPPING_SHARE 0.95

// Candidate k leaves room for a taper of FIRST_ROOM * (exp(GROWTH * k) - 1) times the grid's
// length.
#define FIRST_ROOM 0.5
#define GROWTH 0.05

double tws_rounding_error(const tws_grid_field *field) {
  const double total = 1 + field->set.nugget / field->set.variance;
  return CORRELATION_ROUNDING +
         total * (field->type == TWS_F64 ? TRANSFORM_ROUNDING_F64 : TRANSFORM_ROUNDING_F32);
}

tws_candidate_tori tws_candidates_for(const tws_grid_field *field, double tolerance) {
  const double allowed = WRAPPING_SHARE * (tolerance - tws_rounding_error(field));
  double near = 0, far = 200;
  for (int32_t bisection = 0; bisection < 24; bisection++) {
    const double middle = (near + far) / 2;
    *(tws_correlation_at(field, middle) <= allowed ? &far : &near) = middle;
  }
  return (tws_candidate_tori){field, tolerance, far, false};
}

// Whether an axis is shorter than that of the minimal embedding, which holds each lag of the grid
// once.
static bool wraps(const tws_grid_field *field, tws_torus torus, int32_t axis) {
  return torus.sizes[axis] < 2 * field->sizes[axis] - 1;
}

double tws_known_error(const tws_grid_field *field, tws_torus torus) {
  double wrapped = 0;
  for (int32_t axis = 0; axis < 3; axis++) {
    const double margin = (double)(torus.sizes[axis] - field->sizes[axis] + 1);
    if (wraps(field, torus, axis))
      wrapped = fmax(wrapped, tws_correlation_at(field, margin / tws_range_along(field, axis)));
  }
  return wrapped + tws_rounding_error(field);
}

// The room, in ranges, that a candidate leaves for the taper.
static double taper_room(const tws_grid_field *field, int64_t number) {
  double shortest = 1e300; // of the grid's sides, in ranges
  for (int32_t axis = 0; axis < 3; axis++)
    if (field->sizes[axis] > 1)
      shortest = fmin(shortest, (double)field->sizes[axis] / tws_range_along(field, axis));
  return FIRST_ROOM * shortest * (tws_exp(fmin(GROWTH * (double)number, 700)) - 1);
}

tws_torus tws_candidate_torus(const tws_candidate_tori *candidates, int64_t number) {
  const tws_grid_field *field = candidates->field;
  const double room = taper_room(field, number);
  tws_torus torus;
  for (int32_t axis = 0; axis < 3; axis++) {
    const double size = (double)field->sizes[axis], range = tws_range_along(field, axis);
    // An axis takes the shorter of two lengths. `tapered` is twice the grid, plus room for the
    // taper. `wrapped` is the grid, plus the distance at which the correlation falls below the
    // tolerance.
    const double tapered = 2 * size - 1 + room * range,
                 wrapped = size - 1 + fmax(room, candidates->tail_start) * range;
    torus.sizes[axis] =
        size == 1 ? 1
                  : tws_fft_length((int64_t)ceil(fmin(fmax(fmin(tapered, wrapped), size), 1e15)));
  }
  // A transform needs at least two values.
  if (tws_cell_count(field->sizes) == 1) torus.sizes[2] = 2;
  return torus;
}

bool tws_is_last_candidate(const tws_candidate_tori *candidates, int64_t number) {
  return taper_room(candidates->field, number) > 4 * candidates->tail_start + 10;
}

int64_t tws_next_candidate(const tws_candidate_tori *candidates, int64_t number) {
  const tws_torus torus = tws_candidate_torus(candidates, number);
  tws_torus next = torus;
  while (!tws_is_last_candidate(candidates, number) && memcmp(&next, &torus, sizeof torus) == 0)
    next = tws_candidate_torus(candidates, ++number);
  return number;
}

// A taper is the upper tail of a beta distribution. A smoother field needs a smoother and a later
// taper. Each row serves the shapes up to its own; the parameters were found by trial.
static const struct {
  double shape;
  int64_t alpha, beta, symmetric;
} tapers[] = {{0.6, 3, 3, 2}, {3, 6, 4, 4}, {8, 8, 4, 6}, {50, 8, 3, 6}, {HUGE_VAL, 12, 1, 6}};

// Lags up to `flat` keep their full weight.
static tws_torus_axis tapered_axis(const tws_candidate_tori *candidates, int64_t size,
                                   double flat) {
  int32_t row = 0;
  while (candidates->field->set.shape > tapers[row].shape)
    row++;
  return (tws_torus_axis){size,
                          1,
                          flat,
                          1 / ((double)size - 2 * flat),
                          candidates->symmetric_taper ? tapers[row].symmetric : tapers[row].alpha,
                          candidates->symmetric_taper ? tapers[row].symmetric : tapers[row].beta};
}

void tws_torus_axes(const tws_candidate_tori *candidates, tws_torus torus, int64_t max_size,
                    tws_torus_axis axes[3]) {
  const tws_grid_field *field = candidates->field;
  for (int32_t axis = 0; axis < 3; axis++) {
    const int64_t longest_lag = field->sizes[axis] - 1;
    int64_t period = torus.sizes[axis];
    // On a long axis that wraps, the correlations at the middle lags are negligible. A coarse copy
    // leaves those lags out.
    if (period > max_size && wraps(field, torus, axis))
      period = tws_fft_length(2 * (period - longest_lag));
    const int64_t size = tws_imin(period, max_size);
    const double step = (double)period / (double)size;
    // On an axis that wraps, a cell takes the nearer of its two lags, or half of each if they tie.
    axes[axis] = wraps(field, torus, axis)
                     ? (tws_torus_axis){size, 1, (double)size / 2 - 0.25, 2, 1, 1}
                     : tapered_axis(candidates, size, (double)longest_lag / step);
    axes[axis].step = step * (axis == 0 ? field->thickness : 1);
  }
}
