// The factorisation on a GPU. A work-group takes a task, and sums up each tile in its place in L.
#ifndef TWS_KERNELS_SPARSE_FACTOR_GPU_H
#define TWS_KERNELS_SPARSE_FACTOR_GPU_H

TWS_INLINE double tws_subtract_dot(double sum, __global const double *a, __global const double *b,
                                   int32_t depth) {
  for (int32_t k = 0; k < depth; k++)
    sum = fma(-a[k], b[k], sum);
  return sum;
}

// A thread takes an entry.
TWS_INLINE void tws_update_in_place(const tws_task *task, tws_factor_values values,
                                    tws_panel_tile tile, bool is_due) {
  __global const tws_panel *panel = task->panels + tile.panel;
  __global double *l = values.l + panel->values;
  const int32_t width = panel->width;
  TWS_FOR_GROUP (at, is_due ? (tile.end - tile.first) * width : 0)
    l[(int64_t)tile.first * width + at] = 0;
  barrier(CLK_GLOBAL_MEM_FENCE);
  TWS_FOR_GROUP (at, is_due ? panel[1].entries - panel[0].entries : 0) {
    const tws_entry_spot entry = task->entries[panel->entries + at];
    const int32_t row = (int32_t)(entry.spot / TWS_WIDEST_PANEL);
    if (row >= tile.first && row < tile.end)
      l[(int64_t)row * width + entry.spot % TWS_WIDEST_PANEL] = values.matrix[entry.value];
  }
  barrier(CLK_GLOBAL_MEM_FENCE);
  for (int32_t i = panel[0].incoming; i < panel[is_due].incoming; i++) {
    const tws_link link = task->links[i];
    const int64_t depth = task->panels[link.source].width;
    __global const double *source =
        values.l + task->panels[link.source].values + link.first * depth;
    __global const int32_t *places = task->places + link.places;
    const int32_t count = task->panels[link.source].height - link.first;
    const int32_t first = tws_places_below(places, count, tile.first),
                  end = tws_places_below(places, count, tile.end);
    TWS_FOR_GROUP (at, (end - first) * link.count) {
      const int32_t row = first + at / link.count, column = at % link.count;
      __global double *entry = l + (int64_t)places[row] * width + places[column];
      if (column <= row)
        *entry =
            tws_subtract_dot(*entry, source + row * depth, source + column * depth, (int32_t)depth);
    }
    barrier(CLK_GLOBAL_MEM_FENCE);
  }
}

TWS_INLINE void tws_finish_entry(__global double *l, int64_t width, int32_t row, int32_t column) {
  const double pivot = l[column * width + column];
  const double sum =
      tws_subtract_dot(l[row * width + column], l + row * width, l + column * width, column);
  l[row * width + column] = tws_factor_entry(sum, 1 / pivot, tws_negligible_beside(pivot));
}

// A thread takes a row. In the diagonal block the rows go on together, a column at a time.
TWS_INLINE void tws_finish_in_place(const tws_task *task, tws_factor_values values,
                                    tws_panel_tile tile, bool is_due) {
  const tws_panel panel = task->panels[tile.panel];
  __global double *l = values.l + panel.values;
  const int64_t width = panel.width;
  const int32_t order = tile.first == 0 ? panel.width : 0, top = max(tile.first, panel.width);
  for (int32_t j = 0; j < order; j++) {
    TWS_FOR_GROUP (below, order - j) {
      const int32_t row = j + below;
      if (j > 0) tws_finish_entry(l, width, row, j - 1);
      if (below == 0)
        l[j * width + j] =
            tws_take_pivot(tws_subtract_dot(l[j * width + j], l + j * width, l + j * width, j),
                           values.pivots + panel.column + j);
    }
    barrier(CLK_GLOBAL_MEM_FENCE);
  }
  TWS_FOR_GROUP (below, is_due ? tile.end - top : 0)
    for (int32_t j = 0; j < panel.width; j++)
      tws_finish_entry(l, width, top + below, j);
  barrier(CLK_GLOBAL_MEM_FENCE);
}

TWS_KERNEL(tws_sparse_factorise, tws_task_arguments) {
  const tws_task task = tws_task_of(args, work, work->index);
  const tws_factor_values values = tws_factor_values_of(args, work, task.set);
  for (int32_t at = 0; at < task.tile_count; at++) {
    tws_update_in_place(&task, values, task.tiles[at], !args->finishes);
    tws_finish_in_place(&task, values, task.tiles[at], args->finishes || !task.is_below);
  }
}

#endif
