// The intrinsics that complete vector.h for AVX2 and AVX-512.
#ifndef TWS_KERNELS_X86_H
#define TWS_KERNELS_X86_H

#include <immintrin.h>

// TWS_X86(_sqrt) is _mm512_sqrt or _mm256_sqrt, and TWS_X86_REAL adds _pd or _ps.
#define TWS_X86(name) TWS_JOIN(TWS_JOIN(_mm, TWS_VECTOR_BITS), name)
#if TWS_REAL_BITS == 64
#define TWS_X86_REAL(name) TWS_X86(name##_pd)
#else
#define TWS_X86_REAL(name) TWS_X86(name##_ps)
#endif

#define tws_lanes_fma TWS_X86_REAL(_fmadd)
#define tws_store_far TWS_X86_REAL(_stream)
#define tws_fence _mm_sfence
#define tws_term_min(a, b) ((tws_word)TWS_X86(_min_epu32)((tws_x86_word)(a), (tws_x86_word)(b)))

#if TWS_VECTOR_BITS == 512
typedef __m512i tws_x86_word;
#if TWS_REAL_BITS == 64
typedef __mmask8 tws_mask;
#define TWS_MASK_BITS 8
#define tws_x86_compare _mm512_cmp_pd_mask
#define tws_x86_compare_words _mm512_cmp_epu64_mask
#define tws_gather(table, index) _mm512_i64gather_pd((__m512i)(index), table, 8)
#define tws_load_u32(from) ((tws_word)_mm512_cvtepu32_epi64(_mm256_loadu_si256((const void *)(from))))
#else
typedef __mmask16 tws_mask;
#define TWS_MASK_BITS 16
#define tws_x86_compare _mm512_cmp_ps_mask
#define tws_x86_compare_words _mm512_cmp_epu32_mask
#define tws_gather(table, index) _mm512_i32gather_ps((__m512i)(index), table, 4)
#define tws_load_u32(from) ((tws_word)_mm512_loadu_si512(from))
#endif
#define tws_lanes_less(a, b) tws_x86_compare(a, b, _CMP_LT_OQ)
#define tws_lanes_at_most(a, b) tws_x86_compare(a, b, _CMP_LE_OQ)
#define tws_lanes_word_less(a, b) tws_x86_compare_words((__m512i)(a), (__m512i)(b), _MM_CMPINT_LT)
#define tws_lanes_word_equal(a, b) tws_x86_compare_words((__m512i)(a), (__m512i)(b), _MM_CMPINT_EQ)
#define tws_lanes_select(mask, yes, no) TWS_X86_REAL(_mask_blend)(mask, no, yes)
#define tws_not TWS_JOIN(_knot_mask, TWS_MASK_BITS)
#define tws_any(mask) ((mask) != 0)
#else
typedef __m256i tws_x86_word;
#if TWS_REAL_BITS == 64
#define tws_gather(table, index) _mm256_i64gather_pd(table, (__m256i)(index), 8)
#define tws_load_u32(from) ((tws_word)_mm256_cvtepu32_epi64(_mm_loadu_si128((const void *)(from))))
#else
#define tws_gather(table, index) _mm256_i32gather_ps(table, (__m256i)(index), 4)
#define tws_load_u32(from) ((tws_word)_mm256_loadu_si256((const void *)(from)))
#endif
#define tws_lanes_select(mask, yes, no) TWS_X86_REAL(_blendv)(no, yes, tws_as_real(mask))
#define tws_any(mask) (TWS_X86_REAL(_movemask)(tws_as_real(mask)) != 0)
#endif

#if TWS_REAL_BITS == 64
#define tws_sqrt TWS_X86(_sqrt_pd)

TWS_INLINE void tws_exchange_pairs(tws_real *a, tws_real *b) {
  const tws_real first = *a;
  *a = TWS_X86(_unpacklo_pd)(first, *b);
  *b = TWS_X86(_unpackhi_pd)(first, *b);
}
#else
typedef uint64_t tws_pairs __attribute__((vector_size(TWS_VECTOR_BITS / 8)));
#define TWS_ODD_LANES 0xffffffff00000000u

TWS_INLINE void tws_exchange_pairs(tws_real *a, tws_real *b) {
  const tws_pairs first = (tws_pairs)*a, second = (tws_pairs)*b;
  *a = (tws_real)((first & ~TWS_ODD_LANES) | second << 32);
  *b = (tws_real)(first >> 32 | (second & TWS_ODD_LANES));
}

TWS_INLINE tws_word tws_multiply_high(tws_word a, tws_word b) {
  const tws_pairs even = (tws_pairs)TWS_X86(_mul_epu32)((tws_x86_word)a, (tws_x86_word)b);
  const tws_pairs odd = (tws_pairs)TWS_X86(_mul_epu32)((tws_x86_word)((tws_pairs)a >> 32),
                                                       (tws_x86_word)((tws_pairs)b >> 32));
  return (tws_word)(even >> 32 | (odd & TWS_ODD_LANES));
}
#endif

#endif
