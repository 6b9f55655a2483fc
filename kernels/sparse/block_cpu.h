// C = C - A B for a block that stays in registers. All heavy work on a sparse factor goes through
// this routine on a CPU. Vectors run along the rows of C and of B, so the rows of C may lie
// anywhere.
#ifndef TWS_KERNELS_SPARSE_BLOCK_CPU_H
#define TWS_KERNELS_SPARSE_BLOCK_CPU_H

#include "structure.h"

#define TWS_SPARSE_ROWS (TWS_LANES == 16 ? 8 : 6)
enum { TWS_STRIP = 2 * TWS_PART_LANES };
// Scratch memory holds a tile, a packed strip of B, and for the inverse a gathered A.
enum {
  TWS_PACKED_AT = TWS_TILE_ROWS * TWS_WIDEST_PANEL,
  TWS_GATHERED_AT = TWS_PACKED_AT + TWS_WIDEST_PANEL * TWS_OVERRUN,
  TWS_SPARSE_SCRATCH = TWS_GATHERED_AT + TWS_TILE_ROWS * TWS_WIDEST_PANEL
};

// Row i of C is at c + places[i] * c_row. Each entry's chain of fma takes the terms
// a[i * a_row + k * a_step] times b[k * b_step], for rising k.
typedef struct {
  TWS_GLOBAL double *c;
  TWS_GLOBAL const int32_t *places;
  TWS_GLOBAL const double *a, *b;
  int64_t c_row, a_row, a_step, b_step;
  int32_t rows, depth;
  // Memory to fetch meanwhile, if not the next rows of A. Each term of a block moves on by the
  // step.
  TWS_GLOBAL const char *ahead;
  int64_t ahead_step;
} tws_block_product;

// A block that has too few rows repeats its last one.
TWS_INLINE void tws_subtract_block(const tws_block_product *p, int32_t first, int32_t height,
                                   int32_t parts) {
  tws_part sums[TWS_SPARSE_ROWS][2];
  TWS_GLOBAL const double *a[TWS_SPARSE_ROWS];
  TWS_GLOBAL const double *b = p->b;
  // Meanwhile the next rows of A are fetched. If A is transposed, those are the next product's.
  const bool is_transposed = p->a_row == 1;
  TWS_GLOBAL const double *next =
      p->a + (is_transposed ? first + p->depth * p->a_step : (first + height) * p->a_row);
  TWS_GLOBAL const char *ahead =
      p->ahead_step ? p->ahead + p->ahead_step * p->depth * (first / TWS_SPARSE_ROWS)
                    : (TWS_GLOBAL const char *)next;
  const int64_t ahead_step =
      p->ahead_step ? p->ahead_step : 8 * p->a_step * (is_transposed ? 1 : TWS_SPARSE_ROWS);
  const int32_t last = p->rows - 1;
  TWS_UNROLL
  for (int32_t i = 0; i < height; i++) {
    const int32_t row = first + i < last ? first + i : last;
    a[i] = p->a + row * p->a_row;
    TWS_UNROLL
    for (int32_t part = 0; part < parts; part++)
      sums[i][part] = tws_part_load(p->c + p->places[row] * p->c_row + part * TWS_PART_LANES);
  }
  const int64_t a_step = p->a_step, b_step = p->b_step, end = p->depth * a_step;
  for (int64_t k = 0; k != end; k += a_step, b += b_step) {
    const tws_part left = tws_part_load(b);
    const tws_part right = parts == 2 ? tws_part_load(b + TWS_PART_LANES) : left;
    if (height == TWS_SPARSE_ROWS) tws_prefetch(ahead);
    ahead += ahead_step;
    TWS_UNROLL
    for (int32_t i = 0; i < height; i++) {
      const tws_part spread = tws_part_spread(a[i][k]);
      sums[i][0] = tws_part_fnma(spread, left, sums[i][0]);
      if (parts == 2) sums[i][1] = tws_part_fnma(spread, right, sums[i][1]);
    }
  }
  TWS_UNROLL
  for (int32_t i = 0; i < height; i++) {
    const int32_t row = first + i < last ? first + i : last;
    TWS_UNROLL
    for (int32_t part = 0; part < parts; part++)
      tws_part_store(p->c + p->places[row] * p->c_row + part * TWS_PART_LANES, sums[i][part]);
  }
}

TWS_INLINE void tws_subtract_blocks(const tws_block_product *p, int32_t parts) {
  int32_t first = 0;
  for (; p->rows - first > TWS_SPARSE_ROWS / 2; first += TWS_SPARSE_ROWS)
    tws_subtract_block(p, first, TWS_SPARSE_ROWS, parts);
  if (first < p->rows) tws_subtract_block(p, first, TWS_SPARSE_ROWS / 2, parts);
}

// For C's first `columns` columns, rounded up to whole registers. They are at most TWS_STRIP.
TWS_OUTLINE void tws_subtract_product(const tws_block_product *product, int32_t columns) {
  const tws_block_product own = *product;
  if (columns > TWS_PART_LANES)
    tws_subtract_blocks(&own, 2);
  else
    tws_subtract_blocks(&own, 1);
}

// The distance between the rows of a tile in scratch memory.
TWS_INLINE int32_t tws_tile_pitch(int32_t width) {
  return (int32_t)(tws_pieces(width, TWS_PART_LANES) * TWS_PART_LANES);
}

TWS_INLINE void tws_clear_parts(TWS_GLOBAL double *values, int32_t count) {
  for (int32_t i = 0; i < count; i += TWS_PART_LANES)
    tws_part_store(values + i, tws_part_spread(0.0));
}

// row = row - value * factors, for one register.
TWS_INLINE void tws_subtract_multiple(TWS_GLOBAL double *row, double value, tws_part factors) {
  tws_part_store(row, tws_part_fnma(tws_part_spread(value), factors, tws_part_load(row)));
}

#endif
