// Student's t: Z / sqrt(G / (df / 2)) for a normal and then a gamma of shape df / 2.
#ifndef TWS_KERNELS_T_H
#define TWS_KERNELS_T_H

#include "gamma.h"

typedef struct {
  tws_gamma_plan gamma;
  tws_real shape;
} tws_t_plan;

TWS_INLINE tws_t_plan tws_plan_t(tws_real df) {
  const tws_t_plan plan = {tws_plan_gamma(df * TWS_K(0.5), TWS_REAL(1)), df * TWS_K(0.5)};
  return plan;
}

TWS_INLINE tws_real tws_t_of(tws_real normal, tws_real gamma, tws_real exponent, tws_real shape) {
  const tws_real value = tws_times(normal, tws_sqrt(tws_divide(shape, gamma)));
  if (!tws_any(tws_less(exponent, 0))) return value;
  // The cap keeps a normal of exactly 0 from meeting an infinite factor.
  return tws_times(value, tws_exp(tws_min(exponent * TWS_K(-0.5), TWS_EXP_HIGHEST)));
}

TWS_INLINE tws_real tws_draw_t(tws_stream *stream, tws_t_plan plan) {
  const tws_real normal = tws_next_normal(stream);
  tws_real exponent;
  const tws_real gamma = tws_gamma_parts(stream, plan.gamma, &exponent);
  return tws_t_of(normal, gamma, exponent, plan.shape);
}

#ifdef TWS_BUNDLE
TWS_INLINE void tws_t_bundle(tws_stream *streams, const tws_t_plan *plans, tws_real *values) {
  tws_real gammas[TWS_BUNDLE], exponents[TWS_BUNDLE];
  tws_bundle_of_normals(streams, values);
  tws_bundle_of_gamma_parts(streams, &plans->gamma, sizeof *plans, gammas, exponents);
  TWS_FOR_BUNDLE (i)
    values[i] = tws_t_of(values[i], gammas[i], exponents[i], plans[i].shape);
}
#endif

#define TWS_FAMILY t
#define TWS_FAMILY_BUNDLE tws_t_bundle
#define TWS_FAMILY_PLAN(parameter) tws_plan_t(parameter(0))
#define TWS_FAMILY_VALUE tws_draw_t
#include "../sampling/fill.h"

#endif
