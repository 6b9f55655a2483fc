// The two narrow steps of Cholesky's factorisation and of triangular solves: a diagonal block, and
// the rows below it. Each entry continues its one chain of fma in rising k.
#ifndef TWS_KERNELS_TRIANGLE_H
#define TWS_KERNELS_TRIANGLE_H

#include "packed.h"

#define TWS_PANEL 16

// Entries of a factor that are this far below their pivot become zero. They are far beneath its
// rounding error, and their products would be subnormal: slow on a CPU, flushed on some GPUs.
#define TWS_NEGLIGIBLE TWS_BY_PRECISION(0x1p-250, 0x1p-40f)

TWS_INLINE tws_real tws_drop_negligible(tws_real x, tws_real pivot) {
  return tws_select(tws_less(tws_abs(x), tws_min(pivot, 1) * TWS_NEGLIGIBLE), 0, x);
}

typedef struct {
  int64_t batch, order;
  int64_t first_pivot; // the number, from 1, of the block's first pivot in the whole matrix
  tws_strides a;
} tws_factor_block_arguments;

#define TWS_LEAST_PIVOT TWS_BY_PRECISION(1e-300, 1e-36f)

TWS_INLINE tws_mask tws_is_sound_pivot(tws_real entry) {
  return tws_and(tws_less(TWS_LEAST_PIVOT, entry), tws_less(entry, (tws_scalar)INFINITY));
}

// Buffer 1 receives each matrix's first pivot that is not positive.
#ifdef TWS_GROUP_SIDE
// A work-group takes a matrix, and a thread an entry. Each finished column is subtracted from all
// the later ones at once.
TWS_KERNEL(tws_factor_block, tws_factor_block_arguments) {
  TWS_GLOBAL tws_scalar *a = TWS_BUFFER(tws_scalar, 0) + work->index * args->a.matrix;
  TWS_GLOBAL uint32_t *failed = TWS_BUFFER(uint32_t, 1) + work->index;
  __local tws_scalar *block = work->shared, *column = block + TWS_PANEL * TWS_PANEL;
  const int32_t order = (int32_t)args->order;
  TWS_FOR_GROUP (at, order * TWS_PANEL)
    if (at % TWS_PANEL <= at / TWS_PANEL)
      block[at] = a[at / TWS_PANEL * args->a.row + at % TWS_PANEL];
  for (int32_t j = 0; j < order; j++) {
    barrier(CLK_LOCAL_MEM_FENCE);
    TWS_FOR_GROUP (below, order - j) {
      const tws_mask sound = tws_is_sound_pivot(block[j * TWS_PANEL + j]);
      const tws_real pivot = tws_sqrt(tws_select(sound, block[j * TWS_PANEL + j], 1));
      if (below == 0 && !sound && *failed == 0) *failed = (uint32_t)(args->first_pivot + j);
      column[j + below] =
          below == 0 ? pivot
                     : tws_drop_negligible(
                           block[(j + below) * TWS_PANEL + j] * tws_divide(1, pivot), pivot);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    TWS_FOR_GROUP (at, order * TWS_PANEL) {
      const int32_t i = at / TWS_PANEL, k = at % TWS_PANEL;
      if (j <= k && k <= i)
        block[at] = k == j ? column[i] : tws_fma(-column[i], column[k], block[at]);
    }
  }
  TWS_FOR_GROUP (at, order * TWS_PANEL)
    if (at % TWS_PANEL <= at / TWS_PANEL)
      a[at / TWS_PANEL * args->a.row + at % TWS_PANEL] = block[at];
}
#else
// Copies each lane's triangle in or out, one lane after another: that reads memory in order.
TWS_INLINE void tws_move_triangles(const tws_factor_block_arguments *args, const tws_work *work,
                                   TWS_GLOBAL tws_scalar *a, int64_t live, bool in) {
  const int64_t lanes = in ? TWS_LANES : tws_imin(live, TWS_LANES);
  for (int64_t row = 0; row < args->order; row++) {
    TWS_ROLLED
    for (int64_t lane = 0; lane < lanes; lane++) {
      TWS_GLOBAL tws_scalar *own = a + tws_offset(args->a, tws_imin(lane, live - 1), row, 0);
      TWS_GLOBAL tws_scalar *packed = (TWS_GLOBAL tws_scalar *)&TWS_PACKED(row, 0) + lane;
      for (int64_t column = 0; column <= row; column++) {
        if (in)
          packed[column * TWS_LANES] = own[column];
        else
          own[column] = packed[column * TWS_LANES];
      }
    }
  }
}

// A lane takes a matrix, which may be larger than a panel.
TWS_KERNEL(tws_factor_block, tws_factor_block_arguments) {
  const int64_t first = work->index * TWS_LANES, live = args->batch - first;
  TWS_GLOBAL tws_scalar *a = TWS_BUFFER(tws_scalar, 0) + first * args->a.matrix;
  uint32_t pivots[TWS_LANES];
  tws_pad_rows(pivots, TWS_BUFFER(const uint32_t, 1) + first, 0, 1, live);
  tws_word failed = tws_widen(tws_load_u32(pivots), 0);
  tws_move_triangles(args, work, a, live, true);
  for (int64_t j = 0; j < args->order; j++) {
    tws_update_column(work, args->order, j);
    const tws_mask sound = tws_is_sound_pivot(TWS_PACKED(j, j));
    failed = tws_select_word(tws_and(tws_not(sound), tws_word_equal(failed, 0)),
                             (tws_scalar_word)(args->first_pivot + j), failed);
    const tws_real pivot = tws_sqrt(tws_select(sound, TWS_PACKED(j, j), 1)),
                   inverse = tws_divide(1, pivot);
    TWS_PACKED(j, j) = pivot;
    for (int64_t i = j + 1; i < args->order; i++)
      TWS_PACKED(i, j) = tws_drop_negligible(TWS_PACKED(i, j) * inverse, pivot);
  }
  tws_move_triangles(args, work, a, live, false);
  tws_store_u32(pivots, tws_narrow(failed));
  tws_unpad_rows(TWS_BUFFER(uint32_t, 1) + first, pivots, 0, 1, live);
}
#endif

typedef struct {
  int64_t rows, order;
  int64_t span; // rows for each work item
  int64_t drop; // whether negligible results become zero
  tws_strides x, l;
} tws_solve_panel_arguments;

// A GPU keeps its row in registers, which takes unrolled loops. A CPU has too few for that.
#if TWS_LANES == 1
#define TWS_PANEL_LOOP TWS_UNROLL
#else
#define TWS_PANEL_LOOP TWS_ROLLED
#endif

// Solves the rows, one for each lane, that lie in `x` column by column.
TWS_INLINE void tws_solve_rows(const tws_solve_panel_arguments *args,
                               TWS_GLOBAL const tws_scalar *l, const tws_scalar *inverses,
                               tws_scalar *x) {
  TWS_PANEL_LOOP
  for (int64_t j = 0; j < TWS_PANEL; j++) {
    if (j >= args->order) continue;
    const tws_real entry = tws_load(x + j * TWS_LANES) * TWS_REAL(inverses[j]);
    const tws_real solved =
        args->drop ? tws_drop_negligible(entry, TWS_REAL(l[tws_offset(args->l, 0, j, j)]))
                   : tws_flush(entry);
    tws_store(x + j * TWS_LANES, solved);
    TWS_PANEL_LOOP
    for (int64_t later = j + 1; later < TWS_PANEL; later++)
      if (later < args->order)
        tws_store(x + later * TWS_LANES, tws_fma(-solved, l[tws_offset(args->l, 0, later, j)],
                                                 tws_load(x + later * TWS_LANES)));
  }
}

// X becomes X L'^-1.
TWS_KERNEL(tws_solve_panel, tws_solve_panel_arguments) {
  const int64_t down = tws_pieces(args->rows, args->span), matrix = work->index / down,
                last = args->order - 1;
  const int64_t first = work->index % down * args->span,
                end = tws_imin(first + args->span, args->rows);
  TWS_GLOBAL const tws_scalar *l = TWS_BUFFER(const tws_scalar, 1) + matrix * args->l.matrix;
  tws_scalar inverses[TWS_PANEL], rows[TWS_PANEL * TWS_LANES];
  TWS_UNROLL
  for (int64_t j = 0; j < TWS_PANEL; j += TWS_LANES) {
    const int64_t own = tws_imin(j, last);
    tws_store(inverses + j,
              tws_divide(1, tws_load_strided(l + tws_offset(args->l, 0, own, own),
                                             args->l.row + args->l.column, args->order - own)));
  }
  for (int64_t row = first; row < end; row += TWS_LANES) {
    TWS_GLOBAL tws_scalar *x = TWS_BUFFER(tws_scalar, 0) + tws_offset(args->x, matrix, row, 0);
    TWS_ROLLED
    for (int64_t lane = 0; lane < TWS_LANES; lane++) {
      TWS_UNROLL
      for (int64_t j = 0; j < TWS_PANEL; j++)
        rows[j * TWS_LANES + lane] =
            j <= last && row + lane < end ? x[tws_offset(args->x, 0, lane, j)] : 0;
    }
    tws_solve_rows(args, l, inverses, rows);
    TWS_ROLLED
    for (int64_t lane = 0; lane < TWS_LANES; lane++) {
      TWS_UNROLL
      for (int64_t j = 0; j < TWS_PANEL; j++)
        if (j <= last && row + lane < end)
          x[tws_offset(args->x, 0, lane, j)] = rows[j * TWS_LANES + lane];
    }
#if defined(__OPENCL_C_VERSION__) && TWS_LANES == 1
    // A GPU thread has one row. Seeing a loop, its compiler would hoist all of L, and spill it.
    break;
#endif
  }
}

#endif
