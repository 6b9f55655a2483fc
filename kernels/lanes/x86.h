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
#define tws_part_fnma TWS_X86_REAL(_fnmadd) // c - a b
#define tws_part_min TWS_X86_REAL(_min)
#define tws_part_max TWS_X86_REAL(_max)
#define tws_part_sqrt TWS_X86_REAL(_sqrt)
#define tws_part_store_nontemporal TWS_X86_REAL(_stream)
#define tws_fence _mm_sfence
#define tws_min_u32(a, b) ((tws_u32)TWS_X86(_min_epu32)((tws_x86_int)(a), (tws_x86_int)(b)))
#define tws_top_times(x, factor)                                                                   \
  ((tws_u32)TWS_X86(_madd_epi16)((tws_x86_int)(x), TWS_X86(_set1_epi32)((factor) << 16)))

#if TWS_VECTOR_BITS == 512
typedef __m512i tws_x86_int;
#define tws_any_bits(x) (_mm512_test_epi32_mask((__m512i)(x), (__m512i)(x)) != 0)
#define tws_lane_min(x) _mm512_reduce_min_epu32((__m512i)(x))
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
#define tws_any_bits(x) (!_mm256_testz_si256((__m256i)(x), (__m256i)(x)))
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

// The first `count` lanes, which may be none or more than all. Memory beyond them is not touched.
#if TWS_VECTOR_BITS == 512
#define tws_first_lanes(count) ((tws_part_mask)((count) <= 0 ? 0 : (1u << (count)) - 1))
#define tws_part_load_first(from, count, rest)                                                     \
  TWS_X86_REAL(_mask_loadu)(rest, tws_first_lanes(count), from)
#define tws_part_store_first(to, count, x) TWS_X86_REAL(_mask_storeu)(to, tws_first_lanes(count), x)
#else
#define tws_first_lanes(count)                                                                     \
  ((__m256i)((tws_i32){0, 1, 2, 3, 4, 5, 6, 7} < (int32_t)(count)*TWS_PARTS))
#define tws_part_load_first(from, count, rest)                                                     \
  tws_part_select(tws_first_lanes(count), TWS_X86_REAL(_maskload)(from, tws_first_lanes(count)),   \
                  rest)
#define tws_part_store_first(to, count, x) TWS_X86_REAL(_maskstore)(to, tws_first_lanes(count), x)
#endif

// For tws_pick. AVX2 moves only 32-bit words across a register, so a double's place is two of
// those.
#define TWS_WINDOW (TWS_VECTOR_BITS / TWS_REAL_BITS)
#if TWS_VECTOR_BITS == 512
#define tws_part_pick(table, place) TWS_X86_REAL(_permutexvar)((__m512i)(place), table)
#else
#define tws_part_pick(table, place)                                                                \
  ((tws_part)_mm256_permutevar8x32_ps((__m256)(table), (__m256i)(place)))
#endif
#if TWS_WINDOW == 4
#define tws_window_place(index) (((index)&3) << 1 | (index) << 33 | (uint64_t)1 << 32)
#else
#define tws_window_place(index) (index)
#endif

// For single.h. One step of Newton's method follows each estimate.
#define tws_single_fma TWS_X86(_fmadd_ps)
#define tws_single_min TWS_X86(_min_ps)
#define tws_single_max TWS_X86(_max_ps)
#if TWS_VECTOR_BITS == 512
#define tws_x86_rough(name, x) _mm512_##name##14_ps(x)
#define tws_single_if_less(a, b, yes, no)                                                          \
  _mm512_mask_blend_ps(_mm512_cmp_ps_mask(a, b, _CMP_LT_OQ), no, yes)
#define tws_lanes_not_positive(x)                                                                  \
  ((uint32_t)_mm512_cmp_ps_mask(x, _mm512_setzero_ps(), _CMP_NGT_UQ))
#else
#define tws_x86_rough(name, x) _mm256_##name##_ps(x)
#define tws_single_if_less(a, b, yes, no) _mm256_blendv_ps(no, yes, _mm256_cmp_ps(a, b, _CMP_LT_OQ))
#define tws_lanes_not_positive(x)                                                                  \
  ((uint32_t)_mm256_movemask_ps(_mm256_cmp_ps(x, _mm256_setzero_ps(), _CMP_NGT_UQ)))
#endif

TWS_INLINE tws_single tws_single_inverse(tws_single x) {
  const tws_single rough = tws_x86_rough(rcp, x);
  return tws_single_fma(rough, tws_single_fma(-x, rough, 1 - (tws_single){0}), rough);
}

TWS_INLINE tws_single tws_single_inverse_root(tws_single x) {
  const tws_single rough = tws_x86_rough(rsqrt, x);
  return tws_single_fma(rough * 0.5f, tws_single_fma(-x * rough, rough, 1 - (tws_single){0}),
                        rough);
}

// Each part of a product takes half of the lanes, and its halves are shuffled back into order.
#if TWS_VECTOR_BITS == 512
#define TWS_X86_OPERAND(x, p) ((p) ? _mm512_srli_epi64(x, 32) : (x))
#define TWS_X86_HALVES(x, p, mask)                                                                 \
  ((tws_u32)_mm512_mask_shuffle_epi32((__m512i)((tws_u64_split){x}).parts[p], mask,                \
                                      (__m512i)((tws_u64_split){x}).parts[1 - (p)],                \
                                      _MM_PERM_CDAB))
#define tws_low_half(x) TWS_X86_HALVES(x, 0, 0xaaaa)
#define tws_high_half(x) TWS_X86_HALVES(x, 1, 0x5555)
#else
#define TWS_X86_OPERAND(x, p) ((p) ? _mm256_unpackhi_epi32(x, x) : _mm256_unpacklo_epi32(x, x))
#define TWS_X86_HALVES(x, places)                                                                  \
  ((tws_u32)_mm256_shuffle_ps((tws_single)((tws_u64_split){x}).parts[0],                           \
                              (tws_single)((tws_u64_split){x}).parts[1], places))
#define tws_low_half(x) TWS_X86_HALVES(x, 0x88)
#define tws_high_half(x) TWS_X86_HALVES(x, 0xdd)
#endif

TWS_INLINE tws_u64 tws_wide_product(tws_u32 a, uint32_t factor) {
  const tws_x86_int x = (tws_x86_int)a, y = TWS_X86(_set1_epi32)((int)factor);
  return (tws_u64_split){.parts = {(tws_u64_part)TWS_X86(_mul_epu32)(TWS_X86_OPERAND(x, 0), y),
                                   (tws_u64_part)TWS_X86(_mul_epu32)(TWS_X86_OPERAND(x, 1), y)}}
      .whole;
}

TWS_INLINE tws_u64 tws_high_half_times(tws_u64 x, uint32_t factor) {
  const tws_u64_split high = {x >> 32};
  const tws_x86_int y = TWS_X86(_set1_epi32)((int)factor);
  return (tws_u64_split){
      .parts = {(tws_u64_part)TWS_X86(_mul_epu32)((tws_x86_int)high.parts[0], y),
                (tws_u64_part)TWS_X86(_mul_epu32)((tws_x86_int)high.parts[1], y)}}
      .whole;
}

#if TWS_VECTOR_BITS == 512
#if TWS_REAL_BITS == 64
#define TWS_X86_EVENS ((tws_word_part){0, 2, 4, 6, 8, 10, 12, 14})
#else
#define TWS_X86_EVENS ((tws_word_part){0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30})
#endif
#define tws_part_evens(a, b) TWS_X86_REAL(_permutex2var)(a, (__m512i)TWS_X86_EVENS, b)
#define tws_part_odds(a, b) TWS_X86_REAL(_permutex2var)(a, (__m512i)(TWS_X86_EVENS + 1), b)
#else
#define TWS_X86_UNZIP(a, b, places)                                                                \
  ((tws_part)_mm256_permute4x64_pd((__m256d)_mm256_shuffle_ps((__m256)(a), (__m256)(b), places),   \
                                   0xd8))
#define tws_part_evens(a, b) TWS_X86_UNZIP(a, b, TWS_BY_PRECISION(0x44, 0x88))
#define tws_part_odds(a, b) TWS_X86_UNZIP(a, b, TWS_BY_PRECISION(0xee, 0xdd))
#endif

#if TWS_REAL_BITS == 64
#define tws_part_even_lanes TWS_X86(_unpacklo_pd)
#define tws_part_odd_lanes TWS_X86(_unpackhi_pd)

// A register of pairs of doubles. Pair i lies at table + places[2 i].
TWS_INLINE __m256d tws_x86_two_pairs(const double *table, const uint32_t *places) {
  return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(table + places[0])),
                              _mm_loadu_pd(table + places[2]), 1);
}

#if TWS_VECTOR_BITS == 512
#define tws_part_load_pairs(table, places)                                                         \
  _mm512_insertf64x4(_mm512_castpd256_pd512(tws_x86_two_pairs(table, places)),                     \
                     tws_x86_two_pairs(table, (places) + 4), 1)
#define tws_part_of_words(word, part)                                                              \
  _mm512_cvtepi32_pd((part) ? _mm512_extracti64x4_epi64((__m512i)(word), 1)                        \
                            : _mm512_castsi512_si256((__m512i)(word)))
#else
#define tws_part_of_words(word, part)                                                              \
  _mm256_cvtepi32_pd((part) ? _mm256_extracti128_si256((__m256i)(word), 1)                         \
                            : _mm256_castsi256_si128((__m256i)(word)))
#define tws_part_load_pairs tws_x86_two_pairs
#define tws_part_transpose tws_x86_transpose
TWS_INLINE void tws_x86_transpose(tws_part *rows) {
  const tws_part upper[2] = {tws_part_even_lanes(rows[0], rows[1]),
                             tws_part_odd_lanes(rows[0], rows[1])},
                 lower[2] = {tws_part_even_lanes(rows[2], rows[3]),
                             tws_part_odd_lanes(rows[2], rows[3])};
  TWS_UNROLL
  for (int32_t i = 0; i < 2; i++) {
    rows[i] = _mm256_permute2f128_pd(upper[i], lower[i], 0x20);
    rows[i + 2] = _mm256_permute2f128_pd(upper[i], lower[i], 0x31);
  }
}
#endif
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
