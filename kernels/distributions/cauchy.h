// location - scale cot(pi u). One step.
#ifndef TWS_KERNELS_CAUCHY_H
#define TWS_KERNELS_CAUCHY_H

#include "../sampling/item.h"
#include "../math/sincos.h"

typedef struct {
  tws_real location, scale;
} tws_cauchy_plan;

TWS_INLINE tws_cauchy_plan tws_plan_cauchy(tws_real location, tws_real scale) {
  const tws_cauchy_plan plan = {location, scale};
  return plan;
}

TWS_INLINE tws_real tws_draw_cauchy(tws_stream *stream, tws_cauchy_plan plan) {
  tws_real sine, cosine;
  tws_sincos_turns(tws_next_uniform(stream) * TWS_K(0.5), &sine, &cosine);
  return tws_flush(tws_fma(tws_divide(cosine, sine), -plan.scale, plan.location));
}

#define TWS_FAMILY cauchy
#define TWS_FAMILY_PLAN(parameter) tws_plan_cauchy(parameter(0), parameter(1))
#define TWS_FAMILY_VALUE tws_draw_cauchy
#include "../sampling/fill.h"

#endif
