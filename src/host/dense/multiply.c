// Tiling a product.
#include "kernels/dense/multiply.h"

#include "dense.h"

TWS_REAL_KERNELS(kernels, tws_multiply_tile);

enum {
  SLAB_BYTES = 2048, // of a row of C in one tile, so that the packed slab fits the level-2 cache
  FEWEST_ROWS = 96,  // in a tile; fewer would not repay packing the slab
  GPU_TILE = 64,
  FACTOR_STRIP = 1024
};

// In one tile, which cannot be cancelled. A core does this many in about 0.2 s.
#define MAX_TILE_PRODUCTS 4e9

static tws_status multiply(tws_call *call, tws_view c, tws_view a, tws_view b, tws_product how) {
  const tws_backend *backend = call->backend;
  tws_multiply_arguments args = {.rows = c.rows,
                                 .columns = c.columns,
                                 .depth = a.columns,
                                 .accumulate = how.subtract,
                                 .subtract = how.subtract,
                                 .lower = how.lower,
                                 .c = c.strides,
                                 .a = a.strides,
                                 .b = b.strides};
  tws_launch launch = {.kernel = &kernels[c.type],
                       TWS_ARGUMENTS(args),
                       .buffers = {c.at, a.at, b.at},
                       .grouped = backend->group_side > 0};
  if (launch.grouped) {
    args.tile_rows = args.tile_columns = GPU_TILE;
  } else {
    const int64_t size = tws_size_of(c.type), units = backend->info.units;
    const int64_t across = tws_pieces(c.columns, SLAB_BYTES / size);
    args.tile_columns = tws_pieces(c.columns, across * 32) * 32;
    // Tall tiles pack less; threads need several tiles each to finish together.
    const int64_t down = tws_imax(units == 1 ? 1 : tws_pieces(4 * units, c.batch * across),
                                  (int64_t)((double)c.rows * (double)args.tile_columns *
                                            (double)args.depth / MAX_TILE_PRODUCTS));
    args.tile_rows =
        tws_imax(tws_pieces(c.rows, down * TWS_MAX_BLOCK_ROWS) * TWS_MAX_BLOCK_ROWS, FEWEST_ROWS);
    launch.scratch = (TWS_BEFORE_SLAB + args.tile_columns * tws_imin(args.depth, TWS_SLAB)) * size;
  }
  launch.items =
      c.batch * tws_pieces(c.rows, args.tile_rows) * tws_pieces(c.columns, args.tile_columns);
  launch.cost = 200 + (double)(tws_imin(args.tile_rows, c.rows) + 12) *
                          (double)tws_imin(args.tile_columns, c.columns) * (double)args.depth / 20;
  return tws_call_launch_part(call, &launch);
}

tws_status tws_dense_multiply(tws_call *call, bool exact, tws_view c, tws_view a, tws_view b,
                              tws_product how) {
  tws_backend *backend = call->backend;
  if (tws_is_empty(c)) return TWS_OK;
  if (a.columns == 0) return how.subtract ? TWS_OK : tws_set_all(backend, c, TWS_WHOLE, 0);
  // C' = B A' is the same sums.
  if (c.strides.column != 1) return tws_dense_multiply(call, exact, tws_transposed(c), b, a, how);
  if (exact || !backend->calls->multiply) return multiply(call, c, a, b, how);
  backend->calls->multiply(backend, c, a, b, how);
  return TWS_OK;
}

tws_status tws_dense_times_factor(tws_call *call, bool exact, tws_view c, tws_view z, tws_view l) {
  for (int64_t first = 0; first < l.rows; first += FACTOR_STRIP) {
    const int64_t count = tws_imin(FACTOR_STRIP, l.rows - first), depth = first + count;
    TWS_TRY(tws_dense_multiply(call, exact, tws_block(c, 0, first, c.rows, count),
                               tws_block(z, 0, 0, z.rows, depth),
                               tws_block(l, first, 0, count, depth), (tws_product){0}));
  }
  return TWS_OK;
}
