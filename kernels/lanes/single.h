// tws_single: a float in each lane, beside reals of either precision. It serves estimates that are
// checked afterwards, so its results need not be the same everywhere. Inverses and roots are good
// to about 22 bits. Conversions are the same everywhere.
#ifndef TWS_KERNELS_SINGLE_H
#define TWS_KERNELS_SINGLE_H

#include "lanes.h"

#if defined(TWS_VECTOR_BITS)
#define tws_single_spread(x) ((x) - (tws_single){0})
// Both take whole numbers as signed; the second drops the fraction.
#define tws_single_of(word) __builtin_convertvector((tws_i32)(word), tws_single)
#define tws_word_of(x) ((tws_u32) __builtin_convertvector(x, tws_i32))
#define tws_single_bits(x) ((tws_u32)(x))
#define tws_single_with_bits(bits) ((tws_single)(bits))
#define tws_single_store(to, x) memcpy(to, &(x), sizeof(tws_single))
#define tws_single_abs(x) ((tws_single)((tws_u32)(x)&0x7fffffffu))
#define tws_single_narrow(x) __builtin_convertvector(x, tws_single)
#elif defined(__OPENCL_C_VERSION__)
typedef TWS_WIDE(float) tws_single;
#define tws_single_spread(x) ((tws_single)(x))
#define tws_single_of(word) TWS_WIDE(convert_float)(TWS_WIDE(as_int)(word))
#define tws_word_of(x) TWS_WIDE(as_uint)(TWS_WIDE(convert_int)(x))
#define tws_single_abs(x) TWS_WIDE(as_float)(TWS_WIDE(as_uint)(x) & 0x7fffffffu)
#define tws_single_bits TWS_WIDE(as_uint)
#define tws_single_with_bits TWS_WIDE(as_float)
#define tws_single_store tws_store
#define tws_single_narrow TWS_WIDE(convert_float)
#define tws_single_inverse_root rsqrt
#else
typedef float tws_single;
#define tws_single_spread(x) (x)
#define tws_single_of(word) ((float)(int32_t)(word))
#define tws_word_of(x) ((uint32_t)(int32_t)(x))
#define tws_single_abs fabsf
#define tws_single_narrow(x) ((float)(x))
#define tws_single_inverse_root(x) (1 / sqrtf(x))
#define tws_single_store tws_store

TWS_INLINE uint32_t tws_single_bits(float x) {
  uint32_t bits;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}

TWS_INLINE float tws_single_with_bits(uint32_t bits) {
  float x;
  memcpy(&x, &bits, sizeof x);
  return x;
}
#endif

#ifndef TWS_VECTOR_BITS
#define tws_single_fma(a, b, c) ((a) * (b) + (c))
#define tws_single_if_less(a, b, yes, no) ((a) < (b) ? (yes) : (no))
#endif

#ifndef tws_single_min
#define tws_single_inverse(x) (1.0f / (x))

TWS_INLINE tws_single tws_single_min(tws_single a, tws_single b) {
  return tws_single_if_less(a, b, a, b);
}

TWS_INLINE tws_single tws_single_max(tws_single a, tws_single b) {
  return tws_single_if_less(b, a, a, b);
}

// A bit for each lane that is not positive, NaN included.
TWS_INLINE uint32_t tws_lanes_not_positive(tws_single x) {
  uint32_t flags[TWS_LANES], bits = 0;
  TWS_UNROLL
  for (uint32_t lane = 0; lane < TWS_LANES; lane++)
    flags[lane] = lane;
  const tws_single one = tws_single_spread(1.0f), zero = tws_single_spread(0.0f);
  tws_store_u32(flags, tws_word_of(tws_single_if_less(zero, x, zero, one)) << tws_load_u32(flags));
  TWS_UNROLL
  for (uint32_t lane = 0; lane < TWS_LANES; lane++)
    bits |= flags[lane];
  return bits;
}
#endif

#define TWS_SINGLE(literal) tws_single_spread(literal##f)

#endif
