// The exponential function.
#ifndef TWS_KERNELS_EXP_H
#define TWS_KERNELS_EXP_H

#include "log.h"

#define TWS_EXP_LOWEST TWS_BY_PRECISION(-708.0, -86.0f)
#define TWS_EXP_HIGHEST TWS_BY_PRECISION(709.78, 88.72f)

#define TWS_LOG_2_REST TWS_BY_PRECISION(2.3190468138462996e-17, -1.9046543e-9f)
#define TWS_LOG2_E TWS_K(1.4426950408889634074)

// Splits exp(x) into 2^k (1 + result). *shift receives k, placed in a real's exponent field.
TWS_INLINE tws_real tws_exp_split(tws_real x, tws_word *shift) {
  const tws_real rounded = tws_fma(x, TWS_LOG2_E, TWS_ROUNDER);
  const tws_real k = rounded - TWS_ROUNDER;
  const tws_real r = tws_fma(k, -TWS_LOG_2_REST, tws_fma(k, -TWS_LOG_2, x));
  *shift = tws_as_word(rounded) << TWS_FRACTION_BITS;
  return tws_fma(r * r, tws_polynomial(r, tws_exp_terms, 0), r);
}

// For x from TWS_EXP_LOWEST to TWS_EXP_HIGHEST. Within 1.5 ulp.
TWS_INLINE tws_real tws_exp_in_range(tws_real x) {
  tws_word shift;
  const tws_real rest = tws_exp_split(x, &shift);
  return tws_as_real(tws_as_word(rest + 1) + shift);
}

// Zero below that range, so never subnormal, and infinite above it.
TWS_INLINE tws_real tws_exp(tws_real x) {
  const tws_real value = tws_select(tws_less(x, TWS_EXP_LOWEST), 0, tws_exp_in_range(x));
  return tws_select(tws_at_most(x, TWS_EXP_HIGHEST), value, x + (tws_scalar)INFINITY);
}

// tws_exp(x + y), without the error of rounding the sum, which a large x would magnify.
TWS_INLINE tws_real tws_exp_of_sum(tws_real x, tws_real y) {
  const tws_real sum = x + y, rounded = tws_fma(sum, TWS_LOG2_E, TWS_ROUNDER),
                 k = rounded - TWS_ROUNDER;
  // If y is the large one, it cancels k log 2 in the place of x.
  const tws_mask x_leads = tws_less(tws_abs(y), tws_abs(x));
  const tws_real r =
      tws_fma(k, -TWS_LOG_2_REST,
              tws_fma(k, -TWS_LOG_2, tws_select(x_leads, x, y)) + tws_select(x_leads, y, x));
  const tws_real near_one = tws_fma(r * r, tws_polynomial(r, tws_exp_terms, 0), r) + 1;
  const tws_real value =
      tws_as_real(tws_as_word(near_one) + (tws_as_word(rounded) << TWS_FRACTION_BITS));
  return tws_select(tws_at_most(sum, TWS_EXP_HIGHEST),
                    tws_select(tws_less(sum, TWS_EXP_LOWEST), 0, value), (tws_scalar)INFINITY);
}

// exp(x) - 1 for |x| below -TWS_EXP_LOWEST, within 3 ulp. *whole receives exp(x).
TWS_INLINE tws_real tws_expm1(tws_real x, tws_real *whole) {
  tws_word shift;
  const tws_real rest = tws_exp_split(x, &shift);
  const tws_real scale = tws_as_real(tws_as_word(TWS_REAL(1)) + shift);
  *whole = tws_fma(rest, scale, scale);
  return tws_fma(rest, scale, scale - 1);
}

#endif
