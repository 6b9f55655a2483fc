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
  const tws_gamma_plan plan = {d, tws_divide(1, tws_sqrt(d * 9)), tws_select(small, tws_divide(1, shape), 0), tws_divide(1, rate)};
  return plan;
}

// The candidate is d (1 + t)^3 with t = c x. It is kept if log u < 3d h(t), where
// h(t) = log(1 + t) - t + t^2/2 - t^3/3. Returns the lanes that reject.
TWS_INLINE tws_mask tws_gamma_trial(tws_stream *stream, tws_gamma_plan plan, tws_real *value) {
  const tws_real x = tws_next_normal(stream), u = tws_next_uniform(stream);
  const tws_real t = tws_times(plan.c, x), v = t + 1, product = t * x;
  *value = tws_times(plan.d * v, v * v);
  // h(t) >= -t^4 / (4 min(1, 1 + t)) settles nearly every lane without a logarithm.
  const tws_mask unsure = tws_at_most(tws_fma(u, -12, 12) * tws_min(v, 1), product * product);
  if (!tws_any(unsure)) return unsure;
  const tws_mask outside = tws_at_most(v, 0);
  const tws_real cubic = x * x * tws_fma(t, TWS_K(-0.11111111111111111111), TWS_K(0.16666666666666666667));
  const tws_real bound = tws_fma(plan.d * 3, tws_log1p_minus(tws_select(outside, 0, t)), cubic);
  return unsure & (outside | tws_at_most(bound, tws_log(u)));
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
    pending = pending & rejected;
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

#define TWS_FAMILY gamma
#define TWS_FAMILY_PLAN(parameter) tws_plan_gamma(parameter(0), parameter(1))
#define TWS_FAMILY_VALUE tws_draw_gamma
#include "../fill.h"

#endif
