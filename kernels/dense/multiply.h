// C = C +- A B'. Each entry is one chain of fma in rising k that starts from the entry's own value,
// so every tiling gives the same bits. A work item takes one tile of C, whose rows are contiguous.
#ifndef TWS_KERNELS_MULTIPLY_H
#define TWS_KERNELS_MULTIPLY_H

#include "../core/strides.h"

typedef struct {
  int64_t rows, columns, depth;
  int64_t tile_rows, tile_columns;
  int64_t accumulate, subtract;
  int64_t lower; // leave the entries above the diagonal alone
  tws_strides c, a, b;
} tws_multiply_arguments;

typedef struct {
  int64_t row, end_row, column, end_column;
  TWS_GLOBAL tws_scalar *c;
  TWS_GLOBAL const tws_scalar *a, *b;
} tws_tile;

TWS_INLINE tws_tile tws_tile_of(const tws_multiply_arguments *args, const tws_work *work) {
  const int64_t down = tws_pieces(args->rows, args->tile_rows),
                across = tws_pieces(args->columns, args->tile_columns);
  const int64_t matrix = work->index / (down * across);
  tws_tile tile;
  tile.row = work->index % down * args->tile_rows;
  tile.column = work->index / down % across * args->tile_columns;
  tile.end_row = tws_imin(tile.row + args->tile_rows, args->rows);
  tile.end_column = tws_imin(tile.column + args->tile_columns, args->columns);
  if (args->lower) {
    tile.end_column = tws_imin(tile.end_column, tile.end_row);
    if (tile.row < tile.column) tile.row = tile.column;
  }
  tile.c = TWS_BUFFER(tws_scalar, 0) + matrix * args->c.matrix;
  tile.a = TWS_BUFFER(const tws_scalar, 1) + matrix * args->a.matrix;
  tile.b = TWS_BUFFER(const tws_scalar, 2) + matrix * args->b.matrix;
  return tile;
}

#ifdef TWS_GROUP_SIDE
#include "multiply_gpu.h"
#else
#include "multiply_cpu.h"
#endif

#endif
