// The first of sizes[0] categories, from 1, whose running total of weights exceeds a fine uniform
// times the whole. Two steps. The table holds the totals: one row, or one for each item.
//
// Shared totals may be followed by a guide table (Chen and Asau, 1974) of sizes[1] + 1 entries.
// sizes[1] is a power of two. Entry j counts the totals that a uniform of j / sizes[1] passes.
#ifndef TWS_KERNELS_CATEGORICAL_H
#define TWS_KERNELS_CATEGORICAL_H

#include "counts.h"

#if TWS_REAL_BITS == 64
// The number of totals that each lane's target passes, apart from the last total.
TWS_INLINE tws_real tws_search_by_guide(TWS_GLOBAL const double *totals, int64_t categories,
                                        int64_t buckets, tws_real u, tws_real target) {
  uint32_t places[TWS_LANES];
  tws_real low, high;
  tws_store_u32(places, tws_narrow(tws_whole_to_word(tws_floor(u * TWS_REAL((double)buckets)))));
  tws_gather_pairs(totals + categories, places, &low, &high);
  for (tws_mask open = tws_less(low, high); tws_any(open); open = tws_less(low, high)) {
    const tws_real middle = tws_floor((low + high) * 0.5);
    const tws_mask beyond =
        tws_and(open, tws_at_most(tws_gather(totals, tws_whole_to_word(middle)), target));
    low = tws_select(beyond, middle + 1, low);
    high = tws_select(beyond, high, middle);
  }
  return low;
}

TWS_INLINE void tws_categorical_item(const tws_fill_arguments *args, const tws_work *work,
                                     tws_item item, tws_stream *stream) {
  const int64_t categories = args->sizes[0], pitch = args->varying ? args->varying : 1;
  TWS_GLOBAL const double *totals =
      TWS_BUFFER(const double, TWS_FILL_TABLE) + (args->varying ? item.index : 0);
  tws_word start = TWS_WORD(0);
  if (args->varying) start = tws_whole_to_word(tws_min(tws_lane_number(), (double)(item.live - 1)));
  const tws_real u = tws_next_fine_uniform(stream),
                 target = u * (args->varying ? tws_gather(totals + (categories - 1) * pitch, start)
                                             : TWS_REAL(totals[categories - 1]));
  if (args->sizes[1]) {
    tws_item_put(
        args, work, item, 0,
        tws_as_count(tws_search_by_guide(totals, categories, args->sizes[1], u, target) + 1));
    return;
  }
  tws_real passed = TWS_REAL(0);
  for (int64_t left = categories; left > 1; left -= left / 2) {
    const int64_t part = left / 2;
    const tws_mask beyond = tws_at_most(tws_gather(totals + (part - 1) * pitch, start), target);
    start = tws_select_word(beyond, start + TWS_WORD((uint64_t)(part * pitch)), start);
    passed = tws_select(beyond, passed + TWS_REAL((double)part), passed);
  }
  tws_item_put(args, work, item, 0, tws_as_count(passed + 1));
}

#define TWS_FAMILY categorical
#define TWS_FAMILY_ITEM tws_categorical_item
#include "../sampling/fill.h"
#endif

#endif
