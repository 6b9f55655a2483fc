// Poisson, for a mean up to 1e15. The method is in counts.h.
#ifndef TWS_KERNELS_POISSON_H
#define TWS_KERNELS_POISSON_H

#include "counts.h"

#if TWS_REAL_BITS == 64
typedef tws_count_plan tws_poisson_plan;

TWS_INLINE tws_poisson_plan tws_plan_poisson(tws_real mean) {
  tws_count_plan plan;
  plan.whole = tws_floor(mean);
  plan.fraction = mean - plan.whole;
  plan.trials = TWS_REAL(0x1p51);
  plan.first = tws_exp(-mean);
  plan.rise = mean;
  plan.fall = TWS_REAL(0);
  plan.b = tws_fma(tws_sqrt(tws_max(mean, TWS_REJECTION_FROM)), 2.53, 0.931);
  plan.a = tws_fma(plan.b, 0.02483, -0.059);
  plan.centre = plan.fraction + 0.43;
  // The paper's hat and squeeze are up to 0.6% off at some means, hence the two margins.
  plan.sure = tws_times(0.9277 - 3.6224 / (plan.b - 2), 0.98);
  plan.log_scale = tws_log((1.1239 + 1.1328 / (plan.b - 3.4)) * 1.01);
  plan.log_mean = tws_log(tws_max(mean, TWS_REJECTION_FROM));
  return plan;
}

TWS_INLINE tws_real tws_draw_poisson(tws_stream *stream, tws_poisson_plan plan) {
  return tws_draw_count(stream, plan, false);
}

#define TWS_FAMILY poisson
#define TWS_FAMILY_PLAN(parameter) tws_plan_poisson(parameter(0))
#define TWS_FAMILY_VALUE(stream, plan) tws_as_count(tws_draw_poisson(stream, plan))
#include "../sampling/fill.h"
#endif

#endif
