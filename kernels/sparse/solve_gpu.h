// Sparse solves on a GPU. A work-group takes a task, and a thread one value of a right-hand side.
#ifndef TWS_KERNELS_SPARSE_SOLVE_GPU_H
#define TWS_KERNELS_SPARSE_SOLVE_GPU_H

// The terms of one value that come from the panels before its own. `x` is its right-hand side.
TWS_INLINE double tws_subtract_earlier(const tws_task *task, __global const tws_panel *panel,
                                       const tws_sides *sides, __global const double *x,
                                       int32_t row, double sum) {
  for (int32_t i = panel[0].incoming; i < panel[1].incoming; i++) {
    const tws_link link = task->links[i];
    __global const int32_t *places = task->places + link.places;
    const int32_t own = tws_places_below(places, link.count, row);
    if (own == link.count || places[own] != row) continue;
    const tws_panel source = task->panels[link.source];
    __global const double *l =
        sides->l + source.values + (int64_t)(link.first + own) * source.width;
    for (int32_t k = 0; k < source.width; k++)
      sum = fma(-l[k], x[(source.column + k) * sides->pitch], sum);
  }
  return sum;
}

TWS_INLINE void tws_solve_with_panel(const tws_work *work, const tws_task *task,
                                     __global const tws_panel *panel, const tws_sides *sides,
                                     bool backward) {
  const int32_t width = panel->width, columns = sides->columns;
  const int64_t pitch = sides->pitch;
  __global const double *l = sides->l + panel->values;
  __global double *x = sides->x + panel->column * pitch;
  // Step 0 takes the terms from other panels. Each later step takes those of one finished row.
  for (int32_t step = 0; step < width; step++) {
    TWS_FOR_GROUP (at, (width - step) * columns) {
      const int32_t turn = step + at / columns, column = at % columns;
      const int32_t row = backward ? width - 1 - turn : turn,
                    k = backward ? width - step : step - 1;
      double sum = x[row * pitch + column];
      if (step > 0) {
        sum = fma(-l[backward ? k * width + row : row * width + k], x[k * pitch + column], sum);
      } else if (backward) {
        for (int64_t i = panel->height - 1; i >= width; i--)
          sum =
              fma(-l[i * width + row], sides->x[task->rows[panel->rows + i] * pitch + column], sum);
      } else {
        sum = tws_subtract_earlier(task, panel, sides, sides->x + column, row, sum);
      }
      x[row * pitch + column] =
          turn == step ? tws_scalar_times(sum, 1 / l[row * width + row]) : sum;
    }
    barrier(CLK_GLOBAL_MEM_FENCE);
  }
}

#endif
