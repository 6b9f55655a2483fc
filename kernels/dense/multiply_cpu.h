// The product for a CPU, after Goto and van de Geijn (2008): a slab of B is packed into the
// level-2 cache and a strip of A into level 1, and a block of C stays in registers.
#ifndef TWS_KERNELS_MULTIPLY_CPU_H
#define TWS_KERNELS_MULTIPLY_CPU_H

#define TWS_SLAB 256
#define TWS_MAX_BLOCK_ROWS 12
#define TWS_BLOCK_ROWS (TWS_LANES == 16 ? TWS_MAX_BLOCK_ROWS : 6)
#define TWS_BLOCK_COLUMNS (2 * TWS_PART_LANES)
// The padding keeps the rows of a strip in different cache sets.
#define TWS_STRIP_PITCH ((int64_t)TWS_SLAB + 16)
// Scratch values that come before the slab: the strip, and a block for the edges of C.
#define TWS_BEFORE_SLAB (TWS_MAX_BLOCK_ROWS * (TWS_STRIP_PITCH + 32))

TWS_OUTLINE void tws_multiply_block(TWS_GLOBAL tws_scalar *c, int64_t c_row, bool fresh,
                                    TWS_GLOBAL const tws_scalar *strip,
                                    TWS_GLOBAL const tws_part *slab, int64_t depth) {
  tws_part left[TWS_BLOCK_ROWS], right[TWS_BLOCK_ROWS];
  TWS_UNROLL
  for (int32_t i = 0; i < TWS_BLOCK_ROWS; i++) {
    left[i] = fresh ? tws_part_spread((tws_scalar)0) : tws_part_load(c + i * c_row);
    right[i] =
        fresh ? tws_part_spread((tws_scalar)0) : tws_part_load(c + i * c_row + TWS_PART_LANES);
    tws_prefetch(c + i * c_row + 3 * TWS_PART_LANES - 1);
    tws_prefetch(c + i * c_row + 4 * TWS_PART_LANES - 1);
  }
  for (int64_t k = 0; k < depth; k++) {
    const tws_part b_left = slab[2 * k], b_right = slab[2 * k + 1];
    TWS_UNROLL
    for (int32_t i = 0; i < TWS_BLOCK_ROWS; i++) {
      const tws_part a = tws_part_spread(strip[i * TWS_STRIP_PITCH + k]);
      left[i] = tws_part_fma(a, b_left, left[i]);
      right[i] = tws_part_fma(a, b_right, right[i]);
    }
  }
  TWS_UNROLL
  for (int32_t i = 0; i < TWS_BLOCK_ROWS; i++) {
    tws_part_store(c + i * c_row, left[i]);
    tws_part_store(c + i * c_row + TWS_PART_LANES, right[i]);
  }
}

// A block that crosses the edge of C or its diagonal goes through scratch.
TWS_INLINE void tws_multiply_edge(const tws_multiply_arguments *args, const tws_tile *tile,
                                  int64_t row, int64_t column, TWS_GLOBAL tws_scalar *block,
                                  bool inward) {
  TWS_ROLLED
  for (int64_t i = 0; i < TWS_BLOCK_ROWS; i++) {
    const int64_t end = args->lower ? tws_imin(tile->end_column, row + i + 1) : tile->end_column;
    for (int64_t j = 0; j < TWS_BLOCK_COLUMNS; j += TWS_LANES) {
      const int64_t live = row + i < tile->end_row ? end - column - j : 0;
      const int64_t at = (row + i) * args->c.row + column + j;
      if (inward)
        tws_store(block + i * TWS_BLOCK_COLUMNS + j,
                  live > 0 ? tws_load_some(tile->c + at, live) : TWS_REAL(0));
      else if (live > 0)
        tws_store_some(tile->c + at, live, tws_load(block + i * TWS_BLOCK_COLUMNS + j));
    }
  }
}

TWS_INLINE void tws_pack_slab(const tws_multiply_arguments *args, const tws_tile *tile,
                              int64_t first, int64_t depth, TWS_GLOBAL tws_scalar *slab) {
  const tws_scalar sign = args->subtract ? -1 : 1;
  for (int64_t column = tile->column; column < tile->end_column; column += TWS_BLOCK_COLUMNS) {
    const int64_t last = tile->end_column - 1 - column;
    for (int64_t k = 0; k < depth; k++) {
      TWS_GLOBAL const tws_scalar *from = tile->b + tws_offset(args->b, 0, column, first + k);
      if (last >= TWS_BLOCK_COLUMNS - 1) {
        TWS_UNROLL
        for (int64_t j = 0; j < TWS_BLOCK_COLUMNS; j++)
          slab[j] = from[j * args->b.row] * sign;
      } else {
        for (int64_t j = 0; j < TWS_BLOCK_COLUMNS; j++)
          slab[j] = j <= last ? from[j * args->b.row] * sign : 0;
      }
      slab += TWS_BLOCK_COLUMNS;
    }
  }
}

TWS_INLINE void tws_pack_strip(const tws_multiply_arguments *args, const tws_tile *tile,
                               int64_t row, int64_t first, int64_t depth,
                               TWS_GLOBAL tws_scalar *strip) {
  TWS_ROLLED
  for (int64_t i = 0; i < TWS_BLOCK_ROWS; i++) {
    const int64_t own = tws_imin(row + i, tile->end_row - 1);
    for (int64_t k = 0; k < depth; k += TWS_LANES)
      tws_store(strip + i * TWS_STRIP_PITCH + k,
                tws_load_line(tile->a + tws_offset(args->a, 0, own, first + k), args->a.column,
                              depth - k));
  }
}

TWS_KERNEL(tws_multiply_tile, tws_multiply_arguments) {
  const tws_tile tile = tws_tile_of(args, work);
  if (tile.column >= tile.end_column) return;
  TWS_GLOBAL tws_scalar *strip = (TWS_GLOBAL tws_scalar *)work->scratch;
  TWS_GLOBAL tws_scalar *block = strip + TWS_MAX_BLOCK_ROWS * TWS_STRIP_PITCH;
  TWS_GLOBAL tws_scalar *slab = strip + TWS_BEFORE_SLAB;
  for (int64_t first = 0; first < args->depth; first += TWS_SLAB) {
    const int64_t depth = tws_imin(TWS_SLAB, args->depth - first);
    const bool fresh = first == 0 && !args->accumulate;
    tws_pack_slab(args, &tile, first, depth, slab);
    for (int64_t row = tile.row; row < tile.end_row; row += TWS_BLOCK_ROWS) {
      tws_pack_strip(args, &tile, row, first, depth, strip);
      const int64_t end =
          args->lower ? tws_imin(tile.end_column, row + TWS_BLOCK_ROWS) : tile.end_column;
      TWS_GLOBAL const tws_part *panel = (TWS_GLOBAL const tws_part *)slab;
      for (int64_t column = tile.column; column < end;
           column += TWS_BLOCK_COLUMNS, panel += 2 * depth) {
        const int64_t whole_to = args->lower ? tws_imin(tile.end_column, row + 1) : tile.end_column;
        const bool edge =
            row + TWS_BLOCK_ROWS > tile.end_row || column + TWS_BLOCK_COLUMNS > whole_to;
        if (edge && !fresh) tws_multiply_edge(args, &tile, row, column, block, true);
        tws_multiply_block(edge ? block : tile.c + row * args->c.row + column,
                           edge ? TWS_BLOCK_COLUMNS : args->c.row, fresh, strip, panel, depth);
        if (edge) tws_multiply_edge(args, &tile, row, column, block, false);
      }
    }
  }
}

#endif
