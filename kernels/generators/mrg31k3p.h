// MRG31k3p (L'Ecuyer and Touzin, 2000). The terms are a0, a1, a2, b0, b1, b2, newest first.
//
//   a = (2^22 a1 + (2^7 + 1) a2) mod m1      b = (2^15 b0 + (2^15 + 1) b2) mod m2
//   z = a - b, plus m1 unless that is positive
#ifndef TWS_KERNELS_MRG31K3P_H
#define TWS_KERNELS_MRG31K3P_H

#include "generator.h"

#define TWS_MODULUS_A 2147483647u
#define TWS_MODULUS_B 2147462579u

// x mod m for x < 2m: if x < m, then x - m wraps round to something larger.
TWS_INLINE tws_u32 tws_fold(tws_u32 x, uint32_t modulus) {
  return tws_min_u32(x, x - modulus);
}

TWS_INLINE tws_u32 tws_mrg31k3p_step(tws_u32 *terms) {
  const tws_u32 a1 = terms[1], a2 = terms[2], b0 = terms[3], b2 = terms[5];
  // Multiplying by 2^k mod m1 rotates 31 bits, and 2^31 mod m2 is 21069.
  const tws_u32 turn_22 = (a1 << 22 & TWS_MODULUS_A) | a1 >> 9,
                turn_7 = (a2 << 7 & TWS_MODULUS_A) | a2 >> 24;
  const tws_u32 a = tws_fold(turn_22 + tws_fold(turn_7 + a2, TWS_MODULUS_A), TWS_MODULUS_A);
  const tws_u32 sum = tws_fold(b0 + b2, TWS_MODULUS_B);
  const tws_u32 low = tws_fold((sum << 15 & TWS_MODULUS_A) + b2, TWS_MODULUS_B);
  const tws_u32 b = tws_fold(low + tws_top_times(sum, 21069u), TWS_MODULUS_B);
  terms[2] = a1;
  terms[1] = terms[0];
  terms[0] = a;
  terms[5] = terms[4];
  terms[4] = b0;
  terms[3] = b;
  return tws_wrapped_difference(a, b, TWS_MODULUS_A);
}

TWS_WORDS_BY_STEPS(mrg31k3p)

TWS_INLINE tws_word_format tws_mrg31k3p_format(void) {
  return TWS_WORD_FORMAT(1, TWS_MODULUS_A, 0x1p-31, 0);
}

#endif
