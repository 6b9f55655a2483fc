// min + (max - min) u. One step.
#ifndef TWS_KERNELS_UNIFORM_H
#define TWS_KERNELS_UNIFORM_H

#include "../sampling/item.h"

typedef struct {
  tws_real min, width;
} tws_uniform_plan;

TWS_INLINE tws_uniform_plan tws_plan_uniform(tws_real min, tws_real max) {
  const tws_uniform_plan plan = {min, max - min};
  return plan;
}

TWS_INLINE tws_real tws_uniform_scale(tws_real u, tws_uniform_plan plan) {
  return tws_flush(tws_fma(u, plan.width, plan.min));
}

TWS_INLINE tws_real tws_draw_uniform(tws_stream *stream, tws_uniform_plan plan) {
  return tws_uniform_scale(tws_next_uniform(stream), plan);
}

#define TWS_FAMILY uniform
#define TWS_FAMILY_PLAN(parameter) tws_plan_uniform(parameter(0), parameter(1))
#define TWS_FAMILY_STAGES 1
#define TWS_FAMILY_STAGE(stage, plans, from, partial, values)                                      \
  ((values)[0] = tws_uniform_scale(tws_item_uniform(from, 0), (plans)[0]))
#include "../sampling/fill.h"

#endif
