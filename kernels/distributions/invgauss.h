// Inverse Gaussian, after Michael, Schucany and Haas (1976). Two steps.
// The two roots are mean / r and mean r. Their usual form subtracts nearly equal numbers.
#ifndef TWS_KERNELS_INVGAUSS_H
#define TWS_KERNELS_INVGAUSS_H

#include "normal.h"

typedef struct {
  tws_real mean, spread;
} tws_invgauss_plan;

TWS_INLINE tws_invgauss_plan tws_plan_invgauss(tws_real mean, tws_real shape) {
  const tws_invgauss_plan plan = {mean, tws_divide(mean, shape * 2)};
  return plan;
}

TWS_INLINE tws_real tws_draw_invgauss(tws_stream *stream, tws_invgauss_plan plan) {
  const tws_real normal = tws_next_normal(stream), u = tws_next_uniform(stream);
  const tws_real w = tws_flush(tws_times(normal * normal, plan.spread));
  const tws_real r = tws_fma(tws_sqrt(w), tws_sqrt(w + 2), w + 1);
  const tws_mask larger = tws_less(r, u * (r + 1));
  return tws_flush(tws_select(larger, tws_times(plan.mean, r), tws_divide(plan.mean, r)));
}

#define TWS_FAMILY invgauss
#define TWS_FAMILY_PLAN(parameter) tws_plan_invgauss(parameter(0), parameter(1))
#define TWS_FAMILY_VALUE tws_draw_invgauss
#include "../sampling/fill.h"

#endif
