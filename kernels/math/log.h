// The natural logarithm and its relatives.
#ifndef TWS_KERNELS_LOG_H
#define TWS_KERNELS_LOG_H

#include "basic.h"
#include "coefficients.h"

#define TWS_LOG_2 TWS_K(0.69314718055994530942)

// x = 2^exponent (1 + f), with 1 + f between sqrt(1/2) and sqrt(2). The logarithm comes in two
// halves so that a loop can start one division while it finishes another.
typedef struct {
  tws_real exponent, f;
  tws_real s; // f / (2 + f), in f64
} tws_log_parts;

TWS_INLINE tws_log_parts tws_log_start(tws_real x) {
  const tws_scalar_word low = TWS_BY_PRECISION(0x3fe6a09e667f3bcdu, 0x3f3504f3u); // sqrt(1/2)
  const tws_scalar_word bias = TWS_BY_PRECISION(1023, 127),
                        unit = (tws_scalar_word)1 << TWS_FRACTION_BITS;
  const tws_word shifted = tws_as_word(x) + TWS_WORD(bias * unit - low);
  const tws_word biased = shifted >> TWS_FRACTION_BITS | tws_as_word(TWS_REAL(TWS_ROUNDER));
  const tws_real f = tws_as_real((shifted & TWS_WORD(unit - 1)) + TWS_WORD(low)) - 1;
  const tws_log_parts parts = {tws_as_real(biased) - (TWS_ROUNDER + TWS_BY_PRECISION(1023, 127)), f,
                               TWS_BY_PRECISION(f / (f + 2), f)};
  return parts;
}

// log(1 + f) - f + addend.
TWS_INLINE tws_real tws_log_near_one(tws_real f, tws_real s, tws_real addend) {
#if TWS_REAL_BITS == 64
  // log(1 + f) = 2 atanh(s), and 2s = f - s f keeps the division's error out of the lead term.
  const tws_real square = s * s;
  return tws_fma(-s, tws_fma(-square, tws_polynomial(square, tws_log_terms, 8), f), addend);
#else
  return tws_fma(f * f, tws_polynomial(f, tws_log_terms, 1), addend);
#endif
}

TWS_INLINE tws_real tws_log_finish(tws_log_parts parts) {
  return tws_fma(parts.exponent, TWS_LOG_2, tws_log_near_one(parts.f, parts.s, parts.f));
}

// For positive, normal, finite x. Within 1.5 ulp.
TWS_INLINE tws_real tws_log(tws_real x) {
  return tws_log_finish(tws_log_start(x));
}

// log(1 + x) - x for x > -1, without the cancellation near zero. Within 12 ulp.
TWS_INLINE tws_real tws_log1p_minus(tws_real x) {
  const tws_mask small = tws_and(tws_less(TWS_K(-0.29), x), tws_less(x, TWS_K(0.41)));
  const tws_real f = tws_select(small, x, 0),
                 near = tws_log_near_one(f, TWS_BY_PRECISION(f / (f + 2), f), TWS_REAL(0));
  if (!tws_any(tws_not(small))) return near;
  return tws_select(small, near, tws_log(x + 1) - ((x + 1) - 1));
}

#endif
