// Dirichlet: gammas over their sum. Alphas may be so small that even the logarithm of a gamma
// overflows, so exponents are held multiplied by s, the largest alpha if that is below 1.
//
// Entries for component i: 2i, its shape (alpha + 1 below 1; 0 for an alpha of 0), and 2i + 1,
// s / alpha below 1, else 0. The last is 1 / s. Scratch: two reals for each component.
#ifndef TWS_KERNELS_DIRICHLET_H
#define TWS_KERNELS_DIRICHLET_H

#include "gamma.h"

// The exponent of a component whose alpha is 0.
#define TWS_ABSENT_EXPONENT TWS_BY_PRECISION(-1e305, -1e35f)

TWS_INLINE tws_gamma_plan tws_plan_component(const tws_fill_arguments *args, const tws_work *work,
                                             tws_item item, int64_t i) {
  tws_gamma_plan plan =
      tws_plan_gamma(tws_max(tws_item_entry(args, work, item, 2 * i), 1), TWS_REAL(1));
  plan.power = tws_item_entry(args, work, item, 2 * i + 1);
  return plan;
}

// Writes the item, from the gammas and exponents that lie in scratch memory from `start` on.
TWS_INLINE void tws_dirichlet_of(const tws_fill_arguments *args, const tws_work *work,
                                 tws_item item, int64_t start) {
  tws_real largest = TWS_REAL(TWS_ABSENT_EXPONENT), total = TWS_REAL(0);
  for (int64_t i = 0; i < args->width; i++)
    largest = tws_max(largest, TWS_SCRATCH(tws_real, start + 2 * i + 1));
  const tws_real unscale = tws_item_entry(args, work, item, 2 * args->width);
  for (int64_t i = 0; i < args->width; i++) {
    const tws_real exponent =
        tws_times(TWS_SCRATCH(tws_real, start + 2 * i + 1) - largest, unscale);
    const tws_real gamma = tws_gamma_join(TWS_SCRATCH(tws_real, start + 2 * i), exponent);
    TWS_SCRATCH(tws_real, start + 2 * i) = gamma;
    total += gamma;
  }
  for (int64_t i = 0; i < args->width; i++)
    tws_item_put(args, work, item, i,
                 tws_flush(tws_min(tws_divide(TWS_SCRATCH(tws_real, start + 2 * i), total), 1)));
}

TWS_INLINE void tws_dirichlet_item(const tws_fill_arguments *args, const tws_work *work,
                                   tws_item item, tws_stream *stream) {
  for (int64_t i = 0; i < args->width; i++) {
    const tws_mask present = tws_less(0, tws_item_entry(args, work, item, 2 * i));
    tws_stream trial = *stream;
    tws_real exponent;
    TWS_SCRATCH(tws_real, 2 * i) =
        tws_gamma_parts(&trial, tws_plan_component(args, work, item, i), &exponent);
    tws_stream_adopt(stream, present, trial);
    TWS_SCRATCH(tws_real, 2 * i + 1) = tws_select(present, exponent, TWS_ABSENT_EXPONENT);
  }
  tws_dirichlet_of(args, work, item, 0);
}

#ifdef TWS_BUNDLE
// For items that share their alphas. The host gives a bundle's worth of scratch memory.
TWS_INLINE void tws_dirichlet_bundle(const tws_fill_arguments *args, const tws_work *work,
                                     int64_t index, tws_stream *streams) {
  const tws_item any = {index, TWS_LANES};
  for (int64_t i = 0; i < args->width; i++) {
    const tws_gamma_plan plan = tws_plan_component(args, work, any, i);
    const bool present = tws_any(tws_less(0, tws_item_entry(args, work, any, 2 * i)));
    tws_real gammas[TWS_BUNDLE], exponents[TWS_BUNDLE];
    if (present) tws_bundle_of_gamma_parts(streams, &plan, 0, gammas, exponents);
    TWS_FOR_BUNDLE (own) {
      TWS_SCRATCH(tws_real, 2 * (own * args->width + i)) = present ? gammas[own] : TWS_REAL(1);
      TWS_SCRATCH(tws_real, 2 * (own * args->width + i) + 1) =
          present ? exponents[own] : TWS_REAL(TWS_ABSENT_EXPONENT);
    }
  }
  TWS_FOR_BUNDLE (own)
    tws_dirichlet_of(args, work, (tws_item){index + (int64_t)own * TWS_LANES, TWS_LANES},
                     2 * (own * args->width));
}
#endif

#define TWS_FAMILY dirichlet
#define TWS_FAMILY_ITEM tws_dirichlet_item
#define TWS_FAMILY_BUNDLE tws_dirichlet_bundle
#include "../sampling/fill.h"

#endif
