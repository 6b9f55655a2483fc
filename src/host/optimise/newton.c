#include "newton.h"

#include "host/dense/small.h"

enum { PITCH = TWS_COORDINATES };

// The number of iterations after which all the mixed derivatives are evaluated afresh.
enum { FULL_HESSIAN_EVERY = 4 };

#define DIFFERENCE_STEP 1e-3
#define UNCOUPLED 1e-3 // a squared correlation of two coordinates
#define FIRST_DAMPING 1e-6
#define LONGEST_STEP 1.5
#define SHORTEST_STEP 1e-5
#define BACKTRACKING 3 // a step that gains nothing is shortened by this factor
// A step is lengthened if its gain exceeds the promised gain by this factor.
#define SURPRISING_GAIN 1.1
// A gain this small may be hidden by rounding, or by the error of the differences.
#define HIDDEN_GAIN 1e-3

static bool are_uncoupled(const tws_derivatives *earlier, int32_t i, int32_t j) {
  if (!earlier || i == j) return false;
  const double *curvature = earlier->curvature, mixed = curvature[i * PITCH + j];
  return mixed * mixed < UNCOUPLED * curvature[i * PITCH + i] * curvature[j * PITCH + j];
}

tws_status tws_differentiate(tws_call *call, const tws_objective *objective,
                             const tws_trial *centre, const tws_derivatives *earlier,
                             tws_derivatives *found) {
  *found = (tws_derivatives){.finite = true};
  for (int32_t i = 0; i < TWS_COORDINATES; i++)
    if (objective->free >> i & 1) found->coordinates[found->count++] = i;
  // The trials step both ways along each axis, and along the diagonal of each pair of axes.
  tws_trial trials[TWS_MAX_TRIALS], *next = trials;
  for (int32_t i = 0; i < found->count; i++) {
    for (int32_t j = i; j >= 0; j--) {
      for (int32_t side = 1; side >= -1 && !are_uncoupled(earlier, i, j); side -= 2, next++) {
        *next = *centre;
        next->at[found->coordinates[i]] += side * DIFFERENCE_STEP;
        if (j < i) next->at[found->coordinates[j]] += side * DIFFERENCE_STEP;
      }
    }
  }
  TWS_TRY(objective->evaluate(call, objective->user, trials, (int32_t)(next - trials)));
  next = trials;
  double *curvature = found->curvature;
  for (int32_t i = 0; i < found->count; i++) {
    found->gradient[i] = (next[0].value - next[1].value) / (2 * DIFFERENCE_STEP);
    for (int32_t j = i; j >= 0; j--) {
      if (are_uncoupled(earlier, i, j)) continue;
      // Along a diagonal, the second difference is H_ii + 2 H_ij + H_jj.
      const double second = ((centre->value - next[0].value) + (centre->value - next[1].value)) /
                            (DIFFERENCE_STEP * DIFFERENCE_STEP);
      curvature[i * PITCH + j] =
          j == i ? second : (second - curvature[i * PITCH + i] - curvature[j * PITCH + j]) / 2;
      found->finite = found->finite && isfinite(second);
      next += 2;
    }
  }
  return TWS_OK;
}

// Takes each coordinate that presses against its bound out of the Newton step.
static void hold_at_bounds(const tws_objective *objective, const tws_trial *trial,
                           tws_derivatives *derivatives) {
  for (int32_t i = 0; i < derivatives->count; i++) {
    const int32_t coordinate = derivatives->coordinates[i];
    if (derivatives->gradient[i] > 0 ? trial->at[coordinate] < objective->high[coordinate]
                                     : trial->at[coordinate] > objective->low[coordinate])
      continue;
    derivatives->gradient[i] = 0;
    for (int32_t j = 0; j < derivatives->count; j++)
      derivatives->curvature[i * PITCH + j] = derivatives->curvature[j * PITCH + i] = i == j;
  }
}

// Finds Newton's step with Levenberg's damping. The damping doubles until the damped curvature is
// positive definite, and the step is no longer than `radius`. Returns the gain that the quadratic
// model promises.
static double damped_step(const tws_derivatives *derivatives, double radius, double *step) {
  const int32_t count = derivatives->count;
  for (int32_t doublings = 0;; doublings++) {
    const double damping = ldexp(FIRST_DAMPING, doublings);
    double factor[PITCH * PITCH];
    memcpy(factor, derivatives->curvature, sizeof factor);
    for (int32_t i = 0; i < count; i++)
      factor[i * PITCH + i] += damping;
    memcpy(step, derivatives->gradient, sizeof derivatives->gradient);
    if (!tws_small_factor(factor, count, PITCH) && isfinite(damping)) continue;
    tws_small_forward(factor, count, PITCH, step);
    tws_small_backward(factor, count, PITCH, step);
    const double squared_length = tws_dot(step, step, count);
    if (!(squared_length > radius * radius))
      return (tws_dot(derivatives->gradient, step, count) + damping * squared_length) / 2;
  }
}

// Evaluates the point `times` steps away, kept within the bounds.
static tws_status try_step(tws_call *call, const tws_objective *objective,
                           const tws_derivatives *derivatives, const tws_trial *from,
                           const double *step, double times, tws_trial *to) {
  *to = *from;
  for (int32_t i = 0; i < derivatives->count; i++) {
    const int32_t coordinate = derivatives->coordinates[i];
    to->at[coordinate] =
        fmin(fmax(from->at[coordinate] + times * step[i], objective->low[coordinate]),
             objective->high[coordinate]);
  }
  return objective->evaluate(call, objective->user, to, 1);
}

// Shortens the step until it gains. A step that gains more than it promised is then doubled for as
// long as that gains more.
static tws_status line_search(tws_call *call, const tws_objective *objective,
                              const tws_derivatives *derivatives, tws_trial *best, bool *moved) {
  const tws_trial from = *best;
  tws_trial next = from;
  double step[PITCH] = {0}, promised = 0, radius = LONGEST_STEP;
  *moved = false;
  while (!*moved && radius > SHORTEST_STEP) {
    promised = damped_step(derivatives, radius, step);
    TWS_TRY(try_step(call, objective, derivatives, &from, step, 1, &next));
    *moved = next.value > from.value;
    radius = sqrt(tws_dot(step, step, derivatives->count)) / BACKTRACKING;
  }
  if (*moved) *best = next;
  const double length = BACKTRACKING * radius;
  for (int32_t times = 2; next.value - from.value > SURPRISING_GAIN * promised &&
                          length * times < 2 * LONGEST_STEP && times < 100;
       times *= 2) {
    TWS_TRY(try_step(call, objective, derivatives, &from, step, times, &next));
    if (!(next.value > best->value)) break;
    *best = next;
  }
  return TWS_OK;
}

tws_status tws_maximise(tws_call *call, const tws_objective *objective, tws_trial *best,
                        tws_ascent *ascent) {
  TWS_TRY(objective->evaluate(call, objective->user, best, 1));
  ascent->converged = false;
  tws_derivatives earlier = {0}, derivatives;
  for (int64_t iteration = 0; isfinite(best->value); iteration++, ascent->iterations++) {
    double step[PITCH];
    TWS_TRY(tws_differentiate(call, objective, best,
                              iteration % FULL_HESSIAN_EVERY ? &earlier : NULL, &derivatives));
    earlier = derivatives;
    if (!derivatives.finite) break;
    hold_at_bounds(objective, best, &derivatives);
    const double promised = damped_step(&derivatives, LONGEST_STEP, step);
    ascent->converged = promised < ascent->tolerance;
    if (ascent->converged || iteration == ascent->max_iterations) break;
    bool moved;
    TWS_TRY(line_search(call, objective, &derivatives, best, &moved));
    ascent->converged = !moved && promised < HIDDEN_GAIN;
    if (!moved) break;
  }
  return TWS_OK;
}
