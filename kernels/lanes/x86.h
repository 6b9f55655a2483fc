// The operations on one register, for AVX2 and AVX-512.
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

#define tws_part_fma TWS_X86_REAL(_fmadd)
#define tws_part_min TWS_X86_REAL(_min)
#define tws_part_max TWS_X86_REAL(_max)
#define tws_part_sqrt TWS_X86_REAL(_sqrt)
#define tws_part_store_far TWS_X86_REAL(_stream)
#define tws_fence _mm_sfence
#define tws_min_u32(a, b) ((tws_u32)TWS_X86(_min_epu32)((tws_x86_int)(a), (tws_x86_int)(b)))
#define tws_top_times(x, factor)                                                                   \
  ((tws_u32)TWS_X86(_madd_epi16)((tws_x86_int)(x), TWS_X86(_set1_epi32)((factor) << 16)))

#if TWS_VECTOR_BITS == 512
typedef __m512i tws_x86_int;
#define tws_least_lane(x) _mm512_reduce_min_epu32((__m512i)(x))
#if TWS_REAL_BITS == 64
typedef __mmask8 tws_part_mask;
#define tws_x86_compare _mm512_cmp_pd_mask
#define tws_x86_compare_words _mm512_cmp_epu64_mask
#define tws_part_not _knot_mask8
#define tws_parts_any(a, b) (!_kortestz_mask8_u8(a, b))
#else
typedef __mmask16 tws_part_mask;
#define tws_x86_compare _mm512_cmp_ps_mask
#define tws_x86_compare_words _mm512_cmp_epu32_mask
#define tws_part_not _knot_mask16
#define tws_parts_any(a, b) (!_kortestz_mask16_u8(a, b))
#endif
#define tws_part_less(a, b) tws_x86_compare(a, b, _CMP_LT_OQ)
#define tws_part_at_most(a, b) tws_x86_compare(a, b, _CMP_LE_OQ)
#define tws_part_word_less(a, b) tws_x86_compare_words((__m512i)(a), (__m512i)(b), _MM_CMPINT_LT)
#define tws_part_word_equal(a, b) tws_x86_compare_words((__m512i)(a), (__m512i)(b), _MM_CMPINT_EQ)
#define tws_part_select(mask, yes, no) TWS_X86_REAL(_mask_blend)(mask, no, yes)
#define tws_parts_select_u32(first, second, yes, no)                                               \
  ((tws_u32)_mm512_mask_blend_epi32(_mm512_kunpackb(second, first), (__m512i)(no), (__m512i)(yes)))

TWS_INLINE __m512i tws_part_widen(tws_u32 low, tws_u32 high, int32_t part) {
  const tws_i32 places = (tws_i32){0, 0, 1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6, 0, 7, 0} + 8 * part;
  return _mm512_mask_permutexvar_epi32((__m512i)high, 0x5555, (__m512i)places, (__m512i)low);
}

TWS_INLINE tws_u32 tws_parts_narrow(tws_part first, tws_part second) {
  const tws_i32 places = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
  return (tws_u32)_mm512_permutex2var_epi32((__m512i)first, (__m512i)places, (__m512i)second);
}

TWS_INLINE tws_u32 tws_wrapped_difference(tws_u32 a, tws_u32 b, uint32_t modulus) {
  const __m512i difference = (__m512i)(a - b);
  return (tws_u32)_mm512_mask_add_epi32(difference, _mm512_cmple_epi32_mask((__m512i)a, (__m512i)b),
                                        difference, _mm512_set1_epi32((int)modulus));
}
#else
typedef __m256i tws_x86_int;
typedef tws_word_part tws_part_mask;
#define tws_part_less(a, b) ((tws_part_mask)((a) < (b)))
#define tws_part_at_most(a, b) ((tws_part_mask)((a) <= (b)))
#define tws_part_word_less tws_part_less
#define tws_part_word_equal(a, b) ((tws_part_mask)((a) == (b)))
#define tws_part_not(mask) (~(mask))
#define tws_part_select(mask, yes, no) TWS_X86_REAL(_blendv)(no, yes, (tws_part)(mask))
#define tws_parts_any(a, b) (TWS_X86_REAL(_movemask)((tws_part)((a) | (b))) != 0)
#define tws_parts_select_u32(first, second, yes, no)                                               \
  ((tws_u32)_mm256_blendv_ps((__m256)(no), (__m256)(yes),                                          \
                             (__m256)tws_parts_narrow((tws_part)(first), (tws_part)(second))))
#define tws_wrapped_difference(a, b, modulus)                                                      \
  ((a) - (b) + (~(tws_u32)((tws_i32)(a) > (tws_i32)(b)) & (modulus)))

TWS_INLINE __m256i tws_part_widen(tws_u32 low, tws_u32 high, int32_t part) {
  const __m256i spread = _mm256_permute4x64_epi64((__m256i)low, 0xd8);
  return part ? _mm256_unpackhi_epi32(spread, (__m256i)high)
              : _mm256_unpacklo_epi32(spread, (__m256i)high);
}

TWS_INLINE tws_u32 tws_parts_narrow(tws_part first, tws_part second) {
  return (tws_u32)_mm256_permute4x64_epi64(
      (__m256i)_mm256_shuffle_ps((__m256)first, (__m256)second, 0x88), 0xd8);
}
#endif

#if TWS_REAL_BITS == 64
#define tws_part_even_lanes TWS_X86(_unpacklo_pd)
#define tws_part_odd_lanes TWS_X86(_unpackhi_pd)
#else
typedef uint64_t tws_pairs TWS_VECTOR_OF(1);
#define TWS_ODD_LANES 0xffffffff00000000u
#define tws_part_even_lanes(a, b)                                                                  \
  ((tws_part)(((tws_pairs)(a) & ~TWS_ODD_LANES) | (tws_pairs)(b) << 32))
#define tws_part_odd_lanes(a, b) ((tws_part)((tws_pairs)(a) >> 32 | ((tws_pairs)(b)&TWS_ODD_LANES)))

TWS_INLINE tws_word tws_multiply_high(tws_word a, tws_word b) {
  const tws_x86_int even = TWS_X86(_mul_epu32)((tws_x86_int)a, (tws_x86_int)b);
  const tws_x86_int odd =
      TWS_X86(_mul_epu32)((tws_x86_int)((tws_pairs)a >> 32), (tws_x86_int)((tws_pairs)b >> 32));
  return (tws_word)tws_part_odd_lanes(even, odd);
}
#endif

#endif
