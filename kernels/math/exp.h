// The exponential function.
#ifndef TWS_KERNELS_EXP_H
#define TWS_KERNELS_EXP_H

#include "log.h"

#define TWS_EXP_LOWEST TWS_BY_PRECISION(-708.0, -86.0f)
#define TWS_EXP_HIGHEST TWS_BY_PRECISION(709.78, 88.72f)

// Splits exp(x) into 2^k (1 + result). *shift receives k, placed in a real's exponent field.
TWS_INLINE tws_real tws_exp_split(tws_real x, tws_word *shift) {
  const tws_real rounded = tws_fma(x, TWS_K(1.4426950408889634074), TWS_ROUNDER);
  const tws_real k = rounded - TWS_ROUNDER;
  const tws_scalar log_2_rest = TWS_BY_PRECISION(2.3190468138462996e-17, -1.9046543e-9f);
  const tws_real r = tws_fma(k, -log_2_rest, tws_fma(k, -TWS_LOG_2, x));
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

// exp(x) - 1 for |x| below -TWS_EXP_LOWEST, within 3 ulp. *whole receives exp(x).
TWS_INLINE tws_real tws_expm1(tws_real x, tws_real *whole) {
  tws_word shift;
  const tws_real rest = tws_exp_split(x, &shift);
  const tws_real scale = tws_as_real(tws_as_word(TWS_REAL(1)) + shift);
  *whole = tws_fma(rest, scale, scale);
  return tws_fma(rest, scale, scale - 1);
}

#endif
