#include "search.h"

#include "estimate.h"
#include "refusals.h"

// Computes a torus's spectrum at full size, and its error. The amplitudes' memory is kept only if
// the error is within the tolerance.
static tws_status try_torus(tws_call *call, const tws_candidate_tori *candidates, tws_torus torus,
                            tws_embedding_info *info, tws_address *amplitudes) {
  const tws_grid_field *field = candidates->field;
  tws_torus_axis axes[3];
  tws_call trial;
  double clipped = HUGE_VAL;
  TWS_TRY(tws_torus_check_size(call, candidates, torus));
  tws_torus_axes(candidates, torus, INT64_MAX, axes);
  tws_call_nest(call, &trial);
  tws_status status = tws_call_buffer(
      &trial, tws_torus_cells(torus) * (double)tws_type_size(field->type), amplitudes);
  if (status == TWS_OK) status = tws_spectrum(&trial, field, axes, *amplitudes, &clipped);
  *info = (tws_embedding_info){{torus.sizes[0], torus.sizes[1], torus.sizes[2]},
                               .covariance_error = tws_known_error(field, torus) + clipped};
  if (info->covariance_error <= candidates->tolerance) tws_call_keep(&trial, &call->resources);
  return tws_call_end(&trial, status);
}

// Tries the caller's own torus, with each kind of taper.
static tws_status try_wanted(tws_call *call, tws_candidate_tori *candidates, tws_torus wanted,
                             tws_embedding_info *info, tws_address *amplitudes) {
  const int64_t *least = candidates->field->sizes;
  for (int32_t axis = 0; axis < 3; axis++)
    TWS_REQUIRE(
        wanted.sizes[axis] >= least[axis] &&
            tws_fft_length(wanted.sizes[axis]) == wanted.sizes[axis] && tws_torus_cells(wanted) > 1,
        "torus[%d] is %" PRId64 "; it must be a product of 2, 3 and 5, and at least %" PRId64, axis,
        wanted.sizes[axis], least[axis]);
  for (int32_t symmetric = 0; symmetric < 2; symmetric++) {
    candidates->symmetric_taper = symmetric;
    TWS_TRY(try_torus(call, candidates, wanted, info, amplitudes));
    if (info->covariance_error <= candidates->tolerance) return TWS_OK;
  }
  return tws_refuse_torus(wanted, info->covariance_error, candidates->tolerance);
}

tws_status tws_torus_choose(tws_call *call, const tws_grid_field *field, double tolerance,
                            const int64_t wanted[3], tws_embedding_info *info,
                            tws_address *amplitudes) {
  tws_candidate_tori candidates = tws_candidates_for(field, tolerance);
  if (wanted[0] || wanted[1] || wanted[2])
    return try_wanted(call, &candidates, (tws_torus){{wanted[0], wanted[1], wanted[2]}}, info,
                      amplitudes);
  int64_t number;
  TWS_TRY(tws_first_likely_candidate(call, &candidates, &number));
  for (int64_t trials = 0; number >= 0; trials++) {
    TWS_TRY(
        try_torus(call, &candidates, tws_candidate_torus(&candidates, number), info, amplitudes));
    if (info->covariance_error <= tolerance) return TWS_OK;
    if (tws_is_last_candidate(&candidates, number)) break;
    // A trial at full size is slow, so later trials skip more candidates.
    for (int64_t step = 0; step <= trials / 2; step++)
      number = tws_next_candidate(&candidates, number);
  }
  return tws_refuse_tolerance(call, &candidates);
}
