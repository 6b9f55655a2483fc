// MRG32k3a (L'Ecuyer, 1999), R's "L'Ecuyer-CMRG". The terms are three of x, then three of y, each
// oldest first. It is done in integers, so that it needs no fp64.
//
//   x[n] = (1403580 x[n-2] - 810728 x[n-3]) mod m1
//   y[n] = (527612 y[n-1] - 1370589 y[n-3]) mod m2
//   z = x - y, plus m1 unless that is positive
#ifndef TWS_KERNELS_MRG32K3A_H
#define TWS_KERNELS_MRG32K3A_H

#include "generator.h"

#define TWS_MODULUS_X 4294967087u
#define TWS_MODULUS_Y 4294944443u

// 2^32 mod m is the small number 2^32 - m, so the high half counts that much. The product of the
// two must stay below m.
TWS_INLINE tws_u32 tws_reduce_wide(tws_u64 x, uint32_t modulus) {
  return tws_difference_mod(tws_low_half(x), modulus - tws_high_half(x) * (0u - modulus), modulus);
}

TWS_INLINE tws_u32 tws_mrg32k3a_step(tws_u32 *terms) {
  const tws_u64 wide_x = tws_wide_product(terms[1], 1403580u) +
                         tws_wide_product(TWS_MODULUS_X - terms[0], 810728u),
                wide_y = tws_wide_product(terms[5], 527612u) +
                         tws_wide_product(TWS_MODULUS_Y - terms[3], 1370589u);
  const tws_u32 x = tws_reduce_wide(wide_x, TWS_MODULUS_X),
                y = tws_reduce_wide(wide_y - tws_high_half_times(wide_y, TWS_MODULUS_Y),
                                    TWS_MODULUS_Y);
  terms[0] = terms[1];
  terms[1] = terms[2];
  terms[2] = x;
  terms[3] = terms[4];
  terms[4] = terms[5];
  terms[5] = y;
  return tws_difference_mod(x, y + 1, TWS_MODULUS_X) + 1;
}

TWS_WORDS_BY_STEPS(mrg32k3a)

TWS_INLINE tws_word_format tws_mrg32k3a_format(void) {
  return TWS_WORD_FORMAT(1, TWS_MODULUS_X, 2.328306549295727688e-10, 0);
}

#endif
