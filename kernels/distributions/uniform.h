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

// The draw is so short that the general loop's branches would show.
TWS_INLINE bool tws_uniform_run(tws_stream *stream, const tws_uniform_plan *plan, tws_run run) {
  for (int64_t round = 0; round < run.rounds; round++)
    tws_run_put(run, round, 0, tws_draw_uniform(stream, *plan));
  return true;
}

#define TWS_FAMILY uniform
#define TWS_FAMILY_PLAN(parameter) tws_plan_uniform(parameter(0), parameter(1))
#define TWS_FAMILY_VALUE tws_draw_uniform
#define TWS_FAMILY_RUN tws_uniform_run
#include "../fill.h"

#endif
