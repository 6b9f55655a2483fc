// The two narrow steps of Cholesky's factorisation and of triangular solves: a diagonal block, and
// the rows below it. Each entry continues its one chain of fma in rising k.
#ifndef TWS_KERNELS_TRIANGLE_H
#define TWS_KERNELS_TRIANGLE_H

#include "strides.h"

#define TWS_PANEL 16

// Entries of a factor that are this far below their pivot become zero. They are far beneath its
// rounding error, and their products would be subnormal: slow on a CPU, flushed on some GPUs.
TWS_INLINE tws_real tws_drop_negligible(tws_real x, tws_real pivot) {
  return tws_select(tws_less(tws_abs(x), tws_min(pivot, 1) * TWS_BY_PRECISION(0x1p-250, 0x1p-40f)), 0, x);
}

typedef struct {
  int64_t batch, order;
  int64_t first_pivot; // the number, from 1, of the block's first pivot in the whole matrix
  tws_strides a;
} tws_factor_block_arguments;

// A lane takes a matrix. Buffer 1 receives each one's first pivot that is not positive.
// Scratch: TWS_PANEL^2 reals.
TWS_KERNEL(tws_factor_block, tws_factor_block_arguments) {
  const int64_t first = work->index * TWS_LANES, live = args->batch - first;
  TWS_GLOBAL tws_scalar *a = TWS_BUFFER(tws_scalar, 0) + first * args->a.matrix;
  tws_word failed = tws_widen(tws_load_some_u32(TWS_BUFFER(const uint32_t, 1) + first, live), 0);
  const int64_t stride = live == 1 ? 0 : args->a.matrix;
  for (int64_t j = 0; j < args->order; j++) {
    tws_real pivot = TWS_REAL(1), inverse = TWS_REAL(1);
    for (int64_t i = j; i < args->order; i++) {
      tws_real entry = tws_load_line(a + i * args->a.row + j, stride, live);
      for (int64_t k = 0; k < j; k++)
        entry = tws_fma(-TWS_SCRATCH(tws_real, i * TWS_PANEL + k), TWS_SCRATCH(tws_real, j * TWS_PANEL + k), entry);
      if (i == j) {
        const tws_mask sound = tws_and(tws_less(TWS_BY_PRECISION(1e-300, 1e-36f), entry), tws_less(entry, (tws_scalar)INFINITY));
        failed = tws_select_word(tws_and(tws_not(sound), tws_word_equal(failed, 0)), (tws_scalar_word)(args->first_pivot + j), failed);
        entry = pivot = tws_sqrt(tws_select(sound, entry, 1));
        inverse = tws_divide(1, pivot);
      } else {
        entry = tws_drop_negligible(entry * inverse, pivot);
      }
      TWS_SCRATCH(tws_real, i * TWS_PANEL + j) = entry;
      tws_store_strided(a + i * args->a.row + j, stride, live, entry);
    }
  }
  tws_store_some_u32(TWS_BUFFER(uint32_t, 1) + first, live, tws_narrow(failed));
}

typedef struct {
  int64_t rows, order;
  int64_t span; // rows for each work item
  int64_t drop; // whether negligible results become zero
  tws_strides x, l;
} tws_solve_panel_arguments;

// X becomes X L'^-1. A lane takes a row, and holds it in registers.
TWS_KERNEL(tws_solve_panel, tws_solve_panel_arguments) {
  const int64_t down = tws_pieces(args->rows, args->span), matrix = work->index / down;
  const int64_t first = work->index % down * args->span, end = tws_least(first + args->span, args->rows);
  TWS_GLOBAL const tws_scalar *l = TWS_BUFFER(const tws_scalar, 1) + matrix * args->l.matrix;
  for (int64_t row = first; row < end; row += TWS_LANES) {
    TWS_GLOBAL tws_scalar *x = TWS_BUFFER(tws_scalar, 0) + tws_offset(args->x, matrix, row, 0);
    tws_real solved[TWS_PANEL];
    TWS_UNROLL
    for (int32_t j = 0; j < TWS_PANEL; j++) {
      solved[j] = TWS_REAL(0);
      if (j >= args->order) continue;
      tws_real entry = tws_load_strided(x + j * args->x.column, args->x.row, end - row);
      TWS_UNROLL
      for (int32_t k = 0; k < TWS_PANEL; k++)
        if (k < j) entry = tws_fma(-solved[k], l[tws_offset(args->l, 0, j, k)], entry);
      const tws_real pivot = TWS_REAL(l[tws_offset(args->l, 0, j, j)]);
      entry *= tws_divide(1, pivot);
      solved[j] = args->drop ? tws_drop_negligible(entry, pivot) : tws_flush(entry);
      tws_store_strided(x + j * args->x.column, args->x.row, end - row, solved[j]);
    }
  }
}

#endif
