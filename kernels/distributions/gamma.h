// Gamma, after Marsaglia and Tsang, "A simple method for generating gamma variables" (2000).
// Two steps a trial. Below shape 1, a draw of shape + 1 is multiplied by u^(1/shape): one more.
#ifndef TWS_KERNELS_GAMMA_H
#define TWS_KERNELS_GAMMA_H

#include "../math/exp.h"
#include "normal.h"

typedef struct {
  tws_real d, c;  // the paper's constants
  tws_real power; // 1 / shape if the shape is below 1, else 0
  tws_real scale;
} tws_gamma_plan;

TWS_INLINE tws_gamma_plan tws_plan_gamma(tws_real shape, tws_real rate) {
  const tws_mask small = tws_less(shape, 1);
  const tws_real d = tws_select(small, shape + 1, shape) - TWS_K(0.33333333333333333333);
  const tws_gamma_plan plan = {d, tws_divide(1, tws_sqrt(d * 9)),
                               tws_select(small, tws_divide(1, shape), 0), tws_divide(1, rate)};
  return plan;
}

// The candidate is d (1 + t)^3 with t = c x. It is kept if log u < 3d h(t), where
// h(t) = log(1 + t) - t + t^2/2 - t^3/3. Returns the lanes that reject.
TWS_INLINE tws_mask tws_gamma_judge(tws_real x, tws_real u, tws_gamma_plan plan, tws_real *value) {
  const tws_real t = tws_times(plan.c, x), v = t + 1, product = t * x;
  *value = tws_times(plan.d * v, v * v);
  // h(t) >= -t^4 / (4 min(1, 1 + t)) settles nearly every lane without a logarithm.
  const tws_mask unsure = tws_at_most(tws_fma(u, -12, 12) * tws_min(v, 1), product * product);
  if (!tws_any(unsure)) return unsure;
  const tws_mask outside = tws_at_most(v, 0);
  const tws_real cubic =
      x * x * tws_fma(t, TWS_K(-0.11111111111111111111), TWS_K(0.16666666666666666667));
  const tws_real bound = tws_fma(plan.d * 3, tws_log1p_minus(tws_select(outside, 0, t)), cubic);
  return tws_and(unsure, tws_or(outside, tws_at_most(bound, tws_log(u))));
}

TWS_INLINE tws_mask tws_gamma_trial(tws_stream *stream, tws_gamma_plan plan, tws_real *value) {
  const tws_real x = tws_next_normal(stream);
  return tws_gamma_judge(x, tws_next_uniform(stream), plan, value);
}

// A draw at rate 1 is the result times exp(*exponent). The two are kept apart because their
// product underflows for small shapes, while ratios of such draws do not.
TWS_INLINE tws_real tws_gamma_parts(tws_stream *stream, tws_gamma_plan plan, tws_real *exponent) {
  tws_real value = TWS_REAL(0);
  tws_mask pending = TWS_EVERY_LANE;
  do {
    tws_stream trial = *stream;
    tws_real candidate;
    const tws_mask rejected = tws_gamma_trial(&trial, plan, &candidate);
    tws_stream_adopt(stream, pending, trial);
    value = tws_select(pending, candidate, value);
    pending = tws_and(pending, rejected);
  } while (tws_any(pending));

  const tws_mask small = tws_less(0, plan.power);
  *exponent = TWS_REAL(0);
  if (tws_any(small)) {
    tws_stream trial = *stream;
    *exponent = tws_times(tws_log(tws_next_uniform(&trial)), plan.power);
    tws_stream_adopt(stream, small, trial);
  }
  return value;
}

TWS_INLINE tws_real tws_gamma_join(tws_real value, tws_real exponent) {
  return tws_any(tws_less(exponent, 0)) ? tws_flush(tws_times(value, tws_exp(exponent))) : value;
}

TWS_INLINE tws_real tws_draw_gamma(tws_stream *stream, tws_gamma_plan plan) {
  tws_real exponent;
  const tws_real value = tws_gamma_parts(stream, plan, &exponent);
  return tws_flush(tws_times(tws_gamma_join(value, exponent), plan.scale));
}

#define TWS_GAMMA_BATCH 16

// Makes `count` trials in stages, whose steps do not wait on each other. A rejected one is -1.
TWS_INLINE void tws_gamma_trials(tws_stream *stream, tws_gamma_plan plan, int64_t count,
                                 tws_scalar *values, tws_real *missing) {
  tws_log_parts logarithms[TWS_GAMMA_BATCH];
  tws_real widths[TWS_GAMMA_BATCH], u[TWS_GAMMA_BATCH], x[TWS_GAMMA_BATCH];
  for (int64_t i = 0; i < count; i++) {
    widths[i] = tws_normal_start(stream, &logarithms[i]);
    u[i] = tws_next_uniform(stream);
  }
  for (int64_t i = 0; i < count; i++)
    x[i] = -tws_log_finish(logarithms[i]);
  for (int64_t i = 0; i < count; i++)
    x[i] = tws_quantile_from(widths[i], x[i]);
  for (int64_t i = 0; i < count; i++) {
    tws_real value;
    const tws_mask rejected = tws_gamma_judge(x[i], u[i], plan, &value);
    tws_store(values + i * TWS_LANES, tws_select(rejected, -1, value));
    *missing = tws_select(rejected, *missing + 1, *missing);
  }
}

// Every lane needs at least a trial a round, so those run without waiting for verdicts. Each lane
// then closes its gaps and draws the few values that it lacks.
TWS_INLINE bool tws_gamma_run(tws_stream *stream, const tws_gamma_plan *plan, tws_run run) {
  if (tws_any(tws_less(0, plan->power))) return false;
  tws_scalar values[TWS_RUN_ROUNDS * TWS_LANES], lacks[TWS_LANES], latest[TWS_LANES];
  tws_real missing = TWS_REAL(0);
  for (int64_t round = 0; round < run.rounds; round += TWS_GAMMA_BATCH)
    tws_gamma_trials(stream, *plan, tws_least(TWS_GAMMA_BATCH, run.rounds - round),
                     values + round * TWS_LANES, &missing);
  tws_store(lacks, missing);
  TWS_ROLLED
  for (int64_t lane = 0; lane < TWS_LANES; lane++) {
    if (lacks[lane] == 0) continue;
    for (int64_t from = lane, to = lane; from < run.rounds * TWS_LANES; from += TWS_LANES) {
      const tws_scalar value = values[from];
      values[to] = value;
      to += (int64_t)(value >= 0) * TWS_LANES;
    }
  }
  while (tws_any(tws_less(0, missing))) {
    tws_stream trial = *stream;
    tws_real value;
    const tws_mask kept =
        tws_and(tws_less(0, missing), tws_not(tws_gamma_trial(&trial, *plan, &value)));
    tws_stream_adopt(stream, tws_less(0, missing), trial);
    tws_store(lacks, tws_select(kept, missing, 0));
    tws_store(latest, value);
    TWS_ROLLED
    for (int64_t lane = 0; lane < TWS_LANES; lane++)
      if (lacks[lane] > 0)
        values[(run.rounds - (int64_t)lacks[lane]) * TWS_LANES + lane] = latest[lane];
    missing = tws_select(kept, missing - 1, missing);
  }
  for (int64_t round = 0; round < run.rounds; round++)
    tws_run_put(run, round, 0,
                tws_flush(tws_times(tws_load(values + round * TWS_LANES), plan->scale)));
  return true;
}

#define TWS_FAMILY gamma
#define TWS_FAMILY_PLAN(parameter) tws_plan_gamma(parameter(0), parameter(1))
#define TWS_FAMILY_VALUE tws_draw_gamma
#define TWS_FAMILY_RUN tws_gamma_run
#include "../fill.h"

#endif
