// Y = A X, or Y = Y - A X, for a sparse A stored by rows. Each value is one chain of fma along a
// row of A. Lanes run along the rows of X and Y, which are contiguous.
//
// Buffers: Y, X, and A's row starts, columns and values.
#ifndef TWS_KERNELS_SPARSE_PRODUCT_H
#define TWS_KERNELS_SPARSE_PRODUCT_H

#include "structure.h"

typedef struct {
  int64_t rows, columns;           // of Y
  int64_t tile_rows, tile_columns; // for each work item
  // If not 0, each row of A has this many entries in consecutive columns. A then has no row starts,
  // and lists the first column of each row alone.
  int64_t run;
  int64_t set_values; // between the sets of A
  int64_t subtract;
  tws_strides y, x;
} tws_sparse_product_arguments;

TWS_KERNEL(tws_sparse_product, tws_sparse_product_arguments) {
  const int64_t across = tws_pieces(args->columns, args->tile_columns),
                down = tws_pieces(args->rows, args->tile_rows), set = work->index / (across * down);
  const int64_t top = work->index / across % down * args->tile_rows,
                left = work->index % across * args->tile_columns;
  const int64_t bottom = tws_imin(top + args->tile_rows, args->rows),
                right = tws_imin(left + args->tile_columns, args->columns), run = args->run;
  TWS_GLOBAL const double *x = TWS_BUFFER(const double, 1) + set * args->x.matrix;
  TWS_GLOBAL const int32_t *starts = TWS_BUFFER(const int32_t, 2);
  TWS_GLOBAL const int32_t *columns = TWS_BUFFER(const int32_t, 3);
  TWS_GLOBAL const double *values = TWS_BUFFER(const double, 4) + set * args->set_values;
  const double sign = args->subtract ? -1 : 1;
  for (int64_t row = top; row < bottom; row++) {
    TWS_GLOBAL double *y = TWS_BUFFER(double, 0) + tws_offset(args->y, set, row, 0);
    const int64_t first = run ? row * run : starts[row], end = run ? first + run : starts[row + 1];
    const int64_t shift = run ? columns[row] - first : 0;
    if (right - left == 1) {
      double sum = args->subtract ? y[left] : 0;
      for (int64_t at = first; at < end; at++)
        sum = tws_scalar_fma(sign * values[at],
                             x[(run ? at + shift : columns[at]) * args->x.row + left], sum);
      y[left] = sum;
      continue;
    }
    for (int64_t j = left; j < right; j += TWS_LANES) {
      tws_real sum = args->subtract ? tws_load_some(y + j, right - j) : TWS_REAL(0);
      for (int64_t at = first; at < end; at++)
        sum = tws_fma(
            sign * values[at],
            tws_load_some(x + (run ? at + shift : columns[at]) * args->x.row + j, right - j), sum);
      tws_store_some(y + j, right - j, sum);
    }
  }
}

#endif
