// The normal quantile function. The variable w = -log(4p(1 - p)) makes it nearly polynomial, an
// idea from M. Giles, "Approximating the erfinv function" (2011).
#ifndef TWS_KERNELS_QUANTILE_H
#define TWS_KERNELS_QUANTILE_H

#include "log.h"

TWS_OUTLINE tws_real tws_quantile_tail_ratio(tws_real w) {
  const tws_real root = tws_sqrt(tws_max(w, 1));
  const tws_real near = tws_polynomial(root - TWS_K(3.25), tws_near_terms, 3);
  const tws_real far = tws_polynomial(root - 7, tws_far_terms, 3);
  const tws_real remote = tws_polynomial(root - 19, tws_remote_terms, 3);
  // The ratio is nearly sqrt(2w), so the polynomials need to hold only a small rest.
  return tws_fma(root, TWS_K(1.4140625),
                 tws_select(tws_less(root, 4), near, tws_select(tws_less(root, 10), far, remote)));
}

// The quantile, given 2p - 1 and w.
TWS_INLINE tws_real tws_quantile_from(tws_real signed_width, tws_real w) {
  tws_real ratio = tws_polynomial(w - TWS_K(3.125), tws_centre_terms, 3);
  const tws_mask tail = tws_less(TWS_K(6.25), w);
  if (tws_any(tail)) ratio = tws_select(tail, tws_quantile_tail_ratio(w), ratio);
  return tws_times(signed_width, ratio);
}

// The x with P(Z <= x) = p, for 0 < p < 1. Within 5 ulp.
TWS_INLINE tws_real tws_inverse_normal(tws_real p) {
  // Scaling by 2^60 brings a subnormal p into the logarithm's range.
  const tws_mask tiny = tws_less(p, TWS_K(0x1p-100));
  const tws_real scaled = p * tws_select(tiny, TWS_K(0x1p62), 4);
  const tws_real w =
      tws_select(tiny, TWS_K(41.588830833596718565), 0) - tws_log(tws_fma(-scaled, p, scaled));
  return tws_quantile_from(tws_fma(p, 2, -1), w);
}

#endif
