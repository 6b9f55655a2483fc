// The selected inverse: the entries of S = (L L')^-1 on L's pattern, by the recursion of Takahashi,
// Fagan and Chen (1973). For i >= j,
//
//   S[i][j] = (start - the sum over k > j of S[i][k] L[k][j]) * (1 / L[j][j]),
//
// where the start is 1 / L[j][j] on the diagonal, and otherwise 0. The sum is one chain of fma in
// falling k. S has L's panels, with both triangles of each diagonal block.
//
// Buffers: the lists, L, S, and S's diagonal.
#ifndef TWS_KERNELS_SPARSE_INVERSE_H
#define TWS_KERNELS_SPARSE_INVERSE_H

#include "structure.h"

typedef struct {
  TWS_GLOBAL const tws_panel *panel;
  TWS_GLOBAL const double *l;        // the panel's block
  TWS_GLOBAL double *s;              // the panel's block
  TWS_GLOBAL const double *finished; // all of S
  TWS_GLOBAL double *diagonal;       // from the panel's first column
} tws_inverse_panel;

#ifdef TWS_GROUP_SIDE
#include "inverse_gpu.h"
#else
#include "inverse_cpu.h"
#endif

TWS_KERNEL(tws_sparse_invert, tws_task_arguments) {
  const tws_task task = tws_task_of(args, work, work->index);
  for (int32_t at = task.tile_count - 1; at >= 0; at--) {
    const tws_panel_tile tile = task.tiles[at];
    TWS_GLOBAL const tws_panel *panel = task.panels + tile.panel;
    TWS_GLOBAL double *s = TWS_BUFFER(double, 2) + task.set * args->stored;
    const tws_inverse_panel own = {
        panel, TWS_BUFFER(const double, 1) + task.set * args->stored + panel->values,
        s + panel->values, s, TWS_BUFFER(double, 3) + task.set * args->nodes + panel->column};
    tws_invert_below(work, &task, &own, tile.first == 0 ? panel->width : tile.first, tile.end);
    tws_invert_diagonal_block(work, &task, &own, tile.first == 0 ? panel->width : 0);
  }
}

#endif
