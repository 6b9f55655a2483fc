// The product for a GPU. A work-group of SIDE x SIDE threads stages slices of A and B in local
// memory, and each thread keeps 4 x 4 entries of C in registers, SIDE apart so that access
// coalesces.
#ifndef TWS_KERNELS_MULTIPLY_GPU_H
#define TWS_KERNELS_MULTIPLY_GPU_H

#define TWS_SQUARE (4 * TWS_GROUP_SIDE)
#define TWS_SLICE 16
// The padding spreads a column over the memory banks.
#define TWS_SLICE_PITCH (TWS_SQUARE + 1)

// Neighbouring threads read neighbouring addresses, whichever way the matrix lies.
TWS_INLINE void tws_stage(__local tws_scalar *to, __global const tws_scalar *from,
                          tws_strides strides, int64_t rows, int64_t depth) {
  TWS_FOR_GROUP (at, TWS_SQUARE * TWS_SLICE) {
    const int32_t i = strides.column == 1 ? at / TWS_SLICE : at % TWS_SQUARE;
    const int32_t k = strides.column == 1 ? at % TWS_SLICE : at / TWS_SQUARE;
    to[k * TWS_SLICE_PITCH + i] = i < rows && k < depth ? from[tws_offset(strides, 0, i, k)] : 0;
  }
}

TWS_INLINE bool tws_in_tile(const tws_multiply_arguments *args, const tws_tile *tile, int64_t row,
                            int64_t column) {
  return row < tile->end_row && column < tile->end_column && (!args->lower || column <= row);
}

TWS_INLINE void tws_multiply_square(const tws_multiply_arguments *args, const tws_work *work,
                                    tws_tile tile) {
  const int32_t down = (int32_t)get_local_id(0) / TWS_GROUP_SIDE,
                across = (int32_t)get_local_id(0) % TWS_GROUP_SIDE;
  __local tws_scalar *a = work->shared, *b = a + TWS_SLICE * TWS_SLICE_PITCH;
  const tws_scalar sign = args->subtract ? -1 : 1;
  tws_scalar sums[16];
  TWS_UNROLL
  for (int32_t e = 0; e < 16; e++) {
    const int64_t row = tile.row + down + e / 4 * TWS_GROUP_SIDE,
                  column = tile.column + across + e % 4 * TWS_GROUP_SIDE;
    sums[e] = args->accumulate && tws_in_tile(args, &tile, row, column)
                  ? tile.c[row * args->c.row + column]
                  : 0;
  }
  for (int64_t first = 0; first < args->depth; first += TWS_SLICE) {
    const int32_t depth = (int32_t)tws_imin(TWS_SLICE, args->depth - first);
    tws_stage(a, tile.a + tws_offset(args->a, 0, tile.row, first), args->a, tile.end_row - tile.row,
              depth);
    tws_stage(b, tile.b + tws_offset(args->b, 0, tile.column, first), args->b,
              tile.end_column - tile.column, depth);
    barrier(CLK_LOCAL_MEM_FENCE);
    for (int32_t k = 0; k < depth; k++) {
      TWS_UNROLL
      for (int32_t e = 0; e < 16; e++)
        sums[e] = tws_fma(a[k * TWS_SLICE_PITCH + down + e / 4 * TWS_GROUP_SIDE],
                          b[k * TWS_SLICE_PITCH + across + e % 4 * TWS_GROUP_SIDE] * sign, sums[e]);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
  }
  TWS_UNROLL
  for (int32_t e = 0; e < 16; e++) {
    const int64_t row = tile.row + down + e / 4 * TWS_GROUP_SIDE,
                  column = tile.column + across + e % 4 * TWS_GROUP_SIDE;
    if (tws_in_tile(args, &tile, row, column)) tile.c[row * args->c.row + column] = sums[e];
  }
}

// A device that allows only small groups takes a tile in several squares.
TWS_KERNEL(tws_multiply_tile, tws_multiply_arguments) {
  const tws_tile tile = tws_tile_of(args, work);
  tws_tile square = tile;
  for (square.row = tile.row; square.row < tile.end_row; square.row += TWS_SQUARE)
    for (square.column = tile.column; square.column < tile.end_column; square.column += TWS_SQUARE)
      tws_multiply_square(args, work, square);
}

#endif
