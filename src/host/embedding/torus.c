// A torus errs in two ways. Along an axis shorter than twice the grid, far lags wrap round to near
// ones; that error is the correlation across the margin, and is known at once. And eigenvalues can
// be negative, which only a transform tells. Longer axes have room to fade the covariance out
// smoothly (Bachmayr, Graham, Nguyen and Scheichl, 2020), which makes far fewer of them so.
//
// The candidates form a ladder of growing tori. Negative eigenvalues belong to long waves, so a
// coarse copy of each is tried first, and the full size only from the first rung that passes.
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
} search;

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
  // The cells at one range form an ellipse. A line of cells cuts it; a plane holds all its width.
  if (field->sizes[3 - axis] == 1)
    return set->range / sqrt(along * along + aside * set->aniso_ratio * aside * set->aniso_ratio);
  return set->range * sqrt(along * along + aside / set->aniso_ratio * aside / set->aniso_ratio);
}

// Of the correlations themselves, the transform, and the amplitudes.
static double rounding_error(const tws_grid_field *field) {
  const double total = 1 + field->set.nugget / field->set.variance;
  return 2e-13 + total * (field->type == TWS_F64 ? 2e-15 : 5e-7);
}

static search begin_search(tws_call *call, const tws_grid_field *field, double tolerance) {
  // A little of the tolerance is left for the eigenvalues.
  const double allowed = 0.95 * (tolerance - rounding_error(field));
  double near = 0, far = 200;
  for (int32_t i = 0; i < 24; i++) {
    const double middle = (near + far) / 2;
    *(correlation_at(field, middle) <= allowed ? &far : &near) = middle;
  }
  return (search){call, field, tolerance, far, false};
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
static double room_at(const search *work, int64_t rung) {
  double shortest = 1e300;
  for (int32_t axis = 0; axis < 3; axis++)
    if (work->field->sizes[axis] > 1)
      shortest =
          fmin(shortest, (double)work->field->sizes[axis] / tws_range_along(work->field, axis));
  return 0.5 * shortest * (tws_exp(fmin(0.05 * (double)rung, 700)) - 1);
}

static torus torus_at(const search *work, int64_t rung) {
  const double room = room_at(work, rung);
  torus found;
  for (int32_t axis = 0; axis < 3; axis++) {
    const double size = (double)work->field->sizes[axis],
                 range = tws_range_along(work->field, axis);
    const double least =
        fmin(2 * size - 1 + room * range, size - 1 + fmax(room, work->tail_end) * range);
    found.sizes[axis] =
        size == 1 ? 1 : tws_fft_length((int64_t)ceil(fmin(fmax(least, size), 1e15)));
  }
  // A transform needs two values.
  if (tws_cell_count(work->field->sizes) == 1) found.sizes[2] = 2;
  return found;
}

// With this much room only rounding is left, and that does not shrink.
static bool is_past_hope(const search *work, int64_t rung) {
  return room_at(work, rung) > 4 * work->tail_end + 10;
}

static int64_t next_rung(const search *work, int64_t rung) {
  const torus own = torus_at(work, rung);
  for (torus next = own; !is_past_hope(work, rung) && memcmp(&next, &own, sizeof own) == 0;)
    next = torus_at(work, ++rung);
  return rung;
}

static double cells_of(torus of) {
  return (double)of.sizes[0] * (double)of.sizes[1] * (double)of.sizes[2];
}

// The smoother the field, the smoother and the later the best fade; these were found by trial.
// An even fade, whose two lags' weights add up to 1, is better for a range far beyond the grid.
static tws_torus_axis faded_axis(const search *work, int64_t size, double flat) {
  static const struct {
    double shape;
    int64_t alpha, beta, even;
  } fades[] = {{0.6, 3, 3, 2}, {3, 6, 4, 4}, {8, 8, 4, 6}, {50, 8, 3, 6}, {HUGE_VAL, 12, 1, 6}};
  int32_t row = 0;
  while (work->field->set.shape > fades[row].shape)
    row++;
  return (tws_torus_axis){size,
                          1,
                          flat,
                          1 / ((double)size - 2 * flat),
                          work->even_fade ? fades[row].even : fades[row].alpha,
                          work->even_fade ? fades[row].even : fades[row].beta};
}

// Describes the torus, or a copy of at most `limit` cells along each axis.
static void describe(const search *work, torus of, int64_t limit, tws_torus_axis axes[3]) {
  const tws_grid_field *field = work->field;
  for (int32_t axis = 0; axis < 3; axis++) {
    const int64_t last = field->sizes[axis] - 1;
    int64_t period = of.sizes[axis];
    // The middle of a long axis holds nothing, so a copy leaves it out.
    if (period > limit && wraps(field, of, axis)) period = tws_fft_length(2 * (period - last));
    const int64_t size = tws_least(period, limit);
    const double step = (double)period / (double)size;
    // An axis that wraps takes the nearer of a cell's two lags, or half of each.
    axes[axis] = wraps(field, of, axis)
                     ? (tws_torus_axis){size, 1, (double)size / 2 - 0.25, 2, 1, 1}
                     : faded_axis(work, size, (double)last / step);
    axes[axis].step = step * (axis == 0 ? field->thickness : 1);
  }
}

static tws_status coarse_copy_passes(const search *work, int64_t rung, bool *passes) {
  static const int64_t limits[] = {8192, 8192, 256, 60}; // by the number of axes
  const int64_t *sizes = work->field->sizes;
  const torus own = torus_at(work, rung);
  tws_torus_axis axes[3];
  double clipped;
  describe(work, own, limits[(sizes[0] > 1) + (sizes[1] > 1) + (sizes[2] > 1)], axes);
  TWS_TRY(tws_spectrum(work->call, work->field, axes, (tws_address){0}, &clipped));
  *passes = known_error(work->field, own) + clipped <= work->tolerance;
  return TWS_OK;
}

// The lowest rung whose coarse copy passes, by doubling and then bisection; or -1.
static tws_status lowest_rung(const search *work, int64_t *rung) {
  int64_t failed = -1;
  bool passes = false;
  for (*rung = 0; work->tolerance > rounding_error(work->field); *rung = 2 * *rung + 4) {
    TWS_TRY(coarse_copy_passes(work, *rung, &passes));
    if (passes || is_past_hope(work, *rung)) break;
    failed = *rung;
  }
  if (!passes) *rung = -1;
  while (*rung - failed > 1) {
    const int64_t middle = (failed + *rung) / 2;
    TWS_TRY(coarse_copy_passes(work, middle, &passes));
    *(passes ? rung : &failed) = middle;
  }
  return TWS_OK;
}

// Also settles which fade to use.
static tws_status first_rung(search *work, int64_t *rung) {
  search even = *work;
  int64_t other = -1;
  even.even_fade = true;
  TWS_TRY(lowest_rung(work, rung));
  if (*rung != 0) TWS_TRY(lowest_rung(&even, &other));
  work->even_fade = other >= 0 && (*rung < 0 || other < *rung);
  if (work->even_fade) *rung = other;
  return TWS_OK;
}

tws_status tws_torus_estimate(tws_call *call, const tws_grid_field *field, double tolerance,
                              double *cells) {
  search work = begin_search(call, field, tolerance);
  int64_t rung;
  TWS_TRY(first_rung(&work, &rung));
  *cells = rung < 0 ? HUGE_VAL : cells_of(torus_at(&work, rung));
  return TWS_OK;
}

// A device without fp64 leaves the spectrum to the host, so both must have room.
static double most_cells(const tws_call *call) {
  const tws_device_info *device = &call->backend->info;
  const int64_t memory = device->has_f64
                             ? device->memory
                             : tws_least(device->memory, call->context->host->info.memory);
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

// Names the least power of ten, above the tolerance, whose torus has at most so many cells.
static tws_status advise(const search *work, double limit, char advice[96]) {
  snprintf(advice, 96, "use fewer and larger cells, or nearest neighbours");
  for (int32_t power = 12; power > 0; power--) {
    const double tolerance = pow(10, -power);
    double cells = HUGE_VAL;
    if (tolerance > 1.01 * work->tolerance)
      TWS_TRY(tws_torus_estimate(work->call, work->field, tolerance, &cells));
    if (cells > limit) continue;
    snprintf(advice, 96, "a tolerance of %g would serve, and so would nearest neighbours",
             tolerance);
    break;
  }
  return TWS_OK;
}

static tws_status refuse_size(const search *work, torus of) {
  const tws_device_info *device = &work->call->backend->info;
  char text[64], advice[96];
  // A full torus can need a rung more than its coarse copy, so the advice leaves some room.
  TWS_TRY(advise(work, most_cells(work->call) / 1.3, advice));
  return TWS_FAIL(TWS_ERROR_MEMORY,
                  "a tolerance of %g needs a torus of %s cells, and %.4g GB of memory; %s has room "
                  "for %.3g cells; %s",
                  work->tolerance, torus_text(of, text), cells_of(of) * BYTES_PER_CELL / 1e9,
                  device->backend, most_cells(work->call), advice);
}

static tws_status refuse_tolerance(const search *work) {
  char advice[96];
  TWS_TRY(advise(work, most_cells(work->call) / 1.3, advice));
  return TWS_FAIL(TWS_ERROR_ARGUMENT,
                  "a tolerance of %g cannot be met: rounding in %s is larger; %s", work->tolerance,
                  tws_type_name(work->field->type), advice);
}

// The amplitudes become the outer call's if the torus passes.
static tws_status try_torus(const search *work, torus of, tws_embedding_info *info,
                            tws_address *amplitudes) {
  if (cells_of(of) > most_cells(work->call)) return refuse_size(work, of);
  tws_torus_axis axes[3];
  tws_call call;
  double clipped = HUGE_VAL;
  describe(work, of, INT64_MAX, axes);
  tws_call_nest(work->call, &call);
  tws_status status =
      tws_call_buffer(&call, cells_of(of) * (double)tws_type_size(work->field->type), amplitudes);
  if (status == TWS_OK) status = tws_spectrum(&call, work->field, axes, *amplitudes, &clipped);
  *info = (tws_embedding_info){{of.sizes[0], of.sizes[1], of.sizes[2]},
                               .covariance_error = known_error(work->field, of) + clipped};
  if (info->covariance_error <= work->tolerance) tws_call_keep(&call, &work->call->resources);
  return tws_call_end(&call, status);
}

static tws_status take_wanted(search *work, torus wanted, tws_embedding_info *info,
                              tws_address *amplitudes) {
  char text[64];
  for (int32_t axis = 0; axis < 3; axis++)
    TWS_REQUIRE(
        wanted.sizes[axis] >= work->field->sizes[axis] &&
            tws_fft_length(wanted.sizes[axis]) == wanted.sizes[axis] && cells_of(wanted) > 1,
        "torus[%d] is %" PRId64 "; it must be a product of 2, 3 and 5, and at least %" PRId64, axis,
        wanted.sizes[axis], work->field->sizes[axis]);
  TWS_TRY(try_torus(work, wanted, info, amplitudes));
  work->even_fade = true;
  if (info->covariance_error > work->tolerance) TWS_TRY(try_torus(work, wanted, info, amplitudes));
  TWS_REQUIRE(info->covariance_error <= work->tolerance,
              "on a torus of %s cells the error is %.3g, above the tolerance of %g",
              torus_text(wanted, text), info->covariance_error, work->tolerance);
  return TWS_OK;
}

tws_status tws_torus_choose(tws_call *call, const tws_grid_field *field, double tolerance,
                            const int64_t wanted[3], tws_embedding_info *info,
                            tws_address *amplitudes) {
  search work = begin_search(call, field, tolerance);
  if (wanted[0] || wanted[1] || wanted[2])
    return take_wanted(&work, (torus){{wanted[0], wanted[1], wanted[2]}}, info, amplitudes);
  int64_t rung;
  TWS_TRY(first_rung(&work, &rung));
  // Full trials are dear, so the steps between them grow.
  for (int64_t trials = 0; rung >= 0; trials++) {
    TWS_TRY(try_torus(&work, torus_at(&work, rung), info, amplitudes));
    if (info->covariance_error <= tolerance) return TWS_OK;
    if (is_past_hope(&work, rung)) break;
    for (int64_t step = 0; step <= trials / 2; step++)
      rung = next_rung(&work, rung);
  }
  return refuse_tolerance(&work);
}
