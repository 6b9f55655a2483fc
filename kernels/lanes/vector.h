// The shim over the vector types of GCC and Clang. See scalar.h.
//
// A vector has as many lanes as a register has 32-bit words, so f64 values span two registers, or
// "parts". These kernels are bound by latency, and the two parts can overlap.
#ifndef TWS_KERNELS_VECTOR_H
#define TWS_KERNELS_VECTOR_H

#define TWS_LANES (TWS_VECTOR_BITS / 32)
#define TWS_PARTS (TWS_REAL_BITS / 32)
#define TWS_PART_LANES ((int64_t)TWS_LANES / TWS_PARTS)
#define TWS_VECTOR_OF(parts)                                                                       \
  __attribute__((vector_size((parts)*TWS_VECTOR_BITS / 8), aligned(TWS_VECTOR_BITS / 8)))

typedef tws_scalar tws_real TWS_VECTOR_OF(TWS_PARTS);
typedef tws_scalar_word tws_word TWS_VECTOR_OF(TWS_PARTS);
typedef tws_scalar tws_part TWS_VECTOR_OF(1);
typedef tws_scalar_word tws_word_part TWS_VECTOR_OF(1);
typedef uint32_t tws_u32 TWS_VECTOR_OF(1);
typedef int32_t tws_i32 TWS_VECTOR_OF(1);
typedef float tws_single TWS_VECTOR_OF(1);
typedef uint64_t tws_u64 TWS_VECTOR_OF(2);
typedef uint64_t tws_u64_part TWS_VECTOR_OF(1);

typedef union {
  tws_u64 whole;
  tws_u64_part parts[2];
} tws_u64_split;

#ifdef __aarch64__
#include "neon.h"
#else
#include "x86.h"
#endif

typedef struct {
  tws_part_mask parts[TWS_PARTS];
} tws_mask;

typedef union {
  tws_real real;
  tws_word word;
  tws_part parts[TWS_PARTS];
} tws_split;

// Each operation is written once, for a part number `p`.
#define TWS_PART(x) (((tws_split){(tws_real)(x)}).parts[p])
#define TWS_RETURN_PARTS(type, part)                                                               \
  type result;                                                                                     \
  {                                                                                                \
    const int32_t p = 0;                                                                           \
    result.parts[p] = part;                                                                        \
  }                                                                                                \
  {                                                                                                \
    const int32_t p = TWS_PARTS - 1;                                                               \
    result.parts[p] = part;                                                                        \
  }                                                                                                \
  return result

#define tws_as_word(x) ((tws_word)(x))
#define tws_as_real(word) ((tws_real)(word))
#define tws_prefetch(address) __builtin_prefetch(address)
// Subtracting zero spreads a scalar over the lanes.
#define tws_part_spread(x) ((x) - (tws_part){0})

TWS_INLINE tws_part tws_part_load(const tws_scalar *from) {
  tws_part x;
  memcpy(&x, from, sizeof x);
  return x;
}

TWS_INLINE void tws_part_store(tws_scalar *to, tws_part x) {
  memcpy(to, &x, sizeof x);
}

// GCC would build a vector of two registers value by value in memory.
TWS_INLINE tws_real tws_spread(tws_scalar x) {
  TWS_RETURN_PARTS(tws_split, tws_part_spread(x)).real;
}

TWS_INLINE tws_word tws_spread_word(tws_scalar_word x) {
  TWS_RETURN_PARTS(tws_split, (tws_part)(x - (tws_word_part){0})).word;
}

TWS_INLINE tws_real tws_same_real(tws_real x) {
  return x;
}

TWS_INLINE tws_word tws_same_word(tws_word x) {
  return x;
}

#define TWS_REAL(x) _Generic((x), tws_real : tws_same_real, default : tws_spread)(x)
#define TWS_WORD(x) _Generic((x), tws_word : tws_same_word, default : tws_spread_word)(x)

TWS_INLINE tws_real tws_lanes_fma(tws_real a, tws_real b, tws_real c) {
  TWS_RETURN_PARTS(tws_split, tws_part_fma(TWS_PART(a), TWS_PART(b), TWS_PART(c))).real;
}

TWS_INLINE tws_mask tws_lanes_less(tws_real a, tws_real b) {
  TWS_RETURN_PARTS(tws_mask, tws_part_less(TWS_PART(a), TWS_PART(b)));
}

TWS_INLINE tws_mask tws_lanes_at_most(tws_real a, tws_real b) {
  TWS_RETURN_PARTS(tws_mask, tws_part_at_most(TWS_PART(a), TWS_PART(b)));
}

TWS_INLINE tws_mask tws_lanes_word_less(tws_word a, tws_word b) {
  TWS_RETURN_PARTS(tws_mask,
                   tws_part_word_less((tws_word_part)TWS_PART(a), (tws_word_part)TWS_PART(b)));
}

TWS_INLINE tws_mask tws_lanes_word_equal(tws_word a, tws_word b) {
  TWS_RETURN_PARTS(tws_mask,
                   tws_part_word_equal((tws_word_part)TWS_PART(a), (tws_word_part)TWS_PART(b)));
}

TWS_INLINE tws_mask tws_and(tws_mask a, tws_mask b) {
  TWS_RETURN_PARTS(tws_mask, a.parts[p] & b.parts[p]);
}

TWS_INLINE tws_mask tws_or(tws_mask a, tws_mask b) {
  TWS_RETURN_PARTS(tws_mask, a.parts[p] | b.parts[p]);
}

TWS_INLINE tws_mask tws_not(tws_mask a) {
  TWS_RETURN_PARTS(tws_mask, tws_part_not(a.parts[p]));
}

TWS_INLINE bool tws_any(tws_mask mask) {
  return tws_parts_any(mask.parts[0], mask.parts[TWS_PARTS - 1]);
}

TWS_INLINE tws_real tws_lanes_select(tws_mask mask, tws_real yes, tws_real no) {
  TWS_RETURN_PARTS(tws_split, tws_part_select(mask.parts[p], TWS_PART(yes), TWS_PART(no))).real;
}

#define tws_lanes_select_word(mask, yes, no)                                                       \
  tws_as_word(tws_lanes_select(mask, tws_as_real(yes), tws_as_real(no)))

TWS_INLINE tws_real tws_lanes_min(tws_real a, tws_real b) {
  TWS_RETURN_PARTS(tws_split, tws_part_min(TWS_PART(a), TWS_PART(b))).real;
}

TWS_INLINE tws_real tws_lanes_max(tws_real a, tws_real b) {
  TWS_RETURN_PARTS(tws_split, tws_part_max(TWS_PART(a), TWS_PART(b))).real;
}

TWS_INLINE tws_real tws_load(const tws_scalar *from) {
  TWS_RETURN_PARTS(tws_split, tws_part_load(from + p * TWS_LANES / 2)).real;
}

TWS_INLINE void tws_store(tws_scalar *to, tws_real x) {
  const tws_split split = {x};
  tws_part_store(to, split.parts[0]);
  if (TWS_PARTS == 2) tws_part_store(to + TWS_LANES / 2, split.parts[TWS_PARTS - 1]);
}

TWS_INLINE void tws_store_nontemporal(tws_scalar *to, tws_real x) {
  const tws_split split = {x};
  tws_part_store_nontemporal(to, split.parts[0]);
  if (TWS_PARTS == 2) tws_part_store_nontemporal(to + TWS_LANES / 2, split.parts[TWS_PARTS - 1]);
}

TWS_INLINE tws_u32 tws_load_u32(const uint32_t *from) {
  tws_u32 x;
  memcpy(&x, from, sizeof x);
  return x;
}

TWS_INLINE void tws_store_u32(uint32_t *to, tws_u32 x) {
  memcpy(to, &x, sizeof x);
}

TWS_INLINE tws_u32 tws_difference_mod(tws_u32 a, tws_u32 b, uint32_t modulus) {
  return a - b + ((tws_u32)(a < b) & modulus);
}

TWS_INLINE tws_real tws_even_lanes(tws_real a, tws_real b) {
  TWS_RETURN_PARTS(tws_split, tws_part_even_lanes(TWS_PART(a), TWS_PART(b))).real;
}

TWS_INLINE tws_real tws_odd_lanes(tws_real a, tws_real b) {
  TWS_RETURN_PARTS(tws_split, tws_part_odd_lanes(TWS_PART(a), TWS_PART(b))).real;
}

#if TWS_REAL_BITS == 64
TWS_INLINE tws_real tws_sqrt(tws_real x) {
  TWS_RETURN_PARTS(tws_split, tws_part_sqrt(TWS_PART(x))).real;
}

TWS_INLINE tws_real tws_word_to_real(tws_u32 word) {
  TWS_RETURN_PARTS(tws_split, tws_part_of_words(word, p)).real;
}

TWS_INLINE tws_word tws_widen(tws_u32 low, uint32_t high) {
  TWS_RETURN_PARTS(tws_split, (tws_part)tws_part_widen(low, high - (tws_u32){0}, p)).word;
}

TWS_INLINE tws_u32 tws_narrow(tws_word x) {
  const tws_split split = {(tws_real)x};
  return tws_parts_narrow(split.parts[0], split.parts[1]);
}

TWS_INLINE tws_u32 tws_select_u32(tws_mask mask, tws_u32 yes, tws_u32 no) {
  return tws_parts_select_u32(mask.parts[0], mask.parts[1], yes, no);
}
#else
#define tws_word_to_real(word) __builtin_convertvector((tws_i32)(word), tws_real)

// Stores a 64-bit integer for each lane.
#define tws_store_halves tws_store_joined
TWS_INLINE void tws_store_joined(uint64_t *to, tws_u32 high, tws_u32 low) {
  const tws_u32 zero = {0};
  TWS_UNROLL
  for (int32_t p = 0; p < 2; p++) {
    const tws_u64_part joined = (tws_u64_part)tws_part_widen(high, zero, p) << 32 |
                                (tws_u64_part)tws_part_widen(low, zero, p);
    memcpy(to + p * TWS_LANES / 2, &joined, sizeof joined);
  }
}
#endif

#endif
