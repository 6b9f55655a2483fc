// mean + L z, for normals z from the item's stream. The table holds the Cholesky factor L and then
// the mean. One step a value.
#ifndef TWS_KERNELS_MVNORMAL_H
#define TWS_KERNELS_MVNORMAL_H

#include "normal.h"

enum { TWS_MVNORMAL_ROWS = 6 };

// The products of a few rows of L with the first `depth` normals, in registers.
TWS_INLINE void tws_mvnormal_products(TWS_GLOBAL const tws_scalar *l, int64_t d,
                                      TWS_GLOBAL const tws_scalar *normals, int64_t depth,
                                      tws_scalar *out) {
  enum { PARTS = TWS_LANES / TWS_PART_LANES, SUMS = TWS_MVNORMAL_ROWS * PARTS };
  tws_part sums[SUMS];
  TWS_UNROLL
  for (int64_t at = 0; at < SUMS; at++)
    sums[at] = tws_part_spread(TWS_K(0.0));
  for (int64_t k = 0; k < depth; k++) {
    TWS_UNROLL
    for (int64_t at = 0; at < SUMS; at++)
      sums[at] = tws_part_fma(tws_part_spread(l[at / PARTS * d + k]),
                              tws_part_load(normals + k * TWS_LANES + at % PARTS * TWS_PART_LANES),
                              sums[at]);
  }
  TWS_UNROLL
  for (int64_t at = 0; at < SUMS; at++)
    tws_part_store(out + at * TWS_PART_LANES, sums[at]);
}

// Finishes `count` values from `first` on. Each is one chain of fma, so a CPU runs several at once.
TWS_INLINE void tws_mvnormal_rows(const tws_fill_arguments *args, const tws_work *work,
                                  tws_item item, int64_t first, int32_t count) {
  const int64_t d = args->width;
  tws_real sums[TWS_MVNORMAL_ROWS];
  TWS_UNROLL
  for (int32_t i = 0; i < count; i++)
    sums[i] = TWS_REAL(0);
  int64_t shared = 0;
#if TWS_LANES > 1
  if (count > 1) {
    shared = first;
    tws_mvnormal_products(TWS_BUFFER(const tws_scalar, TWS_FILL_TABLE) + first * d, d,
                          (TWS_GLOBAL const tws_scalar *)work->scratch, first, (tws_scalar *)sums);
  }
#endif
  TWS_ROLLED
  for (int32_t i = 0; i < count; i++) {
    tws_real sum = sums[i];
    for (int64_t k = shared; k <= first + i; k++)
      sum = tws_fma(tws_item_entry(args, work, item, (first + i) * d + k), TWS_SCRATCH(tws_real, k),
                    sum);
    tws_item_put(args, work, item, first + i,
                 tws_flush(sum + tws_item_entry(args, work, item, d * d + first + i)));
  }
}

TWS_INLINE void tws_mvnormal_item(const tws_fill_arguments *args, const tws_work *work,
                                  tws_item item, tws_stream *stream) {
  for (int64_t i = 0; i < args->width; i++)
    TWS_SCRATCH(tws_real, i) = tws_next_normal(stream);
  const int64_t blocked =
      TWS_LANES == 1 || args->varying ? 0 : args->width / TWS_MVNORMAL_ROWS * TWS_MVNORMAL_ROWS;
  int64_t first = 0;
  for (; first < blocked; first += TWS_MVNORMAL_ROWS)
    tws_mvnormal_rows(args, work, item, first, TWS_MVNORMAL_ROWS);
  for (; first < args->width; first++)
    tws_mvnormal_rows(args, work, item, first, 1);
}

#define TWS_FAMILY mvnormal
#define TWS_FAMILY_ITEM tws_mvnormal_item
#include "../sampling/fill.h"

#endif
