// Normals. A fill uses the Box-Muller transform on pairs of streams; a draw from one stream, as
// the other distributions need, inverts one uniform.
#ifndef TWS_KERNELS_NORMAL_H
#define TWS_KERNELS_NORMAL_H

#include "../sampling/item.h"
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

// The first step of inversion: returns 2u - 1, and starts log(4u(1 - u)).
TWS_INLINE tws_real tws_normal_start(tws_word_format format, tws_u32 word,
                                     tws_log_parts *logarithm) {
#if TWS_REAL_BITS == 64
  const tws_real width = tws_fma(tws_uniform_of(format, word), 2, -1);
  *logarithm = tws_log_start(tws_fma(-width, width, 1));
  return width;
#else
  // All 31 bits count here, or the tails would end at 5.3. Those of a longer word are made odd,
  // which keeps them off zero and symmetric.
  const tws_word z = tws_31_bits_of(format, word) | format.max >> 31;
  const tws_real tail = tws_word_to_real(tws_min_u32(z, 0x80000000u - z)) * 0x1p-30f;
  *logarithm = tws_log_start(tail * (2 - tail));
  return tws_word_to_real(z - 0x40000000u) * 0x1p-30f;
#endif
}

// A standard normal by inversion. One step.
TWS_INLINE tws_real tws_next_normal(tws_stream *stream) {
  tws_log_parts logarithm;
  const tws_real width =
      tws_normal_start(tws_format_of(tws_generator_of(stream)), tws_next_bits(stream), &logarithm);
  return tws_quantile_from(width, -tws_log_finish(logarithm));
}

#ifdef TWS_BUNDLE
TWS_OUTLINE void tws_bundle_of_normals(tws_stream *streams, tws_real *normals) {
  const tws_word_format format = tws_format_of(tws_generator_of(streams));
  tws_log_parts logarithms[TWS_BUNDLE];
  TWS_FOR_BUNDLE (i)
    normals[i] = tws_normal_start(format, tws_next_bits(&streams[i]), &logarithms[i]);
  TWS_FOR_BUNDLE (i)
    logarithms[i].f = tws_log_finish(logarithms[i]);
  TWS_FOR_BUNDLE (i)
    normals[i] = tws_quantile_from(normals[i], -logarithms[i].f);
}
#endif

TWS_INLINE tws_real tws_draw_normal(tws_stream *stream, tws_normal_plan plan) {
  return tws_normal_scale(tws_next_normal(stream), plan);
}

// Box-Muller: the radius is sqrt(-2 log u1), and the angle is u2 turns. The division in the
// logarithm and the square root are slow, so each shares its stage with other work.
TWS_INLINE void tws_normal_stage(int32_t stage, const tws_normal_plan *plans,
                                 const tws_item_words *from, tws_partial *draw, tws_real *values) {
  if (stage == 0) {
    const tws_real one = tws_item_uniform(from, 0), other = tws_item_uniform(from, 1);
    draw->logarithm = tws_log_start(tws_even_lanes(one, other));
    draw->second = tws_odd_lanes(one, other);
  }
  if (stage == 1) draw->first = tws_log_finish(draw->logarithm) * -2;
  if (stage == 2) {
    tws_real radius = tws_sqrt(draw->first), sine, cosine;
    tws_sincos_scaled(draw->second, &radius, &sine, &cosine);
    values[0] = tws_normal_scale(tws_even_lanes(radius * cosine, radius * sine), plans[0]);
    values[1] = tws_normal_scale(tws_odd_lanes(radius * cosine, radius * sine), plans[1]);
  }
}

// The two items that a fill takes from streams 2j and 2j + 1. One step of each.
TWS_INLINE void tws_draw_normal_pair(tws_stream *streams, const tws_normal_plan *plans,
                                     tws_real *values) {
  tws_item_words from;
  tws_partial draw;
  from.format = tws_format_of(tws_generator_of(streams));
  from.fine = false;
  from.words[0][0] = tws_next_bits(&streams[0]);
  from.words[1][0] = tws_next_bits(&streams[1]);
  TWS_UNROLL
  for (int32_t stage = 0; stage < 3; stage++)
    tws_normal_stage(stage, plans, &from, &draw, values);
}

#define TWS_FAMILY normal
#define TWS_FAMILY_PLAN(parameter) tws_plan_normal(parameter(0), parameter(1))
#define TWS_FAMILY_PAIRED
#define TWS_FAMILY_STAGES 3
#define TWS_FAMILY_STAGE tws_normal_stage
#include "../sampling/fill.h"

#endif
