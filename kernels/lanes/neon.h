// The intrinsics that complete vector.h for AArch64.
#ifndef TWS_KERNELS_NEON_H
#define TWS_KERNELS_NEON_H

#include <arm_neon.h>

#define tws_any(mask) (vmaxvq_u32((uint32x4_t)(mask)) != 0)
#define tws_lanes_select(mask, yes, no) \
  ((tws_real)vbslq_u32((uint32x4_t)(mask), (uint32x4_t)(yes), (uint32x4_t)(no)))
#define tws_term_min vminq_u32
#define tws_store_far tws_store
#define tws_fence() ((void)0)

#if TWS_REAL_BITS == 64
#define TWS_NEON(name) name##q_f64
#define tws_sqrt vsqrtq_f64
#define tws_load_u32(from) ((tws_word)vmovl_u32(vld1_u32(from)))
#else
#define TWS_NEON(name) name##q_f32
#define tws_load_u32(from) ((tws_word)vld1q_u32(from))

TWS_INLINE tws_word tws_multiply_high(tws_word a, tws_word b) {
  const uint64x2_t low = vmull_u32(vget_low_u32(a), vget_low_u32(b));
  return vuzp2q_u32((uint32x4_t)low, (uint32x4_t)vmull_high_u32(a, b));
}
#endif

#define tws_lanes_fma(a, b, c) TWS_NEON(vfma)(c, a, b)

TWS_INLINE void tws_exchange_pairs(tws_real *a, tws_real *b) {
  const tws_real first = *a;
  *a = TWS_NEON(vtrn1)(first, *b);
  *b = TWS_NEON(vtrn2)(first, *b);
}

TWS_INLINE tws_real tws_gather(const tws_scalar *table, tws_word index) {
  tws_real values = {0};
  for (int32_t lane = 0; lane < TWS_LANES; lane++) values[lane] = table[index[lane]];
  return values;
}

#endif
