// The selected inverse on a CPU.
#ifndef TWS_KERNELS_SPARSE_INVERSE_CPU_H
#define TWS_KERNELS_SPARSE_INVERSE_CPU_H

#include "block_cpu.h"

// Copies the finished S[i][k] to `to`, row-major, for the panel's rows i from `first` up to `end`,
// and its rows k from `left` up to `right`. An entry lies in the panel of the lesser of i and k.
TWS_INLINE void tws_gather_inverse(const tws_task *task, const tws_inverse_panel *own,
                                   int32_t first, int32_t end, int32_t left, int32_t right,
                                   TWS_GLOBAL double *to) {
  const int64_t depth = right - left;
  for (int32_t at = own->panel[0].outgoing; at < own->panel[1].outgoing; at++) {
    const tws_link link = task->links[task->outgoing[at]];
    const int64_t width = task->panels[link.target].width;
    TWS_GLOBAL const double *s = own->finished + task->panels[link.target].values;
    TWS_GLOBAL const int32_t *places = task->places + link.places;
    const int32_t after = link.first + link.count;
    const int32_t top = first > link.first ? first : link.first,
                  k_first = left > link.first ? left : link.first;
    const int64_t count = tws_imin(right, after) - k_first, bottom = tws_imin(end, after);
    TWS_GLOBAL const int32_t *columns = places + (k_first - link.first);
    const bool is_run = count >= TWS_LANES && columns[count - 1] - columns[0] == count - 1;
    for (int32_t i = top; i < end && count > 0; i++) {
      TWS_GLOBAL const double *from = s + places[i - link.first] * width;
      TWS_GLOBAL double *row = to + (i - first) * depth + (k_first - left);
      int64_t k = 0;
      for (; is_run && k + TWS_LANES <= count; k += TWS_LANES)
        tws_store(row + k, tws_load(from + columns[0] + k));
      for (; k < count; k++)
        row[k] = from[columns[k]];
    }
    for (int32_t k = left > after ? left : after; k < right && top < bottom; k++) {
      TWS_GLOBAL const double *from = s + places[k - link.first] * width;
      for (int32_t i = top; i < bottom; i++)
        to[(i - first) * depth + (k - left)] = from[places[i - link.first]];
    }
  }
}

// Subtracts the terms of L's rows from `end` - 1 down to `end` - depth, for a strip of the sums.
// The caller has set all of the product but B.
TWS_INLINE void tws_subtract_rows_of_factor(const tws_work *work, const tws_inverse_panel *own,
                                            tws_block_product product, int32_t end, int32_t left) {
  const int64_t width = own->panel->width;
  TWS_GLOBAL double *packed = (TWS_GLOBAL double *)work->scratch + TWS_PACKED_AT;
  product.c += left;
  product.b = own->l + (end - 1) * width + left;
  product.b_step = -width;
  // Packing aligns the strip, which is repaid if many rows use it.
  if (product.rows > 4 * TWS_SPARSE_ROWS) {
    for (int64_t k = 0; k < product.depth; k++)
      for (int64_t j = 0; j < TWS_STRIP; j += TWS_LANES)
        tws_store(packed + k * TWS_STRIP + j, tws_load(product.b - k * width + j));
    product.b = packed;
    product.b_step = TWS_STRIP;
  }
  tws_subtract_product(&product, (int32_t)tws_imin(TWS_STRIP, width - left));
}

// Takes the terms of the panel's own columns after a strip, for the rows from `first` up to `end`.
TWS_INLINE void tws_subtract_later_columns(const tws_work *work, const tws_task *task,
                                           const tws_inverse_panel *own, TWS_GLOBAL double *sums,
                                           int32_t first, int32_t end, int32_t left) {
  const int32_t width = own->panel->width;
  const tws_block_product product = {.c = sums,
                                     .places = task->places,
                                     .a = own->s + (int64_t)(first + 1) * width - 1,
                                     .c_row = tws_tile_pitch(width),
                                     .a_row = width,
                                     .a_step = -1,
                                     .rows = end - first,
                                     .depth = width - left - TWS_STRIP};
  if (product.depth > 0) tws_subtract_rows_of_factor(work, own, product, width, left);
}

// Finishes column j for the rows from `first` up to `end`, and subtracts it from the earlier
// columns of its strip. `sums` starts at row `first`.
TWS_INLINE void tws_finish_inverse_column(const tws_inverse_panel *own, TWS_GLOBAL double *sums,
                                          int32_t first, int32_t end, int32_t left, int32_t j) {
  const int64_t width = own->panel->width, pitch = tws_tile_pitch(own->panel->width);
  TWS_GLOBAL const double *l = own->l + j * width;
  const double inverse = 1 / l[j];
  const tws_part low = tws_part_load(l + left), high = tws_part_load(l + left + TWS_PART_LANES);
  for (int64_t i = first; i < end; i++, sums += pitch) {
    const double entry = own->s[i * width + j] = tws_scalar_times(sums[j], inverse);
    if (j > left) tws_subtract_multiple(sums + left, entry, low);
    if (j > left + TWS_PART_LANES) tws_subtract_multiple(sums + left + TWS_PART_LANES, entry, high);
  }
}

TWS_INLINE void tws_invert_below(const tws_work *work, const tws_task *task,
                                 const tws_inverse_panel *own, int32_t first, int32_t end) {
  if (first == end) return;
  TWS_GLOBAL double *sums = (TWS_GLOBAL double *)work->scratch;
  const int32_t width = own->panel->width, pitch = tws_tile_pitch(width);
  tws_clear_parts(sums, (end - first) * pitch);
  for (int32_t right = own->panel->height; right > width; right -= TWS_WIDEST_PANEL) {
    const int32_t depth = (int32_t)tws_imin(TWS_WIDEST_PANEL, right - width);
    tws_gather_inverse(task, own, first, end, right - depth, right, sums + TWS_GATHERED_AT);
    const tws_block_product product = {.c = sums,
                                       .places = task->places,
                                       .a = sums + TWS_GATHERED_AT + depth - 1,
                                       .c_row = pitch,
                                       .a_row = depth,
                                       .a_step = -1,
                                       .rows = end - first,
                                       .depth = depth};
    for (int32_t left = 0; left < width; left += TWS_STRIP)
      tws_subtract_rows_of_factor(work, own, product, right, left);
  }
  for (int32_t j = width - 1; j >= 0; j--) {
    const int32_t left = j - j % TWS_STRIP;
    if (j == left + TWS_STRIP - 1)
      tws_subtract_later_columns(work, task, own, sums, first, end, left);
    tws_finish_inverse_column(own, sums, first, end, left, j);
  }
}

// Finishes the triangle of a strip's own rows.
TWS_INLINE void tws_invert_triangle(const tws_inverse_panel *own, TWS_GLOBAL double *sums,
                                    int32_t left, int32_t right) {
  const int64_t width = own->panel->width, pitch = tws_tile_pitch(own->panel->width);
  for (int32_t j = right - 1; j >= left; j--) {
    TWS_GLOBAL double *row = sums + j * pitch;
    tws_finish_inverse_column(own, row + pitch, j + 1, right, left, j);
    for (int64_t i = right - 1; i > j; i--)
      own->s[j * width + i] = own->s[i * width + j];
    for (int64_t at = left; at <= j; at += TWS_PART_LANES) {
      tws_part sum = tws_part_load(row + at);
      for (int64_t i = right - 1; i > j; i--)
        sum = tws_part_fma(tws_part_spread(own->s[i * width + j]),
                           -tws_part_load(own->l + i * width + at), sum);
      tws_part_store(row + at, sum);
    }
    tws_finish_inverse_column(own, row, j, j + 1, left, j);
    own->diagonal[j] = own->s[j * width + j];
  }
}

// `width` is the panel's, or 0 if there is nothing to do.
TWS_INLINE void tws_invert_diagonal_block(const tws_work *work, const tws_task *task,
                                          const tws_inverse_panel *own, int32_t width) {
  if (width == 0) return;
  TWS_GLOBAL double *sums = (TWS_GLOBAL double *)work->scratch;
  const int64_t pitch = tws_tile_pitch(width);
  tws_clear_parts(sums, width * (int32_t)pitch);
  for (int64_t j = 0; j < width; j++)
    sums[j * pitch + j] = 1 / own->l[j * width + j];
  for (int32_t end = own->panel->height; end > width; end -= TWS_WIDEST_PANEL) {
    for (int32_t left = 0; left < width; left += TWS_STRIP) {
      const tws_block_product product = {.c = sums + left * pitch,
                                         .places = task->places,
                                         .a = own->s + (int64_t)(end - 1) * width + left,
                                         .c_row = pitch,
                                         .a_row = 1,
                                         .a_step = -width,
                                         .rows = width - left,
                                         .depth = (int32_t)tws_imin(TWS_WIDEST_PANEL, end - width)};
      tws_subtract_rows_of_factor(work, own, product, end, left);
    }
  }
  for (int32_t left = (width - 1) / TWS_STRIP * TWS_STRIP; left >= 0; left -= TWS_STRIP) {
    // The rows below the strip come first, since its own rows need their mirror images.
    const int32_t right = (int32_t)tws_imin(left + TWS_STRIP, width);
    tws_subtract_later_columns(work, task, own, sums + right * pitch, right, width, left);
    for (int32_t j = right - 1; j >= left && right < width; j--) {
      tws_finish_inverse_column(own, sums + right * pitch, right, width, left, j);
      for (int64_t i = right; i < width; i++)
        own->s[(int64_t)j * width + i] = own->s[i * width + j];
    }
    tws_subtract_later_columns(work, task, own, sums + left * pitch, left, right, left);
    tws_invert_triangle(own, sums, left, right);
  }
}

#endif
