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

// The test in full: whether 3d h(t) <= log u, where h(t) = log(1 + t) - t + t^2/2 - t^3/3.
TWS_OUTLINE tws_real tws_gamma_fails(tws_real x, tws_real u, tws_real t, tws_real d) {
  const tws_mask outside = tws_at_most(t + 1, 0);
  const tws_real cubic =
      x * x * tws_fma(t, TWS_K(-0.11111111111111111111), TWS_K(0.16666666666666666667));
  const tws_real bound = tws_fma(d * 3, tws_log1p_minus(tws_select(outside, 0, t)), cubic);
  return tws_select(tws_or(outside, tws_at_most(bound, tws_log(u))), 1, 0);
}

// The candidate is d (1 + t)^3 with t = c x. Returns the lanes that reject it.
//
// Bounds on both sides of the test spare nearly all logarithms. With K = (t x)^2 / 12, m = min(1, 1
// + t) and g = 1 + 4t/5, -3d h(t) is K times the mean of 1 / (1 + t S) for S ~ Beta(4, 1). That is
// at most K / m, and lies between K / g and K / g (1 + 2 t^2 / (75 g m)). With e = 1 - u, -log u
// lies between 2e / (1 + u) and that times 1 + e^2 / (12 u). The slack covers the rounding of the
// full test.
TWS_INLINE tws_mask tws_gamma_judge(tws_real x, tws_real u, tws_gamma_plan plan, tws_real *value) {
  const tws_real t = tws_times(plan.c, x), v = t + 1, product = t * x, m = tws_min(v, 1);
  *value = tws_times(plan.d * v, v * v);
  const tws_real twelve_e = tws_fma(u, -12, 12), twelve_k = product * product;
  const tws_mask unsure = tws_at_most(twelve_e * m, twelve_k);
  if (!tws_any(unsure)) return unsure;
  const tws_scalar slack = TWS_BY_PRECISION(1e-10, 4e-3f);
  const tws_real g = tws_fma(t, TWS_K(0.8), 1), gm = g * m,
                 k = twelve_k * tws_fma(u, TWS_K(0.5), TWS_K(0.5));
  const tws_mask passes =
      tws_less(k * tws_fma(t * t, TWS_K(0.026666666666666667), gm), (twelve_e - slack) * g * gm);
  const tws_mask fails = tws_less((twelve_e + slack) * g *
                                      tws_fma(twelve_e * twelve_e, TWS_K(0.0005787037037037037), u),
                                  k * u);
  const tws_mask settled = tws_and(tws_or(passes, fails), tws_less(TWS_K(0.05), v));
  if (!tws_any(tws_and(unsure, tws_not(settled)))) return tws_and(unsure, fails);
  return tws_and(unsure, tws_less(0, tws_gamma_fails(x, u, t, plan.d)));
}

// Makes trials for the `pending` lanes until each has a value. The other lanes keep theirs.
TWS_INLINE tws_real tws_gamma_trials(tws_stream *stream, tws_gamma_plan plan, tws_mask pending,
                                     tws_real value) {
  do {
    tws_stream trial = *stream;
    tws_real candidate;
    const tws_real x = tws_next_normal(&trial);
    const tws_mask rejected = tws_gamma_judge(x, tws_next_uniform(&trial), plan, &candidate);
    tws_stream_adopt(stream, pending, trial);
    value = tws_select(pending, candidate, value);
    pending = tws_and(pending, rejected);
  } while (tws_any(pending));
  return value;
}

// log(u) / shape for a shape below 1, which takes one step; otherwise 0.
TWS_INLINE tws_real tws_gamma_exponent(tws_stream *stream, tws_real power) {
  const tws_mask small = tws_less(0, power);
  if (!tws_any(small)) return TWS_REAL(0);
  tws_stream trial = *stream;
  const tws_real exponent = tws_times(tws_log(tws_next_uniform(&trial)), power);
  tws_stream_adopt(stream, small, trial);
  return exponent;
}

// A draw at rate 1 is the result times exp(*exponent). The two are kept apart because their
// product underflows for small shapes, while ratios of such draws do not.
TWS_INLINE tws_real tws_gamma_parts(tws_stream *stream, tws_gamma_plan plan, tws_real *exponent) {
  const tws_real value = tws_gamma_trials(stream, plan, TWS_EVERY_LANE, TWS_REAL(0));
  *exponent = tws_gamma_exponent(stream, plan.power);
  return value;
}

TWS_INLINE tws_real tws_gamma_join(tws_real value, tws_real exponent) {
  return tws_any(tws_less(exponent, 0)) ? tws_flush(tws_times(value, tws_exp(exponent))) : value;
}

TWS_INLINE tws_real tws_gamma_of(tws_real value, tws_real exponent, tws_real scale) {
  return tws_flush(tws_times(tws_gamma_join(value, exponent), scale));
}

TWS_INLINE tws_real tws_draw_gamma(tws_stream *stream, tws_gamma_plan plan) {
  tws_real exponent;
  const tws_real value = tws_gamma_parts(stream, plan, &exponent);
  return tws_gamma_of(value, exponent, plan.scale);
}

#ifdef TWS_BUNDLE
TWS_INLINE const tws_gamma_plan *tws_plan_at(const tws_gamma_plan *first, size_t step, int32_t i) {
  return (const tws_gamma_plan *)((const char *)first + (size_t)i * step);
}

// tws_gamma_parts for a bundle. The vectors' plans lie `step` bytes apart.
TWS_OUTLINE void tws_bundle_of_gamma_parts(tws_stream *streams, const tws_gamma_plan *plans,
                                           size_t step, tws_real *values, tws_real *exponents) {
  tws_real normals[TWS_BUNDLE], uniforms[TWS_BUNDLE];
  tws_mask rejected[TWS_BUNDLE];
  uint32_t retried = 0;
  tws_bundle_of_normals(streams, normals);
  TWS_FOR_BUNDLE (i)
    uniforms[i] = tws_next_uniform(&streams[i]);
  TWS_FOR_BUNDLE (i) {
    rejected[i] =
        tws_gamma_judge(normals[i], uniforms[i], *tws_plan_at(plans, step, i), &values[i]);
    retried |= (uint32_t)tws_any(rejected[i]) << i;
  }
  for (; retried; retried &= retried - 1) {
    const int32_t i = tws_trailing_zeros(retried);
    values[i] = tws_gamma_trials(&streams[i], *tws_plan_at(plans, step, i), rejected[i], values[i]);
  }
  TWS_FOR_BUNDLE (i)
    exponents[i] = tws_gamma_exponent(&streams[i], tws_plan_at(plans, step, i)->power);
}

TWS_INLINE void tws_gamma_bundle(tws_stream *streams, const tws_gamma_plan *plans,
                                 tws_real *values) {
  tws_real exponents[TWS_BUNDLE];
  tws_bundle_of_gamma_parts(streams, plans, sizeof *plans, values, exponents);
  TWS_FOR_BUNDLE (i)
    values[i] = tws_gamma_of(values[i], exponents[i], plans[i].scale);
}
#endif

// One trial, whose value is -1 if it is rejected. Shapes below 1 are not staged.
TWS_INLINE void tws_gamma_stage(int32_t stage, const tws_gamma_plan *plan,
                                const tws_item_words *from, tws_partial *draw, tws_real *value) {
  if (stage == 0) {
    draw->first = tws_normal_start(from->format, from->words[0][0], &draw->logarithm);
    draw->second = tws_uniform_of(from->format, from->words[0][1]);
  }
  if (stage == 1) draw->logarithm.f = tws_log_finish(draw->logarithm);
  if (stage == 2) draw->first = tws_quantile_from(draw->first, -draw->logarithm.f);
  if (stage == 3) {
    const tws_mask rejected = tws_gamma_judge(draw->first, draw->second, *plan, value);
    *value = tws_select(rejected, -1, tws_flush(tws_times(*value, plan->scale)));
  }
}

#define TWS_FAMILY gamma
#define TWS_FAMILY_PLAN(parameter) tws_plan_gamma(parameter(0), parameter(1))
#define TWS_FAMILY_VALUE tws_draw_gamma
#define TWS_FAMILY_BUNDLE tws_gamma_bundle
#define TWS_FAMILY_STAGES 4
#define TWS_FAMILY_STAGE tws_gamma_stage
#define TWS_FAMILY_TRIALS(plan) (!tws_any(tws_less(0, (plan).power)))
#include "../sampling/fill.h"

#endif
