// Wishart and inverse Wishart, by Bartlett's decomposition: if A is lower triangular with normals
// below the diagonal and roots of chi-squared(df - i) on it, then A A' is Wishart(I, df).
//
// With L L' the scale, in the table, the item is M M' for M = L A, or M = L A'^-1 for the inverse.
// sizes: the order d, and whether to invert. After L comes df - (d - 1). Scratch: 2 d^2 reals.
#ifndef TWS_KERNELS_WISHART_H
#define TWS_KERNELS_WISHART_H

#include "chisq.h"

// Puts A, row by row, in the d x d scratch reals from `at`; spare_df is df - (d - 1).
TWS_INLINE void tws_bartlett(const tws_work *work, int64_t at, int64_t d, tws_real spare_df,
                             tws_stream *stream) {
  for (int64_t i = 0; i < d; i++) {
    for (int64_t j = 0; j < i; j++)
      TWS_SCRATCH(tws_real, at + i * d + j) = tws_next_normal(stream);
    const tws_real square =
        tws_draw_chisq(stream, tws_plan_chisq(spare_df + (tws_scalar)(d - 1 - i)));
    // A floor far below any rounding error keeps A invertible.
    TWS_SCRATCH(tws_real, at + i * d + i) =
        tws_sqrt(tws_max(square, TWS_BY_PRECISION(1e-200, 1e-30f)));
  }
}

TWS_INLINE void tws_wishart_item(const tws_fill_arguments *args, const tws_work *work,
                                 tws_item item, tws_stream *stream) {
  const int64_t d = args->sizes[0], m = d * d;
  const tws_scalar largest = TWS_BY_PRECISION(1e152, 1e17f);
  tws_bartlett(work, 0, d, tws_item_entry(args, work, item, m), stream);
  for (int64_t i = 0; i < d; i++) {
    for (int64_t j = 0; j < d; j++) {
      tws_real entry = TWS_REAL(0);
      if (args->sizes[1]) {
        entry = tws_item_entry(args, work, item, i * d + j);
        for (int64_t k = 0; k < j; k++)
          entry = tws_fma(-TWS_SCRATCH(tws_real, m + i * d + k), TWS_SCRATCH(tws_real, j * d + k),
                          entry);
        entry = tws_min(tws_max(tws_divide(entry, TWS_SCRATCH(tws_real, j * d + j)), -largest),
                        largest);
      } else {
        for (int64_t k = j; k <= i; k++)
          entry = tws_fma(tws_item_entry(args, work, item, i * d + k),
                          TWS_SCRATCH(tws_real, k * d + j), entry);
      }
      TWS_SCRATCH(tws_real, m + i * d + j) = entry;
    }
    for (int64_t j = 0; j <= i; j++) {
      tws_real sum = TWS_REAL(0);
      for (int64_t k = 0; k < d; k++)
        sum = tws_fma(TWS_SCRATCH(tws_real, m + i * d + k), TWS_SCRATCH(tws_real, m + j * d + k),
                      sum);
      tws_item_put(args, work, item, i * d + j, tws_flush(sum));
      tws_item_put(args, work, item, j * d + i, tws_flush(sum));
    }
  }
}

#define TWS_FAMILY wishart
#define TWS_FAMILY_ITEM tws_wishart_item
#include "../sampling/fill.h"

#endif
