#include "refusals.h"

#include "estimate.h"

enum { BYTES_PER_CELL = 40 }; // two complex arrays and the amplitudes, in f64

// A device without fp64 leaves the spectrum to the host, so then both must have room.
static double max_cells(const tws_call *call) {
  const tws_device_info *device = &call->backend->info;
  const int64_t memory =
      device->has_f64 ? device->memory : tws_imin(device->memory, call->context->host->info.memory);
  return fmin(fmin(0.8 * (double)memory / BYTES_PER_CELL, (double)device->largest_buffer / 8),
              INT32_MAX);
}

// Such as "300 x 400". Leading axes of one cell are left out.
static const char *torus_text(tws_torus torus, char text[64]) {
  int length = 0;
  for (int32_t axis = 0; axis < 3; axis++)
    if (length > 0 || axis == 2 || torus.sizes[axis] > 1)
      length += snprintf(text + length, (size_t)(64 - length), "%s%" PRId64, length ? " x " : "",
                         torus.sizes[axis]);
  return text;
}

// Finds the least power of ten, above the tolerance, whose torus fits in memory; or gives NaN.
static tws_status find_usable_tolerance(tws_call *call, const tws_candidate_tori *candidates,
                                        double *usable) {
  for (int64_t inverse = 1000000000000; inverse > 1; inverse /= 10) {
    double cells = HUGE_VAL;
    *usable = 1 / (double)inverse;
    if (*usable > 1.01 * candidates->tolerance)
      TWS_TRY(tws_torus_estimate(call, candidates->field, *usable, &cells));
    // A torus can turn out a little larger than its estimate, so the advice leaves some room.
    if (cells <= max_cells(call) / 1.3) return TWS_OK;
  }
  *usable = (double)NAN;
  return TWS_OK;
}

static const char *advice_for(double usable, char text[TWS_TEXT_SIZE]) {
  if (isnan(usable)) return "use fewer and larger cells, or `method` cholesky with `neighbours` 30";
  return tws_format_text(
      text, "a `tolerance` of %g would serve, and so would `method` cholesky with `neighbours` 30",
      usable);
}

tws_status tws_torus_check_size(tws_call *call, const tws_candidate_tori *candidates,
                                tws_torus torus) {
  const double cells = tws_torus_cells(torus);
  char sizes[64], advice[TWS_TEXT_SIZE];
  double usable;
  if (cells <= max_cells(call)) return TWS_OK;
  TWS_TRY(find_usable_tolerance(call, candidates, &usable));
  return TWS_REFUSE(
      TWS_ERROR_MEMORY, TORUS_TOO_LARGE,
      TWS_TEXT("a `tolerance` of %g needs a torus of %s cells, and %.4g GB of memory; "
               "%s has room for %.3g cells",
               candidates->tolerance, torus_text(torus, sizes), cells * BYTES_PER_CELL / 1e9,
               call->backend->info.backend, max_cells(call)),
      advice_for(usable, advice), {"cells", cells}, {"tolerance", usable});
}

tws_status tws_refuse_tolerance(tws_call *call, const tws_candidate_tori *candidates) {
  char advice[TWS_TEXT_SIZE];
  double usable;
  TWS_TRY(find_usable_tolerance(call, candidates, &usable));
  return TWS_REFUSE(TWS_ERROR_ARGUMENT, TOLERANCE_TOO_SMALL,
                    TWS_TEXT("a `tolerance` of %g cannot be met: rounding in %s is larger",
                             candidates->tolerance, tws_type_name(candidates->field->type)),
                    advice_for(usable, advice), {"tolerance", usable});
}

tws_status tws_refuse_torus(tws_torus torus, double error, double tolerance) {
  char sizes[64];
  return TWS_FAIL(TWS_ERROR_ARGUMENT,
                  "on a torus of %s cells the error is %.3g, above the tolerance of %g",
                  torus_text(torus, sizes), error, tolerance);
}
