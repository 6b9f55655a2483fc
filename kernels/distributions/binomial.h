// Binomial, for up to 1e15 trials. It counts the rarer outcome, by the method in counts.h.
#ifndef TWS_KERNELS_BINOMIAL_H
#define TWS_KERNELS_BINOMIAL_H

#include "counts.h"

#if TWS_REAL_BITS == 64
typedef struct {
  tws_count_plan rarer;
  tws_real p;
} tws_binomial_plan;

TWS_INLINE tws_binomial_plan tws_plan_binomial(tws_real trials, tws_real success) {
  const tws_real p = tws_min(success, 1 - success), mean = tws_times(trials, p);
  const tws_real sd = tws_sqrt(tws_max(mean, TWS_REJECTION_FROM) * (1 - p));
  tws_count_plan plan;
  plan.whole = tws_floor(mean);
  plan.fraction = tws_fma(trials, p, -plan.whole);
  plan.trials = trials;
  plan.log_mean = TWS_REAL(0);
  plan.first = tws_exp(tws_fma(trials, tws_log1p_minus(-p), -mean));
  plan.fall = p / (1 - p);
  plan.rise = tws_times(trials, plan.fall);
  plan.b = tws_fma(sd, 2.53, 1.15);
  plan.a = tws_fma(plan.b, 0.0248, tws_fma(p, 0.01, -0.0873));
  plan.centre = plan.fraction + 0.5;
  plan.sure = 0.92 - 4.2 / plan.b;
  plan.log_scale = tws_log((2.83 + 5.1 / plan.b) * sd);
  if (tws_any(tws_at_most(TWS_REJECTION_FROM, mean)))
    plan.log_scale += tws_count_log_weight(plan, plan.whole + tws_floor(plan.fraction + p), true);
  const tws_binomial_plan both = {plan, success};
  return both;
}

TWS_INLINE tws_real tws_draw_binomial(tws_stream *stream, tws_binomial_plan plan) {
  const tws_real count = tws_draw_count(stream, plan.rarer, true);
  return tws_select(tws_less(0.5, plan.p), plan.rarer.trials - count, count);
}

#define TWS_FAMILY binomial
#define TWS_FAMILY_PLAN(parameter) tws_plan_binomial(parameter(0), parameter(1))
#define TWS_FAMILY_VALUE(stream, plan) tws_as_count(tws_draw_binomial(stream, plan))
#include "../sampling/fill.h"
#endif

#endif
