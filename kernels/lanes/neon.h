// The operations on one register, for AArch64.
#ifndef TWS_KERNELS_NEON_H
#define TWS_KERNELS_NEON_H

#include <arm_neon.h>

#if TWS_REAL_BITS == 64
#define TWS_NEON(name) name##q_f64
#define tws_part_of_words(word, part)                                                              \
  vcvtq_f64_s64((part) ? vmovl_high_s32((int32x4_t)(word))                                         \
                       : vmovl_s32(vget_low_s32((int32x4_t)(word))))
#define tws_part_load_pairs(table, places) vld1q_f64((table) + (places)[0])
#else
#define TWS_NEON(name) name##q_f32

TWS_INLINE tws_word tws_multiply_high(tws_word a, tws_word b) {
  const uint64x2_t low = vmull_u32(vget_low_u32(a), vget_low_u32(b));
  return vuzp2q_u32((uint32x4_t)low, (uint32x4_t)vmull_high_u32(a, b));
}
#endif

TWS_INLINE tws_u64 tws_wide_product(tws_u32 a, uint32_t factor) {
  return (tws_u64_split){
      .parts = {vmull_n_u32(vget_low_u32(a), factor), vmull_high_n_u32(a, factor)}}
      .whole;
}

#define TWS_NEON_HALVES(x, unzip)                                                                  \
  unzip((uint32x4_t)((tws_u64_split){x}).parts[0], (uint32x4_t)((tws_u64_split){x}).parts[1])
#define tws_low_half(x) TWS_NEON_HALVES(x, vuzp1q_u32)
#define tws_high_half(x) TWS_NEON_HALVES(x, vuzp2q_u32)
#define tws_high_half_times(x, factor) tws_wide_product(tws_high_half(x), factor)

// For single.h.
#define tws_single_fma(a, b, c) vfmaq_f32(c, a, b)
#define tws_single_if_less(a, b, yes, no) vbslq_f32(vcltq_f32(a, b), yes, no)
#define tws_single_inverse_root(x) (1.0f / vsqrtq_f32(x))

typedef tws_word_part tws_part_mask;
#define tws_part_fma(a, b, c) TWS_NEON(vfma)(c, a, b)
#define tws_part_fnma(a, b, c) TWS_NEON(vfms)(c, a, b)
#define tws_part_sqrt TWS_NEON(vsqrt)
#define tws_part_less(a, b) ((tws_part_mask)((a) < (b)))
#define tws_part_at_most(a, b) ((tws_part_mask)((a) <= (b)))
#define tws_part_word_less tws_part_less
#define tws_part_word_equal(a, b) ((tws_part_mask)((a) == (b)))
#define tws_part_not(mask) (~(mask))
#define tws_part_select TWS_NEON(vbsl)
// NEON's own minimum treats NaN and signed zeros differently.
#define tws_part_min(a, b) tws_part_select(tws_part_less(a, b), a, b)
#define tws_part_max(a, b) tws_part_select(tws_part_less(b, a), a, b)
#define tws_parts_any(a, b) (vmaxvq_u32((uint32x4_t)((a) | (b))) != 0)
#define tws_part_even_lanes TWS_NEON(vtrn1)
#define tws_part_odd_lanes TWS_NEON(vtrn2)
#define tws_part_evens TWS_NEON(vuzp1)
#define tws_part_odds TWS_NEON(vuzp2)
#define tws_part_widen(low, high, part) ((part) ? vzip2q_u32(low, high) : vzip1q_u32(low, high))
#define tws_parts_narrow(first, second) vuzp1q_u32((uint32x4_t)(first), (uint32x4_t)(second))
#define tws_parts_select_u32(first, second, yes, no)                                               \
  vbslq_u32(tws_parts_narrow(first, second), yes, no)
#define tws_part_store_nontemporal tws_part_store
#define tws_fence() ((void)0)
#define tws_any_bits(x) (vmaxvq_u32(x) != 0)
#define tws_min_u32 vminq_u32
#define tws_top_times(x, factor) (((x) >> 16) * (factor))
#define tws_wrapped_difference(a, b, modulus) ((a) - (b) + (vcleq_u32(a, b) & (modulus)))

#endif
