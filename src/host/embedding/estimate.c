#include "estimate.h"

// The most cells along each axis of a coarse copy.
enum { COARSE_LINE = 8192, COARSE_PLANE = 256, COARSE_SPACE = 60 };

static tws_status coarse_copy_passes(tws_call *call, const tws_candidate_tori *candidates,
                                     int64_t number, bool *passes) {
  const int64_t *sizes = candidates->field->sizes;
  const int32_t dimensions = (sizes[0] > 1) + (sizes[1] > 1) + (sizes[2] > 1);
  const tws_torus torus = tws_candidate_torus(candidates, number);
  tws_torus_axis axes[3];
  double clipped;
  tws_torus_axes(candidates, torus,
                 dimensions == 3   ? COARSE_SPACE
                 : dimensions == 2 ? COARSE_PLANE
                                   : COARSE_LINE,
                 axes);
  TWS_TRY(tws_spectrum(call, candidates->field, axes, (tws_address){0}, &clipped));
  *passes = tws_known_error(candidates->field, torus) + clipped <= candidates->tolerance;
  return TWS_OK;
}

// Finds the first candidate that passes, by doubling and then by bisection; or gives -1.
static tws_status first_passing(tws_call *call, const tws_candidate_tori *candidates,
                                int64_t *number) {
  int64_t failed = -1;
  bool passes = false;
  const bool reachable = candidates->tolerance > tws_rounding_error(candidates->field);
  for (*number = 0; reachable; *number = 2 * *number + 4) {
    TWS_TRY(coarse_copy_passes(call, candidates, *number, &passes));
    if (passes || tws_is_last_candidate(candidates, *number)) break;
    failed = *number;
  }
  if (!passes) *number = -1;
  while (*number - failed > 1) {
    const int64_t middle = (failed + *number) / 2;
    TWS_TRY(coarse_copy_passes(call, candidates, middle, &passes));
    *(passes ? number : &failed) = middle;
  }
  return TWS_OK;
}

tws_status tws_first_likely_candidate(tws_call *call, tws_candidate_tori *candidates,
                                      int64_t *number) {
  tws_candidate_tori symmetric = *candidates;
  int64_t with_symmetric = -1;
  symmetric.symmetric_taper = true;
  TWS_TRY(first_passing(call, candidates, number));
  if (*number != 0) TWS_TRY(first_passing(call, &symmetric, &with_symmetric));
  candidates->symmetric_taper = with_symmetric >= 0 && (*number < 0 || with_symmetric < *number);
  if (candidates->symmetric_taper) *number = with_symmetric;
  return TWS_OK;
}

tws_status tws_torus_estimate(tws_call *call, const tws_grid_field *field, double tolerance,
                              double *cells) {
  tws_candidate_tori candidates = tws_candidates_for(field, tolerance);
  int64_t number;
  TWS_TRY(tws_first_likely_candidate(call, &candidates, &number));
  *cells = number < 0 ? HUGE_VAL : tws_torus_cells(tws_candidate_torus(&candidates, number));
  return TWS_OK;
}
