// min + (max - min) u. One step.
#ifndef TWS_KERNELS_UNIFORM_H
#define TWS_KERNELS_UNIFORM_H

#include "../item.h"

typedef struct {
  tws_real min, width;
} tws_uniform_plan;

TWS_INLINE tws_uniform_plan tws_plan_uniform(tws_real min, tws_real max) {
  const tws_uniform_plan plan = {min, max - min};
  return plan;
}

TWS_INLINE tws_real tws_draw_uniform(tws_stream *stream, tws_uniform_plan plan) {
  return tws_flush(tws_fma(tws_next_uniform(stream), plan.width, plan.min));
}

#define TWS_FAMILY uniform
#define TWS_FAMILY_PLAN(parameter) tws_plan_uniform(parameter(0), parameter(1))
#define TWS_FAMILY_VALUE tws_draw_uniform
#define TWS_FAMILY_LIGHT
#include "../fill.h"

#endif
