// Loads and stores at the edge of an array, where only the first `live` lanes exist.
#ifndef TWS_KERNELS_MEMORY_H
#define TWS_KERNELS_MEMORY_H

#include "lanes.h"

// Lane i reads from[i * stride]. The spare lanes repeat the last live one, so they stay valid.
TWS_INLINE tws_real tws_load_strided(TWS_GLOBAL const tws_scalar *from, int64_t stride,
                                     int64_t live) {
  tws_scalar values[TWS_LANES];
  for (int32_t lane = 0; lane < TWS_LANES; lane++)
    values[lane] = from[tws_least(lane, live - 1) * stride];
  return tws_load(values);
}

TWS_INLINE void tws_store_strided(TWS_GLOBAL tws_scalar *to, int64_t stride, int64_t live,
                                  tws_real x) {
  tws_scalar values[TWS_LANES];
  tws_store(values, x);
  for (int32_t lane = 0; lane < TWS_LANES; lane++)
    if (lane < live) to[lane * stride] = values[lane];
}

TWS_INLINE tws_real tws_load_some(TWS_GLOBAL const tws_scalar *from, int64_t live) {
  return live >= TWS_LANES ? tws_load(from) : tws_load_strided(from, 1, live);
}

TWS_INLINE void tws_store_some(TWS_GLOBAL tws_scalar *to, int64_t live, tws_real x) {
  if (live >= TWS_LANES)
    tws_store(to, x);
  else
    tws_store_strided(to, 1, live, x);
}

TWS_INLINE tws_u32 tws_load_some_u32(TWS_GLOBAL const uint32_t *from, int64_t live) {
  if (live >= TWS_LANES) return tws_load_u32(from);
  uint32_t values[TWS_LANES];
  for (int32_t lane = 0; lane < TWS_LANES; lane++) values[lane] = from[tws_least(lane, live - 1)];
  return tws_load_u32(values);
}

TWS_INLINE void tws_store_some_u32(TWS_GLOBAL uint32_t *to, int64_t live, tws_u32 word) {
  if (live >= TWS_LANES) {
    tws_store_u32(to, word);
    return;
  }
  uint32_t values[TWS_LANES];
  tws_store_u32(values, word);
  for (int32_t lane = 0; lane < TWS_LANES; lane++)
    if (lane < live) to[lane] = values[lane];
}

// Loads table[the low 32 bits of index], one by one: gather instructions are slower on many processors.
TWS_INLINE tws_real tws_gather(TWS_GLOBAL const tws_scalar *table, tws_word index) {
  uint32_t indices[TWS_LANES];
  tws_scalar values[TWS_LANES];
  tws_store_u32(indices, tws_narrow(index));
  TWS_UNROLL
  for (int32_t lane = 0; lane < TWS_LANES; lane++) values[lane] = table[indices[lane]];
  return tws_load(values);
}

TWS_TABLE tws_scalar tws_lane_numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

TWS_INLINE tws_real tws_lane_number(void) {
  return tws_load(tws_lane_numbers);
}

#endif
