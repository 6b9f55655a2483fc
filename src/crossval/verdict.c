#include "verdict.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

TWS_PRINTF_LIKE(3)
static tws_status decide(crossval_verdict *verdict, const char *status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(verdict->detail, sizeof verdict->detail, format, arguments);
  va_end(arguments);
  verdict->status = status;
  verdict->failed = strcmp(status, "ok") != 0 && strcmp(status, "skipped") != 0;
  return TWS_OK;
}

static double real_at(tws_type type, const void *values, int64_t index) {
  return type == TWS_F64 ? ((const double *)values)[index] : (double)((const float *)values)[index];
}

// The largest difference, beside the largest value. A NaN anywhere makes it NaN.
static tws_status error_between(const tws_array *reference, const tws_array *other, int64_t count,
                                double *error) {
  const tws_type type = tws_array_shape(reference).type;
  double *both = malloc(2 * (size_t)count * sizeof *both), largest = 0, size = 0;
  if (!both) return TWS_FAIL(TWS_ERROR_MEMORY, "cannot allocate %" PRId64 " values", 2 * count);
  tws_status status = tws_array_read(reference, both);
  if (status == TWS_OK) status = tws_array_read(other, both + count);
  for (int64_t i = 0; status == TWS_OK && i < count && !isnan(largest); i++) {
    const double value = real_at(type, both, i),
                 apart = fabs(value - real_at(type, both + count, i));
    largest = isnan(apart) ? apart : fmax(largest, apart);
    size = fmax(size, fabs(value));
  }
  free(both);
  *error = largest / size;
  return status;
}

static tws_status first_moved_apart(const crossval_result *a, const crossval_result *b,
                                    int64_t *stream) {
  tws_state states[2][CROSSVAL_STREAMS];
  TWS_TRY(tws_streams_read(a->streams, states[0]));
  TWS_TRY(tws_streams_read(b->streams, states[1]));
  for (int64_t i = CROSSVAL_STREAMS - 1; i >= 0; i--)
    if (memcmp(&states[0][i], &states[1][i], sizeof(tws_state)) != 0) *stream = i;
  return TWS_OK;
}

static tws_status judge(const crossval_case *spec, const crossval_result *reference,
                        const crossval_result *other, crossval_verdict *verdict) {
  tws_comparison found;
  verdict->compared = true;
  TWS_TRY(tws_array_compare(reference->output, other->output, &found));
  if (spec->bound == 0 && found.mismatches) {
    char source[48] = "";
    verdict->difference = found;
    verdict->stream = crossval_stream_of(spec, found.first);
    if (verdict->stream >= 0)
      snprintf(source, sizeof source, ", from stream %" PRId64, verdict->stream);
    return decide(verdict, "mismatch",
                  "%" PRId64 " of %" PRId64 " differ; first is element %" PRId64
                  "%s: %.17g on the CPU, %.17g on the device, %" PRIu64 " ulps apart",
                  found.mismatches, found.count, found.first, source, found.first_a, found.first_b,
                  found.first_ulps);
  }
  TWS_TRY(first_moved_apart(reference, other, &verdict->stream));
  if (verdict->stream >= 0)
    return decide(verdict, "mismatch", "stream %" PRId64 " ends in another state", verdict->stream);
  if (spec->bound == 0)
    return decide(verdict, "ok", "%" PRId64 " values and the final states are equal", found.count);
  verdict->has_error = true;
  TWS_TRY(error_between(reference->output, other->output, found.count, &verdict->error));
  return decide(verdict, verdict->error <= spec->bound ? "ok" : "mismatch",
                "error %.2g, bound %.2g", verdict->error, spec->bound);
}

static tws_status check_exact_run(const crossval_case *spec, const crossval_result *reference,
                                  tws_context *context, crossval_verdict *verdict) {
  crossval_case exact = *spec;
  crossval_result other;
  exact.bound = 0;
  const tws_status ran = crossval_run(&exact, context, &other);
  const tws_status status = ran == TWS_OK ? judge(spec, reference, &other, verdict)
                            : ran == TWS_ERROR_UNAVAILABLE
                                ? decide(verdict, "skipped", "the device has no fp64")
                                : decide(verdict, "error", "%s", tws_error_message());
  crossval_release(&other);
  return status;
}

static tws_status check(const crossval_case *spec, const crossval_result *reference,
                        tws_context *device, bool quick, crossval_verdict *verdict) {
  uint64_t digest, known;
  TWS_TRY(crossval_digest(reference, &digest));
  verdict->compared = !device && spec->bound == 0;
  if (spec->bound == 0 && !(crossval_known_digest(spec->name, &known) && known == digest))
    return decide(verdict, "mismatch", "the CPU itself does not give the known answer");
  if (device && quick && !spec->quick)
    return decide(verdict, "skipped", "`quick` leaves it to the CPU's check");
  if (!device && spec->bound == 0) return decide(verdict, "ok", "the known answer");
  // With no device, LAPACK is still held to our own kernels.
  return check_exact_run(spec, reference, device ? device : reference->context, verdict);
}

tws_status crossval_check(const crossval_case *spec, tws_context *cpu, tws_context *device,
                          bool quick, crossval_verdict *verdict) {
  crossval_result reference;
  *verdict = (crossval_verdict){.stream = -1};
  tws_status status = crossval_run(spec, cpu, &reference);
  if (status == TWS_OK) status = check(spec, &reference, device, quick, verdict);
  crossval_release(&reference);
  return status;
}
