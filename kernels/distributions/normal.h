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

// One step towards a normal by inversion: returns 2u - 1, and starts log(4u(1 - u)).
TWS_INLINE tws_real tws_normal_start(tws_stream *stream, tws_log_parts *logarithm) {
#if TWS_REAL_BITS == 64
  const tws_real width = tws_fma(tws_next_uniform(stream), 2, -1);
  *logarithm = tws_log_start(tws_fma(-width, width, 1));
  return width;
#else
  // All 31 bits of z count here, or the tails would end at 5.3.
  const tws_word z = tws_next_bits(stream);
  const tws_real tail = tws_word_to_real(tws_min_u32(z, 0x80000000u - z)) * 0x1p-30f;
  *logarithm = tws_log_start(tail * (2 - tail));
  return tws_word_to_real(z - 0x40000000u) * 0x1p-30f;
#endif
}

// A standard normal by inversion. One step.
TWS_INLINE tws_real tws_next_normal(tws_stream *stream) {
  tws_log_parts logarithm;
  const tws_real width = tws_normal_start(stream, &logarithm);
  return tws_quantile_from(width, -tws_log_finish(logarithm));
}

TWS_INLINE tws_real tws_draw_normal(tws_stream *stream, tws_normal_plan plan) {
  return tws_normal_scale(tws_next_normal(stream), plan);
}

// Box-Muller in three stages: the uniforms, the radius, and the two values.
typedef struct {
  tws_log_parts logarithm;
  tws_real turns;
} tws_pair_start;

typedef struct {
  tws_real radius, turns;
} tws_polar;

TWS_INLINE tws_pair_start tws_pair_begin(tws_stream *streams) {
  const tws_real first = tws_next_uniform(&streams[0]), second = tws_next_uniform(&streams[1]);
  const tws_pair_start start = {tws_log_start(tws_even_lanes(first, second)),
                                tws_odd_lanes(first, second)};
  return start;
}

TWS_INLINE tws_polar tws_pair_polar(tws_pair_start start) {
  const tws_polar polar = {tws_sqrt(tws_log_finish(start.logarithm) * -2), start.turns};
  return polar;
}

TWS_INLINE void tws_pair_values(tws_polar polar, const tws_normal_plan *plans, tws_real *values) {
  tws_real sine, cosine;
  tws_sincos_scaled(polar.turns, &polar.radius, &sine, &cosine);
  values[0] =
      tws_normal_scale(tws_even_lanes(polar.radius * cosine, polar.radius * sine), plans[0]);
  values[1] = tws_normal_scale(tws_odd_lanes(polar.radius * cosine, polar.radius * sine), plans[1]);
}

// The two items that a fill takes from streams 2j and 2j + 1. One step of each.
TWS_INLINE void tws_draw_normal_pair(tws_stream *streams, const tws_normal_plan *plans,
                                     tws_real *values) {
  tws_pair_values(tws_pair_polar(tws_pair_begin(streams)), plans, values);
}

TWS_INLINE void tws_pair_put(tws_polar polar, const tws_normal_plan *plans, tws_run run,
                             int64_t round) {
  tws_real values[2];
  tws_pair_values(polar, plans, values);
  tws_run_put(run, round, 0, values[0]);
  tws_run_put(run, round, 1, values[1]);
}

// Three rounds are in flight, one at each stage, to hide the division and the square root.
TWS_INLINE bool tws_normal_run(tws_stream *streams, const tws_normal_plan *plans, tws_run run) {
  tws_polar polar = tws_pair_polar(tws_pair_begin(streams));
  tws_pair_start start = tws_pair_begin(streams);
  for (int64_t round = 0; round < run.rounds - 2; round++) {
    const tws_polar next = tws_pair_polar(start);
    start = tws_pair_begin(streams);
    tws_pair_put(polar, plans, run, round);
    polar = next;
  }
  TWS_ROLLED
  for (int64_t round = run.rounds - 2; round < run.rounds; round++) {
    tws_pair_put(polar, plans, run, round);
    polar = tws_pair_polar(start);
  }
  return true;
}

#define TWS_FAMILY normal
#define TWS_FAMILY_PLAN(parameter) tws_plan_normal(parameter(0), parameter(1))
#define TWS_FAMILY_PAIR tws_draw_normal_pair
#define TWS_FAMILY_RUN tws_normal_run
#include "../fill.h"

#endif
