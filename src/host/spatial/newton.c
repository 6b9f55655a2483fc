#include "newton.h"

#include "small.h"

enum { PITCH = TWS_COORDINATES };

#define STEP 1e-3
#define LONGEST_MOVE 1.5
// A gain this small may be hidden by rounding, or by the error of the differences.
#define UNSEEN_GAIN 1e-3

static bool are_independent(const tws_derivatives *earlier, int32_t i, int32_t j) {
  if (!earlier || i == j) return false;
  const double *curvature = earlier->curvature, cross = curvature[i * PITCH + j];
  return cross * cross < 1e-3 * curvature[i * PITCH + i] * curvature[j * PITCH + j];
}

tws_status tws_differentiate(const tws_objective *objective, const tws_trial *centre,
                             const tws_derivatives *earlier, tws_derivatives *found) {
  *found = (tws_derivatives){.sound = true};
  for (int32_t i = 0; i < TWS_COORDINATES; i++)
    if (objective->moving >> i & 1) found->coordinates[found->count++] = i;
  // Both ways along each axis, and along the diagonal of each pair.
  tws_trial trials[TWS_MAX_TRIALS], *next = trials;
  for (int32_t i = 0; i < found->count; i++) {
    for (int32_t j = i; j >= 0; j--) {
      for (int32_t side = 1; side >= -1 && !are_independent(earlier, i, j); side -= 2, next++) {
        *next = *centre;
        next->at[found->coordinates[i]] += side * STEP;
        if (j < i) next->at[found->coordinates[j]] += side * STEP;
      }
    }
  }
  TWS_TRY(objective->evaluate(objective->user, trials, (int32_t)(next - trials)));
  next = trials;
  double *curvature = found->curvature;
  for (int32_t i = 0; i < found->count; i++) {
    found->gradient[i] = (next[0].value - next[1].value) / (2 * STEP);
    for (int32_t j = i; j >= 0; j--) {
      if (are_independent(earlier, i, j)) continue;
      const double bend =
          ((centre->value - next[0].value) + (centre->value - next[1].value)) / (STEP * STEP);
      curvature[i * PITCH + j] =
          j == i ? bend : (bend - curvature[i * PITCH + i] - curvature[j * PITCH + j]) / 2;
      found->sound = found->sound && isfinite(bend);
      next += 2;
    }
  }
  return TWS_OK;
}

// A coordinate that presses against its bound stays there.
static void hold_at_bounds(const tws_objective *objective, const tws_trial *at,
                           tws_derivatives *local) {
  for (int32_t i = 0; i < local->count; i++) {
    const int32_t own = local->coordinates[i];
    if (local->gradient[i] > 0 ? at->at[own] < objective->high[own]
                               : at->at[own] > objective->low[own])
      continue;
    local->gradient[i] = 0;
    for (int32_t j = 0; j < local->count; j++)
      local->curvature[i * PITCH + j] = local->curvature[j * PITCH + i] = i == j;
  }
}

// Newton's move, damped as by Levenberg until it goes uphill and is short enough. Returns the gain
// that the quadratic promises.
static double plan_move(const tws_derivatives *local, double radius, double *move) {
  for (int32_t turn = 0;; turn++) {
    const double damping = ldexp(1e-6, turn);
    double factor[PITCH * PITCH];
    memcpy(factor, local->curvature, sizeof factor);
    for (int32_t i = 0; i < local->count; i++)
      factor[i * PITCH + i] += damping;
    memcpy(move, local->gradient, sizeof local->gradient);
    if (!tws_small_factor(factor, local->count, PITCH) && isfinite(damping)) continue;
    tws_small_forward(factor, local->count, PITCH, move);
    tws_small_backward(factor, local->count, PITCH, move);
    const double square = tws_dot(move, move, local->count);
    if (!(square > radius * radius))
      return (tws_dot(local->gradient, move, local->count) + damping * square) / 2;
  }
}

static tws_status try_move(const tws_objective *objective, const tws_derivatives *local,
                           const tws_trial *from, const double *move, double times, tws_trial *to) {
  *to = *from;
  for (int32_t i = 0; i < local->count; i++) {
    const int32_t own = local->coordinates[i];
    to->at[own] =
        fmin(fmax(from->at[own] + times * move[i], objective->low[own]), objective->high[own]);
  }
  return objective->evaluate(objective->user, to, 1);
}

// Shortens the move until it gains, and lengthens one that gains more than it promised.
static tws_status climb(const tws_objective *objective, const tws_derivatives *local,
                        tws_trial *best, bool *moved) {
  const tws_trial from = *best;
  tws_trial next = from;
  double move[PITCH] = {0}, promised = 0, radius = LONGEST_MOVE;
  *moved = false;
  while (!*moved && radius > 1e-5) {
    promised = plan_move(local, radius, move);
    TWS_TRY(try_move(objective, local, &from, move, 1, &next));
    *moved = next.value > from.value;
    radius = sqrt(tws_dot(move, move, local->count)) / 3;
  }
  if (*moved) *best = next;
  for (int32_t times = 2; next.value - from.value > 1.1 * promised &&
                          3 * radius * times < 2 * LONGEST_MOVE && times < 100;
       times *= 2) {
    TWS_TRY(try_move(objective, local, &from, move, times, &next));
    if (!(next.value > best->value)) break;
    *best = next;
  }
  return TWS_OK;
}

tws_status tws_maximise(const tws_objective *objective, tws_trial *best, tws_ascent *ascent) {
  TWS_TRY(objective->evaluate(objective->user, best, 1));
  ascent->converged = false;
  tws_derivatives earlier = {0}, local;
  for (int64_t iteration = 0; isfinite(best->value); iteration++, ascent->iterations++) {
    double move[PITCH];
    TWS_TRY(tws_differentiate(objective, best, iteration % 4 ? &earlier : NULL, &local));
    earlier = local;
    if (!local.sound) break;
    hold_at_bounds(objective, best, &local);
    const double promised = plan_move(&local, LONGEST_MOVE, move);
    ascent->converged = promised < ascent->tolerance;
    if (ascent->converged || iteration == ascent->most_iterations) break;
    bool moved;
    TWS_TRY(climb(objective, &local, best, &moved));
    ascent->converged = !moved && promised < UNSEEN_GAIN;
    if (!moved) break;
  }
  return TWS_OK;
}
