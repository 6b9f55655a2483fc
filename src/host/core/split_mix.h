// SplitMix64 (Steele, Lea and Flood, 2014), which scrambles neighbouring numbers into unrelated
// ones.
#ifndef TWS_HOST_CORE_SPLIT_MIX_H
#define TWS_HOST_CORE_SPLIT_MIX_H

#include <stdint.h>

#define TWS_GOLDEN_GAMMA 0x9e3779b97f4a7c15u

// Its two multiplications, which settle the high 31 bits.
static inline uint64_t tws_mix_high(uint64_t x) {
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9u;
  return (x ^ x >> 27) * 0x94d049bb133111ebu;
}

static inline uint64_t tws_split_mix(uint64_t *state) {
  const uint64_t x = tws_mix_high(*state += TWS_GOLDEN_GAMMA);
  return x ^ x >> 31;
}

#endif
