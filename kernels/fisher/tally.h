// Counts the simulated statistics that lie between two bounds. Lane i adds its share to counts[i].
#ifndef TWS_KERNELS_TALLY_H
#define TWS_KERNELS_TALLY_H

#include "../lanes/memory.h"
#include "../core/work.h"

typedef struct {
  int64_t count, counters;
  uint64_t lowest, highest;
} tws_tally_arguments;

#if TWS_REAL_BITS == 64
TWS_KERNEL(tws_tally, tws_tally_arguments) {
  TWS_GLOBAL double *counts = TWS_BUFFER(double, 1) + work->index * TWS_LANES;
  tws_real count = tws_load(counts);
  for (int64_t at = work->index * TWS_LANES; at < args->count; at += args->counters) {
    const tws_real x = tws_load_some(TWS_BUFFER(const double, 0) + at, args->count - at);
    const tws_mask inside = tws_and(tws_at_most(tws_argument(args->lowest), x),
                                    tws_at_most(x, tws_argument(args->highest)));
    count = tws_select(tws_and(inside, tws_less(tws_lane_number(), (double)(args->count - at))),
                       count + 1, count);
  }
  tws_store(counts, count);
}
#endif

#endif
