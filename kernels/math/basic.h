// Division, square root and polynomials. OpenCL lets f32 division and sqrt be off by ulps, so f32
// builds them by Newton's method from a guess in the exponent bits. Both are within 2 ulp.
#ifndef TWS_KERNELS_BASIC_H
#define TWS_KERNELS_BASIC_H

#include "../lanes/lanes.h"

#define tws_divide(a, b) tws_lanes_divide(TWS_REAL(a), TWS_REAL(b))

#if TWS_REAL_BITS == 64
TWS_INLINE tws_real tws_lanes_divide(tws_real a, tws_real b) {
  return a / b;
}
#else
// For 2^-125 < |b| < 2^125.
TWS_INLINE tws_real tws_lanes_divide(tws_real a, tws_real b) {
  tws_real inverse = tws_as_real(0x7ef30000u - tws_as_word(b));
  TWS_UNROLL
  for (int32_t step = 0; step < 3; step++)
    inverse = tws_fma(inverse, tws_fma(-b, inverse, 1), inverse);
  return tws_times(a, inverse);
}

// For zero and positive normal x.
TWS_INLINE tws_real tws_sqrt(tws_real x) {
  const tws_real guess = tws_as_real(0x5f370000u - ((tws_as_word(x) & ~TWS_SIGN_BIT) >> 1));
  tws_real inverse = guess;
  TWS_UNROLL
  for (int32_t step = 0; step < 2; step++)
    inverse = tws_fma(inverse * 0.5f, tws_fma(-x * inverse, inverse, 1), inverse);
  const tws_real root = x * inverse;
  return tws_fma(root * 0.5f, tws_fma(-root, inverse, 1), root);
}
#endif

// Horner's rule. Above the first `serial` terms it runs on even and odd powers apart, which
// halves the latency where rounding no longer matters.
TWS_INLINE tws_real tws_horner(tws_real x, TWS_CONSTANT tws_scalar *terms, int32_t count,
                               int32_t serial) {
  tws_real sum = TWS_REAL(terms[count - 1]);
  if (count - serial > 3) {
    const tws_real square = x * x;
    const int32_t pairs = (count - serial) / 2;
    const bool spare = (count - serial) % 2 != 0;
    tws_real odd = TWS_REAL(terms[serial + 2 * pairs - 1]);
    tws_real even = TWS_REAL(terms[serial + 2 * pairs - 2]);
    if (spare) even = tws_fma(sum, square, even);
    TWS_UNROLL
    for (int32_t pair = pairs - 2; pair >= 0; pair--) {
      even = tws_fma(even, square, terms[serial + 2 * pair]);
      odd = tws_fma(odd, square, terms[serial + 2 * pair + 1]);
    }
    sum = tws_fma(odd, x, even);
  } else {
    serial = count - 1;
  }
  TWS_UNROLL
  for (int32_t power = serial - 1; power >= 0; power--)
    sum = tws_fma(sum, x, terms[power]);
  return sum;
}

#define tws_polynomial(x, terms, serial)                                                           \
  tws_horner(x, terms, (int32_t)(sizeof(terms) / sizeof((terms)[0])), serial)

// Kahan's compensated sum, whose error does not grow with the number of terms.
typedef struct {
  tws_real total, lost;
} tws_sum;

TWS_INLINE void tws_sum_add(tws_sum *sum, tws_real term) {
  const tws_real corrected = term - sum->lost, total = sum->total + corrected;
  sum->lost = (total - sum->total) - corrected;
  sum->total = total;
}

#endif
