// The selected inverse on a GPU. A work-group takes a task.
#ifndef TWS_KERNELS_SPARSE_INVERSE_GPU_H
#define TWS_KERNELS_SPARSE_INVERSE_GPU_H

// The terms of S[row][column] from the rows k below the diagonal block, for a row down there too.
// S[row][k] lies in the panel of the lesser of the two.
TWS_INLINE double tws_sum_below(const tws_task *task, const tws_inverse_panel *own, int32_t row,
                                int32_t column) {
  const int64_t width = own->panel->width;
  int32_t at = own->panel[1].outgoing - 1;
  while (task->links[task->outgoing[at]].first > row)
    at--;
  double sum = 0;
  for (int32_t k = own->panel->height - 1; k >= width; at--) {
    const tws_link link = task->links[task->outgoing[at]];
    const int64_t pitch = task->panels[link.target].width;
    __global const double *s = own->finished + task->panels[link.target].values;
    __global const int32_t *places = task->places + link.places;
    for (; k >= link.first; k--) {
      const int32_t high = places[max(row, k) - link.first], low = places[min(row, k) - link.first];
      sum = fma(-s[high * pitch + low], own->l[k * width + column], sum);
    }
  }
  return sum;
}

// Takes the terms of the panel's own columns.
TWS_INLINE double tws_finish_inverse_entry(const tws_inverse_panel *own, int64_t row, int64_t j) {
  const int64_t width = own->panel->width;
  double sum = own->s[row * width + j];
  for (int64_t k = width - 1; k > j; k--)
    sum = fma(-own->s[row * width + k], own->l[k * width + j], sum);
  return own->s[row * width + j] = tws_scalar_times(sum, 1 / own->l[j * width + j]);
}

TWS_INLINE void tws_invert_below(const tws_work *work, const tws_task *task,
                                 const tws_inverse_panel *own, int32_t first, int32_t end) {
  const int32_t width = own->panel->width;
  TWS_FOR_GROUP (at, (end - first) * width)
    own->s[(int64_t)first * width + at] = tws_sum_below(task, own, first + at / width, at % width);
  barrier(CLK_GLOBAL_MEM_FENCE);
  TWS_FOR_GROUP (below, end - first)
    for (int32_t j = width - 1; j >= 0; j--)
      tws_finish_inverse_entry(own, first + below, j);
  barrier(CLK_GLOBAL_MEM_FENCE);
}

// `width` is the panel's, or 0 if there is nothing to do.
TWS_INLINE void tws_invert_diagonal_block(const tws_work *work, const tws_task *task,
                                          const tws_inverse_panel *own, int32_t width) {
  TWS_FOR_GROUP (at, width * width) {
    const int32_t row = at / width, column = at % width;
    double sum = row == column ? 1 / own->l[at] : 0.0;
    for (int64_t k = own->panel->height - 1; k >= width && column <= row; k--)
      sum = fma(-own->s[k * width + row], own->l[k * width + column], sum);
    own->s[at] = sum;
  }
  barrier(CLK_GLOBAL_MEM_FENCE);
  // In each step, one thread finishes row j's diagonal entry, and then that row's part of the next
  // column. The other threads take the later rows of that column.
  for (int32_t j = width - 1; j >= 0; j--) {
    TWS_FOR_GROUP (below, width - j) {
      const int32_t row = j + below;
      if (below == 0) own->diagonal[j] = tws_finish_inverse_entry(own, j, j);
      if (j > 0) own->s[(j - 1) * width + row] = tws_finish_inverse_entry(own, row, j - 1);
    }
    barrier(CLK_GLOBAL_MEM_FENCE);
  }
}

#endif
