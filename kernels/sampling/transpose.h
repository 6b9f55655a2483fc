// On a GPU: turns rows of one value from every item into rows that are items. A work-group passes a
// tile through local memory, so that both its reads and its writes coalesce.
#ifndef TWS_KERNELS_TRANSPOSE_H
#define TWS_KERNELS_TRANSPOSE_H

#include "../core/strides.h"

#define TWS_TILE_ITEMS 64
#define TWS_TILE_VALUES 16

typedef struct {
  int64_t items, width;
  int64_t words; // 32-bit words in a value
} tws_transpose_arguments;

#if TWS_REAL_BITS == 32
TWS_KERNEL(tws_transpose, tws_transpose_arguments) {
#ifdef TWS_GROUP_SIDE
  const int64_t across = tws_pieces(args->width, TWS_TILE_VALUES),
                value = work->index % across * TWS_TILE_VALUES,
                start = work->index / across * TWS_TILE_ITEMS,
                end = tws_imin(start + TWS_TILE_ITEMS, args->items);
  const int32_t words = (int32_t)args->words,
                values = (int32_t)tws_imin(TWS_TILE_VALUES, args->width - value);
  // The padding spreads a column over the memory banks.
  const int32_t room = 4 * TWS_GROUP_SIDE, pitch = (room + 1) * words;
  __local uint32_t *tile = (__local uint32_t *)work->shared;
  for (int64_t first = start; first < end; first += room) {
    const int32_t run = (int32_t)tws_imin(room, end - first) * words;
    TWS_FOR_GROUP (at, values * run)
      tile[at / run * pitch + at % run] = TWS_BUFFER(
          const uint32_t, 0)[((value + at / run) * args->items + first) * words + at % run];
    barrier(CLK_LOCAL_MEM_FENCE);
    TWS_FOR_GROUP (at, values * run) {
      const int32_t item = at / (values * words), within = at % (values * words);
      TWS_BUFFER(uint32_t, 1)
      [((first + item) * args->width + value) * words + within] =
          tile[within / words * pitch + item * words + within % words];
    }
    barrier(CLK_LOCAL_MEM_FENCE);
  }
#endif
}
#endif

#endif
