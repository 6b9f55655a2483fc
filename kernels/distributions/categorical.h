// The first of sizes[0] categories, from 1, whose running total of weights exceeds a fine uniform
// times the whole. Two steps. The table holds the totals: one row, or one for each item.
#ifndef TWS_KERNELS_CATEGORICAL_H
#define TWS_KERNELS_CATEGORICAL_H

#include "counts.h"

#if TWS_REAL_BITS == 64
TWS_INLINE void tws_categorical_item(const tws_fill_arguments *args, const tws_work *work,
                                     tws_item item, tws_stream *stream) {
  const int64_t categories = args->sizes[0], pitch = args->varying ? args->varying : 1;
  TWS_GLOBAL const double *totals =
      TWS_BUFFER(const double, TWS_FILL_TABLE) + (args->varying ? item.index : 0);
  tws_word start = TWS_WORD(0);
  if (args->varying) start = tws_whole_to_word(tws_min(tws_lane_number(), (double)(item.live - 1)));
  const tws_real target =
      tws_next_fine_uniform(stream) * tws_gather(totals + (categories - 1) * pitch, start);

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
