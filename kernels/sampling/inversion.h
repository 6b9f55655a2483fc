// Numerical inversion (Hörmann and Leydold, 2003): each item is the quantile of one uniform, from a
// table of cubics. One step. src/host/inversion makes the tables.
//
// A word's depth is the word itself in the lower tail, and its mirror image in the upper one. The
// leading bits of the depth as a float choose a piece, so each octave of a tail has as many pieces
// as the next. The table has a cubic for each piece of each tail, in the depth past the piece's
// start.
//
// The parameters are a location, a scale and a rest. sizes[0] is the link that turns those and the
// cubic's value into a draw, sizes[1] the bits of a piece's number within its octave, and sizes[2]
// whether the output is f32.
#ifndef TWS_KERNELS_INVERSION_H
#define TWS_KERNELS_INVERSION_H

#include "../lanes/single.h"
#include "../math/exp.h"
#include "item.h"

// With t from the table, and y = location + scale t:
enum {
  TWS_LINK_NONE,     // y + rest
  TWS_LINK_EXP,      // e^y
  TWS_LINK_LOGISTIC, // 1 / (1 + e^-y)
  TWS_LINK_SINH      // 2 e^location sinh(t), where rest is e^(2 location)
};

enum {
  TWS_FILL_CUBICS = TWS_FILL_TABLE + 3,
  TWS_CUBIC_TERMS = 4,
  TWS_PIECE_VALUES = 2 * TWS_CUBIC_TERMS // the lower tail's cubic, and then the upper tail's
};

#if TWS_REAL_BITS == 64
typedef struct {
  tws_real location, scale, rest;
  TWS_GLOBAL const double *cubics;
  int32_t link;
  uint32_t dropped_bits; // of a float's fraction, which leaves the piece's number
} tws_inversion_plan;

TWS_INLINE tws_inversion_plan tws_plan_inversion(const tws_fill_arguments *args,
                                                 const tws_work *work, tws_real location,
                                                 tws_real scale, tws_real rest) {
  const tws_inversion_plan plan = {location,
                                   scale,
                                   rest,
                                   TWS_BUFFER(const double, TWS_FILL_CUBICS),
                                   (int32_t)args->sizes[0],
                                   (uint32_t)(23 - args->sizes[1])};
  return plan;
}

TWS_INLINE tws_real tws_follow_link(int32_t link, tws_real location, tws_real scaled,
                                    tws_real rest) {
  if (link == TWS_LINK_EXP) return tws_exp_of_sum(location, scaled);
  if (link == TWS_LINK_LOGISTIC) {
    // The smaller of x and 1 - x keeps all its digits.
    const tws_real y = location + scaled, odds = tws_exp(-tws_abs(y)), smaller = odds / (odds + 1);
    return tws_select(tws_less(y, 0), smaller, 1 - smaller);
  }
  const tws_real rising = tws_exp_of_sum(location, tws_abs(scaled)), size = rising - rest / rising;
  return tws_select(tws_less(scaled, 0), -size, size);
}

// The first stage only keeps the word, and the second finds each lane's cubic. The third loads the
// cubics one by one, from addresses that have long been known.
TWS_INLINE void tws_inversion_stage(bool may_link, int32_t stage, const tws_inversion_plan *plan,
                                    const tws_item_words *from, tws_partial *draw,
                                    tws_real *value) {
  if (stage == 0) draw->past = from->words[0][0];
  if (stage == 1) {
    const tws_u32 word = draw->past, mirror = from->format.min + from->format.max - word,
                  depth = tws_min_u32(word, mirror), past_middle = word - depth;
    tws_single rough = tws_single_of(depth);
    // A depth of 0 goes with the first piece, and one that rounds to 2^31 with the last.
    if (from->format.max >> 31)
      rough = tws_single_min(tws_single_max(rough, TWS_SINGLE(1.0)), TWS_SINGLE(0x1.fffffep30));
    const tws_u32 start = tws_single_bits(rough) & 0xffffffffu << plan->dropped_bits;
    const tws_u32 is_upper = ((0u - past_middle) | past_middle) >> 31;
    draw->past = depth - tws_word_of(tws_single_with_bits(start));
    draw->place = ((start - 0x3f800000u) >> (plan->dropped_bits - 1) | is_upper) * TWS_CUBIC_TERMS;
  }
  if (stage == 2) {
    tws_real terms[TWS_CUBIC_TERMS];
    const uint32_t *places = (const uint32_t *)&draw->place;
    tws_gather_pairs(plan->cubics, places, &terms[0], &terms[1]);
    tws_gather_pairs(plan->cubics + 2, places, &terms[2], &terms[3]);
    const tws_real r = tws_word_to_real(draw->past),
                   t = tws_fma(tws_fma(tws_fma(terms[3], r, terms[2]), r, terms[1]), r, terms[0]);
    if (!may_link || plan->link == TWS_LINK_NONE)
      *value = tws_fma(t, plan->scale, plan->rest) + plan->location;
    else
      *value = tws_follow_link(plan->link, plan->location, tws_times(t, plan->scale), plan->rest);
  }
}

// An f32 draw is the f64 one, rounded. As elsewhere in f32, none is subnormal.
TWS_INLINE void tws_inversion_store(const tws_fill_arguments *args, const tws_work *work,
                                    int64_t index, int64_t live, tws_real value) {
  if (!args->sizes[2]) {
    tws_item_store(args, work, index, live, value);
    return;
  }
  const tws_real kept = tws_select(tws_less(tws_abs(value), 0x1p-125), 0, value);
  const tws_single rounded = tws_single_narrow(kept);
  if (live >= TWS_LANES)
    tws_single_store(TWS_BUFFER(float, TWS_FILL_OUTPUT) + index, rounded);
  else
    tws_store_as(true, TWS_BUFFER(char, TWS_FILL_OUTPUT), index, live, kept);
}

#define TWS_INVERSION_PLAN(parameter)                                                              \
  tws_plan_inversion(args, work, parameter(0), parameter(1), parameter(2))

// The first kernel serves only f64 without a link. Its loop is much faster for having no branch.
#define TWS_FAMILY inversion
#define TWS_FAMILY_PLAN TWS_INVERSION_PLAN
#define TWS_FAMILY_STAGES 3
#define TWS_FAMILY_STAGE(stage, plans, from, partial, values)                                      \
  tws_inversion_stage(false, stage, plans, from, partial, values)
#include "fill.h"

typedef tws_inversion_plan tws_any_inversion_plan;
#define TWS_FAMILY any_inversion
#define TWS_FAMILY_PLAN TWS_INVERSION_PLAN
#define TWS_FAMILY_STAGES 3
#define TWS_FAMILY_STAGE(stage, plans, from, partial, values)                                      \
  tws_inversion_stage(true, stage, plans, from, partial, values)
#define TWS_FAMILY_STORE tws_inversion_store
#include "fill.h"
#endif

#endif
