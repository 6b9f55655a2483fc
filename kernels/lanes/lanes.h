// The lane types that every kernel is written over: tws_real, tws_word (an unsigned integer as
// wide as a real), tws_u32 and tws_mask. A lane's result never depends on its neighbours.
//
// An inexact product must not feed an addition, or a compiler may fuse the two: write tws_fma,
// or round the product with tws_times.
#ifndef TWS_KERNELS_LANES_H
#define TWS_KERNELS_LANES_H

#include "types.h"

#ifdef TWS_VECTOR_BITS
#include "vector.h"
#else
#ifdef __OPENCL_C_VERSION__
#include "opencl.h"
#else
#include "scalar.h"
#endif
#include "operators.h"
#endif

#if TWS_REAL_BITS == 32
#define tws_widen(low, high) (low)
#define tws_narrow(word) (word)
#define tws_select_u32 tws_lanes_select_word
#endif

// These take scalars or lanes in any place.
#define tws_fma(a, b, c) tws_lanes_fma(TWS_REAL(a), TWS_REAL(b), TWS_REAL(c))
#define tws_times(a, b) tws_fma(a, b, 0)
#define tws_less(a, b) tws_lanes_less(TWS_REAL(a), TWS_REAL(b))
#define tws_at_most(a, b) tws_lanes_at_most(TWS_REAL(a), TWS_REAL(b))
#define tws_select(mask, yes, no) tws_lanes_select(mask, TWS_REAL(yes), TWS_REAL(no))
#define tws_word_less(a, b) tws_lanes_word_less(TWS_WORD(a), TWS_WORD(b))
#define tws_word_equal(a, b) tws_lanes_word_equal(TWS_WORD(a), TWS_WORD(b))
#define tws_select_word(mask, yes, no) tws_lanes_select_word(mask, TWS_WORD(yes), TWS_WORD(no))
#define tws_min(a, b) tws_lanes_min(TWS_REAL(a), TWS_REAL(b))
#define tws_max(a, b) tws_lanes_max(TWS_REAL(a), TWS_REAL(b))

#define TWS_EVERY_LANE tws_word_equal(0, 0)
#define TWS_FRACTION_BITS TWS_BY_PRECISION(52, 23)
#define TWS_SIGN_BIT ((tws_scalar_word)1 << (TWS_REAL_BITS - 1))
// Adding this rounds to a whole number and leaves it in the low bits of the sum.
#define TWS_ROUNDER TWS_BY_PRECISION(0x1.8p52, 0x1.8p23f)

TWS_INLINE tws_real tws_abs(tws_real x) {
  return tws_as_real(tws_as_word(x) & ~TWS_SIGN_BIT);
}

// The next three need |x| below 2^51, or 2^22 in f32.
TWS_INLINE tws_real tws_floor(tws_real x) {
  const tws_real nearest = (x + TWS_ROUNDER) - TWS_ROUNDER;
  return tws_select(tws_less(x, nearest), nearest - 1, nearest);
}

TWS_INLINE tws_word tws_whole_to_word(tws_real x) {
  return tws_as_word(x + TWS_ROUNDER) - tws_as_word(TWS_REAL(TWS_ROUNDER));
}

TWS_INLINE tws_real tws_word_to_whole(tws_word x) {
  return tws_as_real(x + tws_as_word(TWS_REAL(TWS_ROUNDER))) - TWS_ROUNDER;
}

// Some devices flush f32 subnormals, so values that may be that small are zeroed everywhere.
TWS_INLINE tws_real tws_flush(tws_real x) {
#if TWS_REAL_BITS == 64
  return x;
#else
  return tws_select(tws_less(tws_abs(x), 0x1p-125f), 0, x);
#endif
}

#endif
