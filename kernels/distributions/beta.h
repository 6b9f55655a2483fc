// Beta: X / (X + Y) for gammas of shapes a and b, drawn in that order.
#ifndef TWS_KERNELS_BETA_H
#define TWS_KERNELS_BETA_H

#include "gamma.h"

typedef struct {
  tws_gamma_plan a, b;
} tws_beta_plan;

TWS_INLINE tws_beta_plan tws_plan_beta(tws_real a, tws_real b) {
  const tws_beta_plan plan = {tws_plan_gamma(a, TWS_REAL(1)), tws_plan_gamma(b, TWS_REAL(1))};
  return plan;
}

TWS_INLINE tws_real tws_beta_of(tws_real x, tws_real x_exponent, tws_real y, tws_real y_exponent) {
  const tws_real common = tws_max(x_exponent, y_exponent);
  x = tws_gamma_join(x, x_exponent - common);
  y = tws_gamma_join(y, y_exponent - common);
  // Dividing the smaller one keeps the result within [0, 1], and accurate near both ends.
  const tws_real share = tws_flush(tws_divide(tws_min(x, y), x + y));
  return tws_select(tws_less(x, y), share, 1 - share);
}

TWS_INLINE tws_real tws_draw_beta(tws_stream *stream, tws_beta_plan plan) {
  tws_real x_exponent, y_exponent;
  const tws_real x = tws_gamma_parts(stream, plan.a, &x_exponent);
  const tws_real y = tws_gamma_parts(stream, plan.b, &y_exponent);
  return tws_beta_of(x, x_exponent, y, y_exponent);
}

#ifdef TWS_BUNDLE
TWS_INLINE void tws_beta_bundle(tws_stream *streams, const tws_beta_plan *plans, tws_real *values) {
  tws_real x_exponents[TWS_BUNDLE], y[TWS_BUNDLE], y_exponents[TWS_BUNDLE];
  tws_bundle_of_gamma_parts(streams, &plans->a, sizeof *plans, values, x_exponents);
  tws_bundle_of_gamma_parts(streams, &plans->b, sizeof *plans, y, y_exponents);
  TWS_FOR_BUNDLE (i)
    values[i] = tws_beta_of(values[i], x_exponents[i], y[i], y_exponents[i]);
}
#endif

#define TWS_FAMILY beta
#define TWS_FAMILY_BUNDLE tws_beta_bundle
#define TWS_FAMILY_PLAN(parameter) tws_plan_beta(parameter(0), parameter(1))
#define TWS_FAMILY_VALUE tws_draw_beta
#include "../sampling/fill.h"

#endif
