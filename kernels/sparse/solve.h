// Solves with a sparse factor, in place. The right-hand sides are columns: a row for each node, in
// the factor's order. Each value is one chain of fma, and is then multiplied by 1 / L's diagonal.
// The forward solve takes a row of L in rising order, and the backward solve a column in falling
// order.
//
// Buffers: the lists, L, and the right-hand sides.
#ifndef TWS_KERNELS_SPARSE_SOLVE_H
#define TWS_KERNELS_SPARSE_SOLVE_H

#include "structure.h"

// A CPU's scratch memory holds so many columns of TWS_WIDEST_PANEL rows.
enum { TWS_PACKED_SIDES = 32 };

typedef struct {
  tws_task_arguments task;
  int64_t backward;
  int64_t pitch; // columns in a row; on a CPU 1, or a multiple of TWS_OVERRUN
  int64_t span;  // columns for each work item
} tws_solve_arguments;

typedef struct {
  TWS_GLOBAL const double *l;
  TWS_GLOBAL double *x;
  int64_t pitch;
  int32_t columns;
} tws_sides;

#ifdef TWS_GROUP_SIDE
#include "solve_gpu.h"
#else
#include "solve_cpu.h"
#endif

TWS_KERNEL(tws_sparse_solve, tws_solve_arguments) {
  const int64_t across = tws_pieces(args->pitch, args->span),
                column = work->index % across * args->span;
  const tws_task task = tws_task_of(&args->task, work, work->index / across);
  const tws_sides sides = {TWS_BUFFER(const double, 1) + task.set * args->task.stored,
                           TWS_BUFFER(double, 2) + task.set * args->task.nodes * args->pitch +
                               column,
                           args->pitch, (int32_t)tws_imin(args->span, args->pitch - column)};
  for (int32_t at = 0; at < task.tile_count; at++) {
    const tws_panel_tile tile = task.tiles[args->backward ? task.tile_count - 1 - at : at];
    // A panel's first tile stands for the whole panel.
    if (tile.first == 0)
      tws_solve_with_panel(work, &task, task.panels + tile.panel, &sides, args->backward);
  }
}

#endif
