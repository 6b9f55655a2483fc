// Normals. A fill uses the Box-Muller transform on pairs of streams; a draw from one stream, as
// the other distributions need, inverts one uniform.
#ifndef TWS_KERNELS_NORMAL_H
#define TWS_KERNELS_NORMAL_H

#include "../item.h"
#include "../math/quantile.h"
#include "../math/sincos.h"

typedef struct {
  tws_real mean, sd;
} tws_normal_plan;

TWS_INLINE tws_normal_plan tws_plan_normal(tws_real mean, tws_real sd) {
  const tws_normal_plan plan = {mean, sd};
  return plan;
}

TWS_INLINE tws_real tws_normal_scale(tws_real standard, tws_normal_plan plan) {
  return tws_flush(tws_fma(standard, plan.sd, plan.mean));
}

// A standard normal by inversion. One step.
TWS_INLINE tws_real tws_next_normal(tws_stream *stream) {
#if TWS_REAL_BITS == 64
  const tws_real u = tws_next_uniform(stream), width = tws_fma(u, 2, -1);
  return tws_quantile_from(width, -tws_log(tws_fma(-width, width, 1)));
#else
  // All 31 bits of z count here, or the tails would end at 5.3.
  const tws_word z = tws_next_bits(stream);
  const tws_real width = tws_word_to_real(z - 0x40000000u) * 0x1p-30f;
  const tws_real tail = tws_word_to_real(tws_term_min(z, 0x80000000u - z)) * 0x1p-30f;
  return tws_quantile_from(width, -tws_log(tail * (2 - tail)));
#endif
}

TWS_INLINE tws_real tws_draw_normal(tws_stream *stream, tws_normal_plan plan) {
  return tws_normal_scale(tws_next_normal(stream), plan);
}

// The two items that a fill takes from streams 2j and 2j + 1. One step of each.
TWS_INLINE void tws_draw_normal_pair(tws_stream *streams, const tws_normal_plan *plans, tws_real *values) {
  tws_real first = tws_next_uniform(&streams[0]), second = tws_next_uniform(&streams[1]);
  tws_exchange_pairs(&first, &second);
  const tws_real radius = tws_sqrt(tws_log(first) * -2);
  tws_real sine, cosine;
  tws_sincos_turns(second, &sine, &cosine);
  first = radius * cosine;
  second = radius * sine;
  tws_exchange_pairs(&first, &second);
  values[0] = tws_normal_scale(first, plans[0]);
  values[1] = tws_normal_scale(second, plans[1]);
}

#define TWS_FAMILY normal
#define TWS_FAMILY_PLAN(parameter) tws_plan_normal(parameter(0), parameter(1))
#define TWS_FAMILY_PAIR tws_draw_normal_pair
#include "../fill.h"

#endif
