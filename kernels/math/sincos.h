// Sine and cosine of an angle in whole turns, for which range reduction is exact.
#ifndef TWS_KERNELS_SINCOS_H
#define TWS_KERNELS_SINCOS_H

#include "basic.h"
#include "coefficients.h"

#define TWS_TURNS_PER_RADIAN TWS_K(0.15915494309189533577)

// The sine and cosine of 2 pi turns, but for a common sign, which goes into *signed_radius.
// For |turns| below 2^49 (2^20 in f32). Within 2 ulp.
TWS_INLINE void tws_sincos_scaled(tws_real turns, tws_real *signed_radius, tws_real *sine,
                                  tws_real *cosine) {
  const tws_real rounded = tws_fma(turns, 4, TWS_ROUNDER);
  const tws_real r = tws_fma(turns, 4, TWS_ROUNDER - rounded), square = r * r;
  const tws_real rest = r * square * tws_polynomial(square, tws_sin_terms, 8);
  const tws_real s = tws_fma(r, TWS_K(1.5707963267948966192), rest);
  const tws_real c = tws_fma(square, tws_polynomial(square, tws_cos_terms, 8), 1);

  // The two low bits of the rounded value are the quadrant.
  const tws_mask even = tws_word_equal(tws_as_word(rounded) & 1, 0);
  const tws_word flip = tws_as_word(rounded) << (TWS_REAL_BITS - 2) & TWS_SIGN_BIT;
  *signed_radius = tws_as_real(tws_as_word(*signed_radius) ^ flip);
  *sine = tws_select(even, s, c);
  *cosine = tws_select(even, c, -s);
}

TWS_INLINE void tws_sincos_turns(tws_real turns, tws_real *sine, tws_real *cosine) {
  tws_real sign = TWS_REAL(1);
  tws_sincos_scaled(turns, &sign, sine, cosine);
  *sine *= sign;
  *cosine *= sign;
}

// Sine of radians. The conversion to turns adds an absolute error of |x| ulp(1).
TWS_INLINE tws_real tws_sin(tws_real x) {
  tws_real sine, cosine;
  tws_sincos_turns(x * TWS_TURNS_PER_RADIAN, &sine, &cosine);
  return sine;
}

#endif
