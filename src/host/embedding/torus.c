// A torus errs in two ways. Along an axis shorter than twice the grid, far lags wrap round to near
// ones; that error is the correlation across the margin, and is known at once. And eigenvalues can
// be negative, which only a transform tells. Longer axes have room to fade the covariance out
// smoothly (Bachmayr, Graham, Nguyen and Scheichl, 2020), which makes far fewer of them so.
//
// The candidates are a sequence of growing tori, called the rungs of a ladder below. Negative
// eigenvalues belong to long waves, which a coarse grid shows too. So a coarse copy of each rung is
// tried first, and the full size only from the first rung whose copy passes.
#include "torus.h"

#include <stdio.h>

#include "kernels/math/sincos.h"

enum {
  BYTES_PER_CELL = 40, // two complex arrays and the amplitudes, in f64
  LONGEST_AXIS = 1 << 30
};

typedef struct {
  tws_call *call;
  const tws_grid_field *field;
  double tolerance;
  double tail_end; // in ranges: from here on, the correlation is within the tolerance
  bool even_fade;
} torus_search;

typedef struct {
  int64_t sizes[3];
} torus;

static double correlation_at(const tws_grid_field *field, double ranges) {
  const double shape = field->set.shape;
  const tws_matern_shape of = {shape, tws_factorial_rest(fmin(shape, 1e300))};
  return ranges < 1e-6 ? 1 : tws_exp(tws_matern_log_correlation(fmin(ranges, 200), of));
}

double tws_range_along(const tws_grid_field *field, int32_t axis) {
  const tws_matern *set = &field->set;
  if (axis == 0) return set->range / field->thickness;
  double sine, cosine;
  tws_sincos_turns(set->aniso_angle * TWS_TURNS_PER_RADIAN, &sine, &cosine);
  const double along = axis == 2 ? cosine : sine, aside = axis == 2 ? sine : cosine;
  // The points at a distance of one range form an ellipse. Along an axis, a grid of one line sees
  // the ellipse's chord, and a plane its whole width.
  if (field->sizes[3 - axis] == 1)
    return set->range / sqrt(along * along + aside * set->aniso_ratio * aside * set->aniso_ratio);
  return set->range * sqrt(along * along + aside / set->aniso_ratio * aside / set->aniso_ratio);
}

// The rounding error: of the correlations, the transform and the amplitudes together.
static double rounding_error(const tws_grid_field *field) {
  const double total = 1 + field->set.nugget / field->set.variance;
  return 2e-13 + total * (field->type == TWS_F64 ? 2e-15 : 5e-7);
}

static torus_search begin_search(tws_call *call, const tws_grid_field *field, double tolerance) {
  // A little of the tolerance is left for the eigenvalues.
  const double allowed = 0.95 * (tolerance - rounding_error(field));
  double near = 0, far = 200;
  for (int32_t i = 0; i < 24; i++) {
    const double middle = (near + far) / 2;
    *(correlation_at(field, middle) <= allowed ? &far : &near) = middle;
  }
  return (torus_search){call, field, tolerance, far, false};
}

static bool wraps(const tws_grid_field *field, torus of, int32_t axis) {
  return of.sizes[axis] < 2 * field->sizes[axis] - 1;
}

static double known_error(const tws_grid_field *field, torus of) {
  double wrapped = 0;
  for (int32_t axis = 0; axis < 3; axis++) {
    const double margin = (double)(of.sizes[axis] - field->sizes[axis] + 1);
    if (wraps(field, of, axis))
      wrapped = fmax(wrapped, correlation_at(field, margin / tws_range_along(field, axis)));
  }
  return wrapped + rounding_error(field);
}

// The room, in ranges, that a rung gives the covariance to fade in. It grows by about 5% a rung.
static double room_at(const torus_search *search, int64_t rung) {
  double shortest = 1e300;
  for (int32_t axis = 0; axis < 3; axis++)
    if (search->field->sizes[axis] > 1)
      shortest =
          fmin(shortest, (double)search->field->sizes[axis] / tws_range_along(search->field, axis));
  return 0.5 * shortest * (tws_exp(fmin(0.05 * (double)rung, 700)) - 1);
}

static torus torus_at(const torus_search *search, int64_t rung) {
  const double room = room_at(search, rung);
  torus found;
  for (int32_t axis = 0; axis < 3; axis++) {
    const double size = (double)search->field->sizes[axis],
                 range = tws_range_along(search->field, axis);
    const double least =
        fmin(2 * size - 1 + room * range, size - 1 + fmax(room, search->tail_end) * range);
    found.sizes[axis] =
        size == 1 ? 1 : tws_fft_length((int64_t)ceil(fmin(fmax(least, size), 1e15)));
  }
  // A transform needs two values.
  if (tws_cell_count(search->field->sizes) == 1) found.sizes[2] = 2;
  return found;
}

// With this much room only rounding is left, and that does not shrink.
static bool is_past_hope(const torus_search *search, int64_t rung) {
  return room_at(search, rung) > 4 * search->tail_end + 10;
}

static int64_t next_rung(const torus_search *search, int64_t rung) {
  const torus own = torus_at(search, rung);
  for (torus next = own; !is_past_hope(search, rung) && memcmp(&next, &own, sizeof own) == 0;)
    next = torus_at(search, ++rung);
  return rung;
}

static double cells_of(torus of) {
  return (double)of.sizes[0] * (double)of.sizes[1] * (double)of.sizes[2];
}

// The smoother the field, the smoother and the later the best fade; these were found by trial.
// An even fade, whose two lags' weights add up to 1, is better for a range far beyond the grid.
static tws_torus_axis faded_axis(const torus_search *search, int64_t size, double flat) {
  static const struct {
    double shape;
    int64_t alpha, beta, even;
  } fades[] = {{0.6, 3, 3, 2}, {3, 6, 4, 4}, {8, 8, 4, 6}, {50, 8, 3, 6}, {HUGE_VAL, 12, 1, 6}};
  int32_t row = 0;
  while (search->field->set.shape > fades[row].shape)
    row++;
  return (tws_torus_axis){size,
                          1,
                          flat,
                          1 / ((double)size - 2 * flat),
                          search->even_fade ? fades[row].even : fades[row].alpha,
                          search->even_fade ? fades[row].even : fades[row].beta};
}

// Describes the torus, or a copy of at most `limit` cells along each axis.
static void describe(const torus_search *search, torus of, int64_t limit, tws_torus_axis axes[3]) {
  const tws_grid_field *field = search->field;
  for (int32_t axis = 0; axis < 3; axis++) {
    const int64_t last = field->sizes[axis] - 1;
    int64_t period = of.sizes[axis];
    // The middle of a long axis holds nothing, so a copy leaves it out.
    if (period > limit && wraps(field, of, axis)) period = tws_fft_length(2 * (period - last));
    const int64_t size = tws_imin(period, limit);
    const double step = (double)period / (double)size;
    // An axis that wraps takes the nearer of a cell's two lags, or half of each.
    axes[axis] = wraps(field, of, axis)
                     ? (tws_torus_axis){size, 1, (double)size / 2 - 0.25, 2, 1, 1}
                     : faded_axis(search, size, (double)last / step);
    axes[axis].step = step * (axis == 0 ? field->thickness : 1);
  }
}

static tws_status coarse_copy_passes(const torus_search *search, int64_t rung, bool *passes) {
  static const int64_t limits[] = {8192, 8192, 256, 60}; // by the number of axes
  const int64_t *sizes = search->field->sizes;
  const torus own = torus_at(search, rung);
  tws_torus_axis axes[3];
  double clipped;
  describe(search, own, limits[(sizes[0] > 1) + (sizes[1] > 1) + (sizes[2] > 1)], axes);
  TWS_TRY(tws_spectrum(search->call, search->field, axes, (tws_address){0}, &clipped));
  *passes = known_error(search->field, own) + clipped <= search->tolerance;
  return TWS_OK;
}

// The lowest rung whose coarse copy passes, by doubling and then bisection; or -1.
static tws_status lowest_rung(const torus_search *search, int64_t *rung) {
  int64_t failed = -1;
  bool passes = false;
  for (*rung = 0; search->tolerance > rounding_error(search->field); *rung = 2 * *rung + 4) {
    TWS_TRY(coarse_copy_passes(search, *rung, &passes));
    if (passes || is_past_hope(search, *rung)) break;
    failed = *rung;
  }
  if (!passes) *rung = -1;
  while (*rung - failed > 1) {
    const int64_t middle = (failed + *rung) / 2;
    TWS_TRY(coarse_copy_passes(search, middle, &passes));
    *(passes ? rung : &failed) = middle;
  }
  return TWS_OK;
}

// Also settles which fade to use.
static tws_status first_rung(torus_search *search, int64_t *rung) {
  torus_search even = *search;
  int64_t other = -1;
  even.even_fade = true;
  TWS_TRY(lowest_rung(search, rung));
  if (*rung != 0) TWS_TRY(lowest_rung(&even, &other));
  search->even_fade = other >= 0 && (*rung < 0 || other < *rung);
  if (search->even_fade) *rung = other;
  return TWS_OK;
}

tws_status tws_torus_estimate(tws_call *call, const tws_grid_field *field, double tolerance,
                              double *cells) {
  torus_search search = begin_search(call, field, tolerance);
  int64_t rung;
  TWS_TRY(first_rung(&search, &rung));
  *cells = rung < 0 ? HUGE_VAL : cells_of(torus_at(&search, rung));
  return TWS_OK;
}

// A device without fp64 leaves the spectrum to the host, so both must have room.
static double max_cells(const tws_call *call) {
  const tws_device_info *device = &call->backend->info;
  const int64_t memory =
      device->has_f64 ? device->memory : tws_imin(device->memory, call->context->host->info.memory);
  return fmin(fmin(0.8 * (double)memory / BYTES_PER_CELL, (double)device->largest_buffer / 8),
              2.0 * LONGEST_AXIS - 1);
}

static const char *torus_text(torus of, char text[64]) {
  int length = 0;
  for (int32_t axis = 0; axis < 3; axis++)
    if (length > 0 || axis == 2 || of.sizes[axis] > 1)
      length += snprintf(text + length, (size_t)(64 - length), "%s%" PRId64, length ? " x " : "",
                         of.sizes[axis]);
  return text;
}

enum { ADVICE_SIZE = 128 };

// Names the least power of ten, above the tolerance, whose torus has at most so many cells.
static tws_status advise(const torus_search *search, double limit, char advice[ADVICE_SIZE]) {
  snprintf(advice, ADVICE_SIZE,
           "use fewer and larger cells, or `method` cholesky with `neighbours` 30");
  for (int32_t power = 12; power > 0; power--) {
    const double tolerance = pow(10, -power);
    double cells = HUGE_VAL;
    if (tolerance > 1.01 * search->tolerance)
      TWS_TRY(tws_torus_estimate(search->call, search->field, tolerance, &cells));
    if (cells > limit) continue;
    snprintf(advice, ADVICE_SIZE,
             "a `tolerance` of %g would serve, and so would `method` cholesky with `neighbours` 30",
             tolerance);
    break;
  }
  return TWS_OK;
}

static tws_status refuse_size(const torus_search *search, torus of) {
  const tws_device_info *device = &search->call->backend->info;
  char text[64], advice[ADVICE_SIZE];
  // A full torus can need a rung more than its coarse copy, so the advice leaves some room.
  TWS_TRY(advise(search, max_cells(search->call) / 1.3, advice));
  return TWS_FAIL(
      TWS_ERROR_MEMORY,
      "a `tolerance` of %g needs a torus of %s cells, and %.4g GB of memory; %s has room "
      "for %.3g cells; %s",
      search->tolerance, torus_text(of, text), cells_of(of) * BYTES_PER_CELL / 1e9, device->backend,
      max_cells(search->call), advice);
}

static tws_status refuse_tolerance(const torus_search *search) {
  char advice[ADVICE_SIZE];
  TWS_TRY(advise(search, max_cells(search->call) / 1.3, advice));
  return TWS_FAIL(TWS_ERROR_ARGUMENT,
                  "a `tolerance` of %g cannot be met: rounding in %s is larger; %s",
                  search->tolerance, tws_type_name(search->field->type), advice);
}

// The amplitudes become the outer call's if the torus passes.
static tws_status try_torus(const torus_search *search, torus of, tws_embedding_info *info,
                            tws_address *amplitudes) {
  if (cells_of(of) > max_cells(search->call)) return refuse_size(search, of);
  tws_torus_axis axes[3];
  tws_call call;
  double clipped = HUGE_VAL;
  describe(search, of, INT64_MAX, axes);
  tws_call_nest(search->call, &call);
  tws_status status =
      tws_call_buffer(&call, cells_of(of) * (double)tws_type_size(search->field->type), amplitudes);
  if (status == TWS_OK) status = tws_spectrum(&call, search->field, axes, *amplitudes, &clipped);
  *info = (tws_embedding_info){{of.sizes[0], of.sizes[1], of.sizes[2]},
                               .covariance_error = known_error(search->field, of) + clipped};
  if (info->covariance_error <= search->tolerance) tws_call_keep(&call, &search->call->resources);
  return tws_call_end(&call, status);
}

static tws_status take_wanted(torus_search *search, torus wanted, tws_embedding_info *info,
                              tws_address *amplitudes) {
  char text[64];
  for (int32_t axis = 0; axis < 3; axis++)
    TWS_REQUIRE(
        wanted.sizes[axis] >= search->field->sizes[axis] &&
            tws_fft_length(wanted.sizes[axis]) == wanted.sizes[axis] && cells_of(wanted) > 1,
        "torus[%d] is %" PRId64 "; it must be a product of 2, 3 and 5, and at least %" PRId64, axis,
        wanted.sizes[axis], search->field->sizes[axis]);
  TWS_TRY(try_torus(search, wanted, info, amplitudes));
  search->even_fade = true;
  if (info->covariance_error > search->tolerance)
    TWS_TRY(try_torus(search, wanted, info, amplitudes));
  TWS_REQUIRE(info->covariance_error <= search->tolerance,
              "on a torus of %s cells the error is %.3g, above the tolerance of %g",
              torus_text(wanted, text), info->covariance_error, search->tolerance);
  return TWS_OK;
}

tws_status tws_torus_choose(tws_call *call, const tws_grid_field *field, double tolerance,
                            const int64_t wanted[3], tws_embedding_info *info,
                            tws_address *amplitudes) {
  torus_search search = begin_search(call, field, tolerance);
  if (wanted[0] || wanted[1] || wanted[2])
    return take_wanted(&search, (torus){{wanted[0], wanted[1], wanted[2]}}, info, amplitudes);
  int64_t rung;
  TWS_TRY(first_rung(&search, &rung));
  // A trial at full size is slow, so the steps between them grow.
  for (int64_t trials = 0; rung >= 0; trials++) {
    TWS_TRY(try_torus(&search, torus_at(&search, rung), info, amplitudes));
    if (info->covariance_error <= tolerance) return TWS_OK;
    if (is_past_hope(&search, rung)) break;
    for (int64_t step = 0; step <= trials / 2; step++)
      rung = next_rung(&search, rung);
  }
  return refuse_tolerance(&search);
}
