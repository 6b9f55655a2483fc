// The operations that plain C and OpenCL C spell alike.
#ifndef TWS_KERNELS_OPERATORS_H
#define TWS_KERNELS_OPERATORS_H

#define tws_lanes_less(a, b) ((a) < (b))
#define tws_lanes_at_most(a, b) ((a) <= (b))
#define tws_lanes_word_less(a, b) ((a) < (b))
#define tws_lanes_word_equal(a, b) ((a) == (b))
#define tws_lanes_select(mask, yes, no) ((mask) ? (yes) : (no))
#define tws_lanes_select_word tws_lanes_select

// For x below 2^31 and a factor below 2^15.
#define tws_top_times(x, factor) (((x) >> 16) * (factor))
// For a and b below 2^31.
#define tws_wrapped_difference(a, b, modulus) ((a) > (b) ? (a) - (b) : (a) - (b) + (modulus))

// a - b, plus the modulus if that is negative.
TWS_INLINE tws_u32 tws_difference_mod(tws_u32 a, tws_u32 b, uint32_t modulus) {
  return a < b ? a - b + modulus : a - b;
}

TWS_INLINE tws_mask tws_and(tws_mask a, tws_mask b) {
  return a & b;
}

TWS_INLINE tws_mask tws_or(tws_mask a, tws_mask b) {
  return a | b;
}

TWS_INLINE tws_real tws_lanes_min(tws_real a, tws_real b) {
  return a < b ? a : b;
}

TWS_INLINE tws_real tws_lanes_max(tws_real a, tws_real b) {
  return b < a ? a : b;
}

#endif
