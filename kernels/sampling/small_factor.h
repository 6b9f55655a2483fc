// One column of the Cholesky factor of a distribution's matrix, with its rows in lanes. The host
// runs this on the CPU. Each entry is the chain of fma that src/host/sampling/small_factor.c
// defines.
//
// The buffer holds the transpose of L, with rows of `pitch` values. Its rows from `column` on still
// hold the matrix. The kernel leaves the column's division by its root to the host.
#ifndef TWS_KERNELS_SMALL_FACTOR_H
#define TWS_KERNELS_SMALL_FACTOR_H

#include "../core/work.h"

// The pitch is a multiple of this, which the widest vectors need.
enum { TWS_FACTOR_STRIP = 64 };

typedef struct {
  int64_t order, pitch, column;
} tws_factor_column_arguments;

#if TWS_REAL_BITS == 64
TWS_KERNEL(tws_factor_column, tws_factor_column_arguments) {
  enum { CHAINS = 8, STRIP = CHAINS * TWS_PART_LANES };
  TWS_GLOBAL double *columns = TWS_BUFFER(double, 0), *own = columns + args->column * args->pitch;
  for (int64_t row = args->column / STRIP * STRIP; row < args->order; row += STRIP) {
    tws_part sums[CHAINS];
    TWS_UNROLL
    for (int64_t i = 0; i < CHAINS; i++)
      sums[i] = tws_part_load(own + row + i * TWS_PART_LANES);
    for (TWS_GLOBAL const double *earlier = columns; earlier < own; earlier += args->pitch) {
      const tws_part factor = tws_part_spread(earlier[args->column]);
      TWS_UNROLL
      for (int64_t i = 0; i < CHAINS; i++)
        sums[i] = tws_part_fnma(tws_part_load(earlier + row + i * TWS_PART_LANES), factor, sums[i]);
    }
    TWS_UNROLL
    for (int64_t i = 0; i < CHAINS; i++)
      tws_part_store(own + row + i * TWS_PART_LANES, sums[i]);
  }
}
#endif

#endif
