// What AVX2, AVX-512 and NEON share: the vector types of GCC and Clang. See scalar.h.
#ifndef TWS_KERNELS_VECTOR_H
#define TWS_KERNELS_VECTOR_H

// Each type fills one register: GCC keeps wider vectors in memory.
#define TWS_LANES (TWS_VECTOR_BITS / TWS_REAL_BITS)

typedef tws_scalar tws_real __attribute__((vector_size(TWS_VECTOR_BITS / 8)));
typedef tws_scalar_word tws_word __attribute__((vector_size(TWS_VECTOR_BITS / 8)));
typedef uint32_t tws_packed_u32 __attribute__((vector_size(4 * TWS_LANES)));
typedef int32_t tws_packed_i32 __attribute__((vector_size(4 * TWS_LANES)));

// Subtracting zero spreads a scalar over the lanes and leaves a vector as it is.
#define TWS_REAL(x) ((x) - (tws_real){0})
#define TWS_WORD(x) ((x) - (tws_word){0})

#define tws_as_word(x) ((tws_word)(x))
#define tws_as_real(word) ((tws_real)(word))
#define tws_prefetch(address) __builtin_prefetch(address)
#define tws_word_to_real(word) __builtin_convertvector((tws_packed_i32)(word), tws_real)

TWS_INLINE tws_real tws_load(const tws_scalar *from) {
  tws_real x;
  memcpy(&x, from, sizeof x);
  return x;
}

TWS_INLINE void tws_store(tws_scalar *to, tws_real x) {
  memcpy(to, &x, sizeof x);
}

TWS_INLINE void tws_store_u32(uint32_t *to, tws_word word) {
  const tws_packed_u32 packed = __builtin_convertvector(word, tws_packed_u32);
  memcpy(to, &packed, sizeof packed);
}

#if TWS_VECTOR_BITS < 512
// Without mask registers, a mask is a word of all ones or all zeros.
typedef tws_word tws_mask;
#define tws_lanes_less(a, b) ((tws_mask)((a) < (b)))
#define tws_lanes_at_most(a, b) ((tws_mask)((a) <= (b)))
#define tws_lanes_word_less(a, b) ((tws_mask)((a) < (b)))
#define tws_lanes_word_equal(a, b) ((tws_mask)((a) == (b)))
#define tws_not(mask) (~(mask))
#endif

#define tws_lanes_select_word(mask, yes, no) \
  tws_as_word(tws_lanes_select(mask, tws_as_real(yes), tws_as_real(no)))

#endif
