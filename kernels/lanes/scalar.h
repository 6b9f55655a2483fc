// One lane in plain C or C++. This file is also the specification of the other shims.
#ifndef TWS_KERNELS_SCALAR_H
#define TWS_KERNELS_SCALAR_H

#define TWS_LANES 1

typedef tws_scalar tws_real;
typedef tws_scalar_word tws_word;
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

#define tws_lanes_fma TWS_BY_PRECISION(fma, fmaf)
#define tws_lanes_less(a, b) ((a) < (b))
#define tws_lanes_at_most(a, b) ((a) <= (b))
#define tws_lanes_word_less(a, b) ((a) < (b))
#define tws_lanes_word_equal(a, b) ((a) == (b))
#define tws_lanes_select(mask, yes, no) ((mask) ? (yes) : (no))
#define tws_lanes_select_word(mask, yes, no) ((mask) ? (yes) : (no))
#define tws_term_min(a, b) ((a) < (b) ? (a) : (b))
#define tws_not(mask) (!(mask))
#define tws_any(mask) ((mask) != 0)
#define tws_gather(table, index) ((table)[index])
#define tws_load(from) (*(from))
#define tws_store(to, x) (*(to) = (x))
#define tws_load_u32(from) ((tws_word)(from)[0])
#define tws_store_u32(to, word) (*(to) = (uint32_t)(word))
// A store that bypasses the cache, to an address aligned to the vector, and the fence it needs.
#define tws_store_far(to, x) tws_store(to, x)
#define tws_fence() ((void)0)
#define tws_prefetch(address) __builtin_prefetch(address)
// Exchanges the odd lanes of *a with the even lanes of *b.
#define tws_exchange_pairs(a, b) ((void)0)

#if TWS_REAL_BITS == 64
#define tws_sqrt sqrt
#else
#define tws_multiply_high(a, b) ((uint32_t)((uint64_t)(a) * (b) >> 32))
// Rounds a word, read as signed, to the nearest real.
#define tws_word_to_real(word) ((tws_real)(int32_t)(word))
#endif

#endif
