// One lane in plain C or C++. This file is also the specification of the other shims.
#ifndef TWS_KERNELS_SCALAR_H
#define TWS_KERNELS_SCALAR_H

#include <twinstream/fma.h>

#define TWS_LANES 1

typedef tws_scalar tws_real;
typedef tws_scalar_word tws_word;
typedef uint32_t tws_u32;
typedef int32_t tws_mask;

#define TWS_REAL(x) ((tws_real)(x))
#define TWS_WORD(x) ((tws_word)(x))

TWS_INLINE tws_word tws_as_word(tws_real x) {
  tws_word word;
  memcpy(&word, &x, sizeof word);
  return word;
}

TWS_INLINE tws_real tws_as_real(tws_word word) {
  tws_real x;
  memcpy(&x, &word, sizeof x);
  return x;
}

#define tws_lanes_fma TWS_BY_PRECISION(tws_fma_f64, tws_fma_f32)
#define tws_not(mask) (!(mask))
#define tws_any(mask) ((mask) != 0)
#define tws_any_bits(word) ((word) != 0)
#define tws_load(from) (*(from))
#define tws_store(to, x) (*(to) = (x))
#define tws_load_u32 tws_load
#define tws_store_u32 tws_store
// A non-temporal store, which bypasses the cache, and the fence that must follow. The address must
// be aligned to the vector.
#define tws_store_nontemporal tws_store
#define tws_fence() ((void)0)
#define tws_prefetch(address) __builtin_prefetch(address)
// (a0, b0, a2, b2, ...) and (a1, b1, a3, b3, ...). With one lane, a and b are the pair.
#define tws_even_lanes(a, b) (a)
#define tws_odd_lanes(a, b) (b)
#define tws_min_u32(a, b) ((a) < (b) ? (a) : (b))

// 64-bit products of 32-bit lanes. They can be added and subtracted, and their lanes lie in any
// order.
typedef uint64_t tws_u64;
#define tws_wide_product(a, factor) ((uint64_t)(a) * (factor))
#define tws_high_half_times(x, factor) (((x) >> 32) * (factor))
#define tws_high_half(x) ((uint32_t)((x) >> 32))
#define tws_low_half(x) ((uint32_t)(x))

// What fills one register, for code that counts its registers.
// With several lanes, tws_part_evens(a, b) is (a0, a2, ..., b0, b2, ...), and tws_part_odds the
// rest.
typedef tws_real tws_part;
#define TWS_PART_LANES ((int64_t)TWS_LANES)
#define tws_part_spread TWS_REAL
#define tws_part_fma tws_lanes_fma
#define tws_part_fnma(a, b, c) tws_lanes_fma(a, -(b), c)
#define tws_part_load tws_load
#define tws_part_store tws_store

#if TWS_REAL_BITS == 64
#define tws_sqrt sqrt
#define tws_widen(low, high) ((uint64_t)(high) << 32 | (low))
#define tws_narrow(word) ((uint32_t)(word))
#define tws_select_u32 tws_lanes_select
#else
#define tws_multiply_high(a, b) ((uint32_t)((uint64_t)(a) * (b) >> 32))
#endif
// Rounds a 32-bit word, read as signed, to the nearest real.
#define tws_word_to_real(word) ((tws_real)(int32_t)(word))

#endif
