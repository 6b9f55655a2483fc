// Discrete Fourier transforms of 2, 3, 4 and 5 complex values, from which all others are built.
#ifndef TWS_KERNELS_BUTTERFLY_H
#define TWS_KERNELS_BUTTERFLY_H

#include "../lanes/lanes.h"

typedef struct {
  tws_part re, im;
} tws_complex;

TWS_INLINE tws_complex tws_complex_sum(tws_complex a, tws_complex b) {
  const tws_complex sum = {a.re + b.re, a.im + b.im};
  return sum;
}

TWS_INLINE tws_complex tws_complex_difference(tws_complex a, tws_complex b) {
  const tws_complex difference = {a.re - b.re, a.im - b.im};
  return difference;
}

// a + factor b
TWS_INLINE tws_complex tws_complex_fma(tws_complex a, tws_scalar factor, tws_complex b) {
  const tws_complex sum = {tws_part_fma(tws_part_spread(factor), b.re, a.re),
                           tws_part_fma(tws_part_spread(factor), b.im, a.im)};
  return sum;
}

// a + i factor b
TWS_INLINE tws_complex tws_complex_fma_i(tws_complex a, tws_scalar factor, tws_complex b) {
  const tws_complex sum = {tws_part_fma(tws_part_spread(-factor), b.im, a.re),
                           tws_part_fma(tws_part_spread(factor), b.re, a.im)};
  return sum;
}

// x times cosine - i sine, which are the two values at `twiddle`.
TWS_INLINE tws_complex tws_twiddled(tws_complex x, TWS_GLOBAL const tws_scalar *twiddle) {
  const tws_part cosine = tws_part_spread(twiddle[0]), sine = tws_part_spread(twiddle[1]);
  const tws_complex product = {tws_part_fma(x.re, cosine, x.im * sine),
                               tws_part_fma(-x.re, sine, x.im * cosine)};
  return product;
}

TWS_INLINE void tws_butterfly_2(tws_complex *x) {
  const tws_complex first = x[0];
  x[0] = tws_complex_sum(first, x[1]);
  x[1] = tws_complex_difference(first, x[1]);
}

TWS_INLINE void tws_butterfly_3(tws_complex *x) {
  const tws_scalar sine = TWS_K(0.86602540378443864676); // of a third of a turn
  const tws_complex sum = tws_complex_sum(x[1], x[2]),
                    difference = tws_complex_difference(x[1], x[2]),
                    middle = tws_complex_fma(x[0], TWS_K(-0.5), sum);
  x[0] = tws_complex_sum(x[0], sum);
  x[1] = tws_complex_fma_i(middle, -sine, difference);
  x[2] = tws_complex_fma_i(middle, sine, difference);
}

TWS_INLINE void tws_butterfly_4(tws_complex *x) {
  const tws_complex even = tws_complex_sum(x[0], x[2]), odd = tws_complex_sum(x[1], x[3]),
                    along = tws_complex_difference(x[0], x[2]),
                    across = tws_complex_difference(x[1], x[3]);
  x[0] = tws_complex_sum(even, odd);
  x[2] = tws_complex_difference(even, odd);
  x[1] = tws_complex_fma_i(along, -1, across);
  x[3] = tws_complex_fma_i(along, 1, across);
}

TWS_INLINE void tws_butterfly_5(tws_complex *x) {
  // Of one fifth and of two fifths of a turn. `ratio` is the second sine over the first.
  const tws_scalar cosine_1 = TWS_K(0.30901699437494742410),
                   cosine_2 = TWS_K(-0.80901699437494742410), sine = TWS_K(0.95105651629515357212),
                   ratio = TWS_K(0.61803398874989484820);
  const tws_complex outer = tws_complex_sum(x[1], x[4]), inner = tws_complex_sum(x[2], x[3]),
                    outer_gap = tws_complex_difference(x[1], x[4]),
                    inner_gap = tws_complex_difference(x[2], x[3]);
  const tws_complex even_1 =
                        tws_complex_fma(tws_complex_fma(x[0], cosine_1, outer), cosine_2, inner),
                    even_2 =
                        tws_complex_fma(tws_complex_fma(x[0], cosine_2, outer), cosine_1, inner),
                    odd_1 = tws_complex_fma(outer_gap, ratio, inner_gap),
                    odd_2 = tws_complex_fma(inner_gap, -ratio, outer_gap);
  x[0] = tws_complex_sum(x[0], tws_complex_sum(outer, inner));
  x[1] = tws_complex_fma_i(even_1, -sine, odd_1);
  x[4] = tws_complex_fma_i(even_1, sine, odd_1);
  x[2] = tws_complex_fma_i(even_2, sine, odd_2);
  x[3] = tws_complex_fma_i(even_2, -sine, odd_2);
}

// Transforms x, and then multiplies each result but the first by its twiddle factor, if `twiddled`.
TWS_INLINE void tws_butterfly(int32_t radix, tws_complex *x, bool twiddled,
                              TWS_GLOBAL const tws_scalar *twiddles) {
  if (radix == 2) tws_butterfly_2(x);
  if (radix == 3) tws_butterfly_3(x);
  if (radix == 4) tws_butterfly_4(x);
  if (radix == 5) tws_butterfly_5(x);
  if (!twiddled) return;
  // Not a loop, for the sake of Mesa 22: see stage_gpu.h.
  x[1] = tws_twiddled(x[1], twiddles);
  if (radix > 2) x[2] = tws_twiddled(x[2], twiddles + 2);
  if (radix > 3) x[3] = tws_twiddled(x[3], twiddles + 4);
  if (radix > 4) x[4] = tws_twiddled(x[4], twiddles + 6);
}

#endif
