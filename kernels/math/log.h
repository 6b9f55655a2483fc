// The natural logarithm and its relatives.
#ifndef TWS_KERNELS_LOG_H
#define TWS_KERNELS_LOG_H

#include "basic.h"
#include "coefficients.h"

#define TWS_LOG_2 TWS_K(0.69314718055994530942)

// log(1 + f) - f + addend, for 1 + f between sqrt(1/2) and sqrt(2).
TWS_INLINE tws_real tws_log_near_one(tws_real f, tws_real addend) {
#if TWS_REAL_BITS == 64
  // log(1 + f) = 2 atanh(s), and 2s = f - s f keeps the division's error out of the lead term.
  const tws_real s = f / (f + 2), square = s * s;
  return tws_fma(-s, tws_fma(-square, tws_polynomial(square, tws_log_terms, 0), f), addend);
#else
  return tws_fma(f * f, tws_polynomial(f, tws_log_terms, 1), addend);
#endif
}

// For positive, normal, finite x. Within 1.5 ulp.
TWS_INLINE tws_real tws_log(tws_real x) {
  const tws_word low = tws_as_word(TWS_REAL(TWS_K(0.70710678118654752)));
  const tws_word shifted = tws_as_word(x) + (tws_as_word(TWS_REAL(1)) - low);
  const tws_word fraction = shifted & (((tws_scalar_word)1 << TWS_FRACTION_BITS) - 1);
  const tws_word biased = shifted >> TWS_FRACTION_BITS | tws_as_word(TWS_REAL(TWS_ROUNDER));
  const tws_real exponent = tws_as_real(biased) - (TWS_ROUNDER + TWS_BY_PRECISION(1023, 127));
  const tws_real f = tws_as_real(fraction + low) - 1;
  return tws_fma(exponent, TWS_LOG_2, tws_log_near_one(f, f));
}

// log(1 + x) - x for x > -1, without the cancellation near zero. Within 12 ulp.
TWS_INLINE tws_real tws_log1p_minus(tws_real x) {
  const tws_mask small = tws_less(TWS_K(-0.29), x) & tws_less(x, TWS_K(0.41));
  const tws_real near = tws_log_near_one(tws_select(small, x, 0), TWS_REAL(0));
  if (!tws_any(tws_not(small))) return near;
  return tws_select(small, near, tws_log(x + 1) - x);
}

#endif
