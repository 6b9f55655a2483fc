// -log(u) / rate. One step.
#ifndef TWS_KERNELS_EXPONENTIAL_H
#define TWS_KERNELS_EXPONENTIAL_H

#include "../item.h"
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

// Three rounds are in flight, one at each stage, to hide the division.
TWS_INLINE bool tws_exponential_run(tws_stream *stream, const tws_exponential_plan *plan,
                                    tws_run run) {
  tws_log_parts logarithm = tws_log_start(tws_next_uniform(stream));
  tws_real u = tws_next_uniform(stream);
  for (int64_t round = 0; round < run.rounds; round++) {
    tws_run_put(run, round, 0, tws_times(tws_log_finish(logarithm), plan->factor));
    logarithm = tws_log_start(u);
    if (round + 2 < run.rounds) u = tws_next_uniform(stream);
  }
  return true;
}

#define TWS_FAMILY exponential
#define TWS_FAMILY_PLAN(parameter) tws_plan_exponential(parameter(0))
#define TWS_FAMILY_VALUE tws_draw_exponential
#define TWS_FAMILY_RUN tws_exponential_run
#include "../fill.h"

#endif
