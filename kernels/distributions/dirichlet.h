// Dirichlet: gammas over their sum. Alphas may be so small that even the logarithm of a gamma
// overflows, so exponents are held multiplied by s, the largest alpha if that is below 1.
//
// Entries for component i: 2i, its shape (alpha + 1 below 1; 0 for an alpha of 0), and 2i + 1,
// s / alpha below 1, else 0. The last is 1 / s. Scratch: two reals for each component.
#ifndef TWS_KERNELS_DIRICHLET_H
#define TWS_KERNELS_DIRICHLET_H

#include "gamma.h"

TWS_INLINE void tws_dirichlet_item(const tws_fill_arguments *args, const tws_work *work,
                                   tws_item item, tws_stream *stream) {
  const tws_scalar lowest = TWS_BY_PRECISION(-1e305, -1e35f);
  tws_real largest = TWS_REAL(lowest), total = TWS_REAL(0);
  for (int64_t i = 0; i < args->width; i++) {
    const tws_real shape = tws_item_entry(args, work, item, 2 * i);
    const tws_mask present = tws_less(0, shape);
    tws_gamma_plan plan = tws_plan_gamma(tws_max(shape, 1), TWS_REAL(1));
    plan.power = tws_item_entry(args, work, item, 2 * i + 1);
    tws_stream trial = *stream;
    tws_real exponent;
    TWS_SCRATCH(tws_real, 2 * i) = tws_gamma_parts(&trial, plan, &exponent);
    tws_stream_adopt(stream, present, trial);
    exponent = tws_select(present, exponent, lowest);
    TWS_SCRATCH(tws_real, 2 * i + 1) = exponent;
    largest = tws_max(largest, exponent);
  }
  const tws_real unscale = tws_item_entry(args, work, item, 2 * args->width);
  for (int64_t i = 0; i < args->width; i++) {
    const tws_real exponent = tws_times(TWS_SCRATCH(tws_real, 2 * i + 1) - largest, unscale);
    const tws_real gamma = tws_gamma_join(TWS_SCRATCH(tws_real, 2 * i), exponent);
    TWS_SCRATCH(tws_real, 2 * i) = gamma;
    total += gamma;
  }
  for (int64_t i = 0; i < args->width; i++)
    tws_item_put(args, work, item, i,
                 tws_flush(tws_min(tws_divide(TWS_SCRATCH(tws_real, 2 * i), total), 1)));
}

#define TWS_FAMILY dirichlet
#define TWS_FAMILY_ITEM tws_dirichlet_item
#include "../sampling/fill.h"

#endif
