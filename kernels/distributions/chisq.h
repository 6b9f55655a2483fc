// Chi-squared: a gamma of shape df / 2 and rate 1/2.
#ifndef TWS_KERNELS_CHISQ_H
#define TWS_KERNELS_CHISQ_H

#include "gamma.h"

typedef tws_gamma_plan tws_chisq_plan;
#define tws_draw_chisq tws_draw_gamma

TWS_INLINE tws_chisq_plan tws_plan_chisq(tws_real df) {
  return tws_plan_gamma(df * TWS_K(0.5), TWS_REAL(TWS_K(0.5)));
}

#define TWS_FAMILY chisq
#define TWS_FAMILY_PLAN(parameter) tws_plan_chisq(parameter(0))
#define TWS_FAMILY_VALUE tws_draw_chisq
#define TWS_FAMILY_BUNDLE tws_gamma_bundle
#define TWS_FAMILY_STAGES 4
#define TWS_FAMILY_STAGE tws_gamma_stage
#define TWS_FAMILY_TRIALS(plan) (!tws_any(tws_less(0, (plan).power)))
#include "../sampling/fill.h"

#endif
