// mean + L z, for normals z from the item's stream. The table holds the Cholesky factor L and then
// the mean. One step a value.
#ifndef TWS_KERNELS_MVNORMAL_H
#define TWS_KERNELS_MVNORMAL_H

#include "normal.h"

TWS_INLINE void tws_mvnormal_item(const tws_fill_arguments *args, const tws_work *work,
                                  tws_item item, tws_stream *stream) {
  for (int64_t i = 0; i < args->width; i++) {
    TWS_SCRATCH(tws_real, i) = tws_next_normal(stream);
    tws_real sum = TWS_REAL(0);
    for (int64_t k = 0; k <= i; k++)
      sum = tws_fma(tws_item_entry(args, work, item, i * args->width + k), TWS_SCRATCH(tws_real, k),
                    sum);
    tws_item_put(args, work, item, i,
                 tws_flush(sum + tws_item_entry(args, work, item, args->width * args->width + i)));
  }
}

#define TWS_FAMILY mvnormal
#define TWS_FAMILY_ITEM tws_mvnormal_item
#include "../sampling/fill.h"

#endif
