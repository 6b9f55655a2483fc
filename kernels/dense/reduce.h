// The sum of the squares, or of the logarithms, along each row. A lane takes a row, so that the
// order of the sum is fixed.
#ifndef TWS_KERNELS_REDUCE_H
#define TWS_KERNELS_REDUCE_H

#include "../math/log.h"
#include "../core/strides.h"

typedef struct {
  int64_t logarithms, rows, columns;
  tws_strides out, x;
} tws_reduce_arguments;

TWS_KERNEL(tws_reduce, tws_reduce_arguments) {
  const int64_t down = tws_pieces(args->rows, TWS_LANES);
  const int64_t matrix = work->index / down, row = work->index % down * TWS_LANES;
  tws_sum sum = {TWS_REAL(0), TWS_REAL(0)};
  for (int64_t column = 0; column < args->columns; column++) {
    const tws_real x =
        tws_load_line(TWS_BUFFER(const tws_scalar, 1) + tws_offset(args->x, matrix, row, column),
                      args->x.row, args->rows - row);
    tws_sum_add(&sum, args->logarithms ? tws_log(x) : tws_flush(tws_times(x, x)));
  }
  tws_store_line(TWS_BUFFER(tws_scalar, 0) + tws_offset(args->out, matrix, row, 0), args->out.row,
                 args->rows - row, sum.total);
}

#endif
