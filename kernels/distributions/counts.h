// What Poisson and binomial draws share. Below a mean of 10 they invert one fine uniform. From
// there they use Hörmann's transformed rejection (PTRS and BTRS, 1993), three steps a trial.
#ifndef TWS_KERNELS_COUNTS_H
#define TWS_KERNELS_COUNTS_H

#include "../sampling/item.h"
#include "../math/exp.h"
#include "../math/log_gamma.h"

#if TWS_REAL_BITS == 64
#define TWS_REJECTION_FROM 10

typedef struct {
  tws_real whole, fraction; // the mean, in two parts so that large means lose nothing
  tws_real trials;          // binomial only
  // Inversion: P(0), and P(k + 1) / P(k) = (rise - k fall) / (k + 1).
  tws_real first, rise, fall;
  // Rejection: the hat's constants, the squeeze, below which every trial is accepted, and the hat's
  // log scale.
  tws_real a, b, centre, sure, log_scale;
  tws_real log_mean; // Poisson only
} tws_count_plan;

// Minus the logarithm of the Poisson chance of k, for a mean of k - excess.
TWS_OUTLINE tws_real tws_count_surprise(tws_real k, tws_real excess) {
  return tws_whole_factorial_rest(k, tws_log(tws_max(k, 1))) + tws_inline_deviance(k, excess);
}

// log P(k); for the binomial, up to a constant.
TWS_INLINE tws_real tws_count_log_weight(tws_count_plan plan, tws_real k, bool binomial) {
  const tws_real excess = (k - plan.whole) - plan.fraction, own = tws_count_surprise(k, excess);
  return binomial ? -(own + tws_count_surprise(plan.trials - k, -excess)) : -own;
}

// A number that lies on the same side of `height` as tws_count_log_weight does. For the Poisson,
// that is mostly the textbook formula, which takes one logarithm. Its terms cancel, so it is
// trusted only if it clears the height by over a hundred times its error.
TWS_INLINE tws_real tws_weight_beside(tws_count_plan plan, tws_real k, tws_real height,
                                      bool binomial) {
  if (!binomial) {
    const tws_real log_k = tws_log(tws_max(k, 1)), excess = (k - plan.whole) - plan.fraction;
    const tws_real rough =
        tws_fma(k, plan.log_mean - log_k, excess) - tws_whole_factorial_rest(k, log_k);
    if (!tws_any(tws_at_most(tws_abs(rough - height), tws_times(k + plan.whole, 0x1p-38))))
      return rough;
  }
  return tws_count_log_weight(plan, k, binomial);
}

TWS_INLINE tws_real tws_count_by_inversion(tws_stream *stream, tws_count_plan plan,
                                           tws_mask pending) {
  tws_stream trial = *stream;
  tws_real rest = tws_next_fine_uniform(&trial), term = plan.first, count = TWS_REAL(0);
  tws_stream_adopt(stream, pending, trial);
  // The walk's end is hard to predict, so it is looked for only every few steps.
  enum { STEPS = TWS_LANES == 1 ? 1 : 4 };
  for (int32_t first = 0; tws_any(pending); first += STEPS) {
    TWS_UNROLL
    for (int32_t step = 0; step < STEPS; step++) {
      const int32_t k = first + step;
      rest -= term;
      term = tws_times(term, tws_fma(-(double)k, plan.fall, plan.rise) * TWS_REAL(1.0 / (k + 1)));
      // The second test ends the walk if rounding has left the total short of the uniform.
      pending = tws_and(pending, tws_and(tws_less(0, rest), tws_less(1e-20, term)));
      count += tws_select(pending, 1, 0);
    }
  }
  return tws_min(count, plan.trials);
}

TWS_INLINE tws_real tws_draw_count(tws_stream *stream, tws_count_plan plan, bool binomial) {
  tws_mask pending = tws_at_most(TWS_REJECTION_FROM, plan.whole);
  tws_real count = TWS_REAL(0);
  if (tws_any(tws_not(pending))) count = tws_count_by_inversion(stream, plan, tws_not(pending));
  while (tws_any(pending)) {
    tws_stream trial = *stream;
    const tws_real u = tws_next_fine_uniform(&trial) - 0.5, v = tws_next_uniform(&trial);
    tws_stream_adopt(stream, pending, trial);
    const tws_real margin = 0.5 - tws_abs(u), steep = plan.a / tws_max(margin, 1e-12);
    const tws_real offset = tws_fma(tws_fma(steep, 2, plan.b), u, plan.centre);
    const tws_real k = plan.whole + tws_floor(tws_min(tws_max(offset, -0x1p40), 0x1p40));
    const tws_mask outside = tws_or(tws_less(k, 0), tws_less(plan.trials, k));
    tws_mask rejected = tws_and(pending, tws_or(tws_less(margin, 0.07), tws_less(plan.sure, v)));
    if (tws_any(rejected)) {
      const tws_real height =
          tws_log(v / (steep / tws_max(margin, 1e-12) + plan.b)) + plan.log_scale;
      const tws_real weight =
          tws_weight_beside(plan, tws_select(outside, plan.whole, k), height, binomial);
      rejected = tws_and(rejected, tws_less(weight, height));
    }
    count = tws_select(pending, k, count);
    pending = tws_and(pending, tws_or(rejected, outside));
  }
  return count;
}
#endif

#endif
