// Cholesky's factorisation of a small matrix in each lane, held in scratch memory.
#ifndef TWS_KERNELS_PACKED_H
#define TWS_KERNELS_PACKED_H

#include "../core/strides.h"

// Scratch: the lower triangle, row after row.
#define TWS_PACKED(row, column) TWS_SCRATCH(tws_real, (row) * ((row) + 1) / 2 + (column))
#define TWS_PACKED_PART(row, column, part) ((TWS_GLOBAL tws_part *)&TWS_PACKED(row, column))[part]
#define TWS_TILE_SIDE 3

// Subtracts all earlier columns from a tile, for the lanes that one register holds. A tile that
// overhangs the triangle repeats its last row or column.
TWS_INLINE void tws_update_tile(const tws_work *work, int64_t order, int64_t top, int64_t left,
                                int64_t part) {
  tws_part tile[TWS_TILE_SIDE * TWS_TILE_SIDE];
  int64_t rows[TWS_TILE_SIDE], columns[TWS_TILE_SIDE];
  TWS_UNROLL
  for (int32_t i = 0; i < TWS_TILE_SIDE; i++) {
    rows[i] = tws_imin(top + i, order - 1);
    columns[i] = tws_imin(left + i, order - 1);
  }
  TWS_UNROLL
  for (int32_t at = 0; at < TWS_TILE_SIDE * TWS_TILE_SIDE; at++) {
    const int64_t row = rows[at / TWS_TILE_SIDE], column = columns[at % TWS_TILE_SIDE];
    tile[at] = TWS_PACKED_PART(row, tws_imin(column, row), part);
  }
  for (int64_t k = 0; k < left; k++) {
    TWS_UNROLL
    for (int32_t at = 0; at < TWS_TILE_SIDE * TWS_TILE_SIDE; at++)
      tile[at] = tws_part_fma(-TWS_PACKED_PART(columns[at % TWS_TILE_SIDE], k, part),
                              TWS_PACKED_PART(rows[at / TWS_TILE_SIDE], k, part), tile[at]);
  }
  TWS_UNROLL
  for (int32_t at = 0; at < TWS_TILE_SIDE * TWS_TILE_SIDE; at++) {
    const int64_t row = rows[at / TWS_TILE_SIDE], column = columns[at % TWS_TILE_SIDE];
    if (column <= row) TWS_PACKED_PART(row, column, part) = tile[at];
  }
}

// Subtracts the earlier columns, which are finished, from column j. Take the columns in turn.
TWS_INLINE void tws_update_column(const tws_work *work, int64_t order, int64_t j) {
  const int64_t start = j - j % TWS_TILE_SIDE;
  for (int64_t top = j; top < order && j == start; top += TWS_TILE_SIDE)
    for (uint32_t part = 0; part * sizeof(tws_part) < sizeof(tws_real); part++)
      tws_update_tile(work, order, top, start, part);
  for (int64_t k = start; k < j; k++)
    for (int64_t i = j; i < order; i++)
      TWS_PACKED(i, j) = tws_fma(-TWS_PACKED(j, k), TWS_PACKED(i, k), TWS_PACKED(i, j));
}

#endif
