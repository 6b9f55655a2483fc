// exp(meanlog + sdlog Z). One step.
#ifndef TWS_KERNELS_LOGNORMAL_H
#define TWS_KERNELS_LOGNORMAL_H

#include "../math/exp.h"
#include "normal.h"

typedef tws_normal_plan tws_lognormal_plan;
#define tws_plan_lognormal tws_plan_normal

TWS_INLINE tws_real tws_draw_lognormal(tws_stream *stream, tws_lognormal_plan plan) {
  return tws_exp(tws_draw_normal(stream, plan));
}

#ifdef TWS_BUNDLE
TWS_INLINE void tws_lognormal_bundle(tws_stream *streams, const tws_lognormal_plan *plans,
                                     tws_real *values) {
  tws_bundle_of_normals(streams, values);
  TWS_FOR_BUNDLE (i)
    values[i] = tws_exp(tws_normal_scale(values[i], plans[i]));
}
#endif

#define TWS_FAMILY lognormal
#define TWS_FAMILY_BUNDLE tws_lognormal_bundle
#define TWS_FAMILY_PLAN(parameter) tws_plan_lognormal(parameter(0), parameter(1))
#define TWS_FAMILY_VALUE tws_draw_lognormal
#include "../sampling/fill.h"

#endif
