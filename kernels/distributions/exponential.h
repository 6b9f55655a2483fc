// -log(u) / rate. One step.
#ifndef TWS_KERNELS_EXPONENTIAL_H
#define TWS_KERNELS_EXPONENTIAL_H

#include "../sampling/item.h"
#include "../math/log.h"

typedef struct {
  tws_real factor;
} tws_exponential_plan;

TWS_INLINE tws_exponential_plan tws_plan_exponential(tws_real rate) {
  const tws_exponential_plan plan = {tws_divide(-1, rate)};
  return plan;
}

TWS_INLINE tws_real tws_draw_exponential(tws_stream *stream, tws_exponential_plan plan) {
  return tws_times(tws_log(tws_next_uniform(stream)), plan.factor);
}

TWS_INLINE void tws_exponential_stage(int32_t stage, const tws_exponential_plan *plan,
                                      const tws_item_words *from, tws_partial *draw,
                                      tws_real *value) {
  if (stage == 0) draw->logarithm = tws_log_start(tws_item_uniform(from, 0));
  if (stage == 1) *value = tws_times(tws_log_finish(draw->logarithm), plan->factor);
}

#define TWS_FAMILY exponential
#define TWS_FAMILY_PLAN(parameter) tws_plan_exponential(parameter(0))
#define TWS_FAMILY_STAGES 2
#define TWS_FAMILY_STAGE tws_exponential_stage
#include "../sampling/fill.h"

#endif
