// Sparse solves on a CPU. Many right-hand sides go in lanes. A single one has the panel's columns
// in lanes on the way back, and four rows side by side on the way forward.
#ifndef TWS_KERNELS_SPARSE_SOLVE_CPU_H
#define TWS_KERNELS_SPARSE_SOLVE_CPU_H

#include "block_cpu.h"

// x[places[i]] loses the product of row i of A with y.
TWS_INLINE void tws_subtract_dots(TWS_GLOBAL double *x, TWS_GLOBAL const int32_t *places,
                                  int32_t rows, TWS_GLOBAL const double *a, int64_t pitch,
                                  TWS_GLOBAL const double *y, int32_t depth) {
  for (int32_t first = 0; first < rows; first += 4) {
    double sums[4];
    int32_t own[4];
    TWS_UNROLL
    for (int32_t i = 0; i < 4; i++) {
      own[i] = first + i < rows ? first + i : first;
      sums[i] = x[places[own[i]]];
    }
    for (int32_t k = 0; k < depth; k++) {
      TWS_UNROLL
      for (int32_t i = 0; i < 4; i++)
        sums[i] = tws_scalar_fma(-a[own[i] * pitch + k], y[k], sums[i]);
    }
    TWS_UNROLL
    for (int32_t i = 0; i < 4; i++)
      x[places[own[i]]] = sums[i];
  }
}

TWS_INLINE void tws_forward_one(const tws_task *task, TWS_GLOBAL const tws_panel *panel,
                                const tws_sides *sides) {
  TWS_GLOBAL double *x = sides->x + panel->column;
  TWS_GLOBAL const double *l = sides->l + panel->values;
  const int64_t width = panel->width;
  for (int32_t i = panel[0].incoming; i < panel[1].incoming; i++) {
    const tws_link link = task->links[i];
    const tws_panel source = task->panels[link.source];
    tws_subtract_dots(x, task->places + link.places, link.count,
                      sides->l + source.values + (int64_t)link.first * source.width, source.width,
                      sides->x + source.column, source.width);
  }
  for (int32_t first = 0; first < width; first += 4) {
    const int32_t rows = (int32_t)tws_imin(4, width - first);
    if (first > 0)
      tws_subtract_dots(x + first, task->places, rows, l + first * width, width, x, first);
    for (int32_t i = first; i < first + rows; i++) {
      double sum = x[i];
      for (int32_t k = first; k < i; k++)
        sum = tws_scalar_fma(-l[i * width + k], x[k], sum);
      x[i] = tws_scalar_times(sum, 1 / l[i * width + i]);
    }
  }
}

TWS_INLINE void tws_backward_one(const tws_work *work, const tws_task *task,
                                 TWS_GLOBAL const tws_panel *panel, const tws_sides *sides) {
  enum { ROWS_IN_CACHE = 32 };
  TWS_GLOBAL double *sums = (TWS_GLOBAL double *)work->scratch;
  TWS_GLOBAL double *x = sides->x + panel->column;
  TWS_GLOBAL const double *l = sides->l + panel->values;
  TWS_GLOBAL const int32_t *rows = task->rows + panel->rows;
  const int64_t width = panel->width;
  for (int64_t left = 0; left < width; left += TWS_LANES)
    tws_store(sums + left, tws_load_some(x + left, width - left));
  for (int64_t end = panel->height; end > width; end -= ROWS_IN_CACHE) {
    const int64_t first = end - tws_imin(ROWS_IN_CACHE, end - width);
    for (int64_t left = 0; left < width; left += TWS_LANES) {
      tws_real sum = tws_load(sums + left);
      for (int64_t i = end - 1; i >= first; i--)
        sum = tws_fma(tws_load(l + i * width + left), -sides->x[rows[i]], sum);
      tws_store(sums + left, sum);
    }
  }
  for (int64_t i = width - 1; i >= 0; i--) {
    const double value = x[i] = tws_scalar_times(sums[i], 1 / l[i * width + i]);
    for (int64_t left = 0; left < i; left += TWS_PART_LANES)
      tws_subtract_multiple(sums + left, value, tws_part_load(l + i * width + left));
  }
}

// Finishes `count` rows of x in turn, from row `first`, each `step` after the one before. The terms
// of a row i are l[i * row + k * column], for the rows k before it.
TWS_INLINE void tws_solve_few_rows(TWS_GLOBAL double *x, int64_t pitch, TWS_GLOBAL const double *l,
                                   int64_t row, int64_t column, int64_t first, int64_t count,
                                   int64_t step) {
  for (int64_t i = first; i != first + count * step; i += step) {
    const double inverse = 1 / l[i * (row + column)];
    TWS_UNROLL
    for (int64_t left = 0; left < TWS_STRIP; left += TWS_LANES) {
      tws_real sum = tws_load(x + i * pitch + left);
      for (int64_t k = first; k != i; k += step)
        sum = tws_fma(-l[i * row + k * column], tws_load(x + k * pitch + left), sum);
      tws_store(x + i * pitch + left, tws_times(sum, inverse));
    }
  }
}

TWS_INLINE void tws_forward_strip(const tws_task *task, TWS_GLOBAL const tws_panel *panel,
                                  const tws_sides *sides, int32_t left) {
  const int64_t width = panel->width, pitch = sides->pitch;
  TWS_GLOBAL double *x = sides->x + panel->column * pitch + left;
  TWS_GLOBAL const double *l = sides->l + panel->values;
  for (int32_t i = panel[0].incoming; i < panel[1].incoming; i++) {
    const tws_link link = task->links[i];
    const tws_panel source = task->panels[link.source];
    const tws_block_product product = {.c = x,
                                       .places = task->places + link.places,
                                       .a = sides->l + source.values +
                                            (int64_t)link.first * source.width,
                                       .b = sides->x + source.column * pitch + left,
                                       .c_row = pitch,
                                       .a_row = source.width,
                                       .a_step = 1,
                                       .b_step = pitch,
                                       .rows = link.count,
                                       .depth = source.width};
    tws_subtract_product(&product, TWS_STRIP);
  }
  for (int32_t first = 0; first < width; first += TWS_SPARSE_ROWS) {
    const int32_t rows = (int32_t)tws_imin(TWS_SPARSE_ROWS, width - first);
    const tws_block_product product = {.c = x,
                                       .places = task->places + first,
                                       .a = l + first * width,
                                       .b = x,
                                       .c_row = pitch,
                                       .a_row = width,
                                       .a_step = 1,
                                       .b_step = pitch,
                                       .rows = rows,
                                       .depth = first};
    if (first > 0) tws_subtract_product(&product, TWS_STRIP);
    tws_solve_few_rows(x, pitch, l, width, 1, first, rows, 1);
  }
}

// Subtracts the terms of the panel's rows before `end`, for as many rows and as many columns from
// `left` as scratch memory holds.
TWS_INLINE void tws_subtract_solved_rows(const tws_work *work, const tws_task *task,
                                         TWS_GLOBAL const tws_panel *panel, const tws_sides *sides,
                                         int32_t end, int32_t left) {
  const int64_t width = panel->width, depth = tws_imin(TWS_WIDEST_PANEL, end - width),
                strips = tws_pieces(tws_imin(TWS_PACKED_SIDES, sides->columns - left), TWS_STRIP);
  TWS_GLOBAL double *packed = (TWS_GLOBAL double *)work->scratch;
  TWS_GLOBAL const double *last_row = sides->l + panel->values + (end - 1) * width;
  for (int64_t k = 0; k < depth; k++) {
    TWS_GLOBAL const double *row =
        sides->x + task->rows[panel->rows + end - 1 - k] * sides->pitch + left;
    for (int64_t strip = 0; strip < strips; strip++)
      for (int64_t j = 0; j < TWS_STRIP; j += TWS_LANES)
        tws_store(packed + (strip * depth + k) * TWS_STRIP + j,
                  tws_load(row + strip * TWS_STRIP + j));
  }
  // Each strip fetches its share of the rows of L that come next. Memory cannot supply them all
  // during one strip.
  const int64_t step = -tws_pieces(8 * (int64_t)TWS_SPARSE_ROWS, strips);
  TWS_GLOBAL const char *next = (TWS_GLOBAL const char *)(last_row - (depth - 1) * width);
  for (int64_t strip = 0; strip < strips; strip++) {
    const tws_block_product product = {
        .c = sides->x + panel->column * sides->pitch + left + strip * TWS_STRIP,
        .places = task->places,
        .a = last_row,
        .b = packed + strip * depth * TWS_STRIP,
        .c_row = sides->pitch,
        .a_row = 1,
        .a_step = -width,
        .b_step = TWS_STRIP,
        .rows = panel->width,
        .depth = (int32_t)depth,
        .ahead = next + strip * step * depth * (width / TWS_SPARSE_ROWS),
        .ahead_step = step};
    tws_subtract_product(&product, TWS_STRIP);
  }
}

TWS_INLINE void tws_backward_many(const tws_work *work, const tws_task *task,
                                  TWS_GLOBAL const tws_panel *panel, const tws_sides *sides) {
  const int64_t width = panel->width, pitch = sides->pitch;
  TWS_GLOBAL const double *l = sides->l + panel->values;
  // The panel before this one is likely the next. Its rows of x and its last rows of L are fetched.
  enum { LINE = 8, ROWS_AHEAD = 8, VALUES_AHEAD = 512 };
  for (int64_t row = panel->column - ROWS_AHEAD - tws_imin(width, ROWS_AHEAD);
       row >= 0 && row < panel->column - ROWS_AHEAD; row++)
    for (int64_t left = 0; left < sides->columns; left += LINE)
      tws_prefetch(sides->x + row * pitch + left);
  for (int64_t back = LINE; back <= tws_imin(VALUES_AHEAD, width * panel->height); back += LINE)
    tws_prefetch(l - back);
  for (int32_t end = panel->height; end > width; end -= TWS_WIDEST_PANEL)
    for (int32_t left = 0; left < sides->columns; left += TWS_PACKED_SIDES)
      tws_subtract_solved_rows(work, task, panel, sides, end, left);
  for (int32_t left = 0; left < sides->columns; left += TWS_STRIP) {
    TWS_GLOBAL double *x = sides->x + panel->column * pitch + left;
    for (int32_t end = panel->width; end > 0; end -= TWS_SPARSE_ROWS) {
      const int32_t count = (int32_t)tws_imin(TWS_SPARSE_ROWS, end), first = end - count;
      const tws_block_product product = {.c = x,
                                         .places = task->places + first,
                                         .a = l + (width - 1) * width + first,
                                         .b = x + (width - 1) * pitch,
                                         .c_row = pitch,
                                         .a_row = 1,
                                         .a_step = -width,
                                         .b_step = -pitch,
                                         .rows = count,
                                         .depth = panel->width - end};
      if (end < width) tws_subtract_product(&product, TWS_STRIP);
      tws_solve_few_rows(x, pitch, l, 1, width, end - 1, count, -1);
    }
  }
}

TWS_INLINE void tws_solve_with_panel(const tws_work *work, const tws_task *task,
                                     TWS_GLOBAL const tws_panel *panel, const tws_sides *sides,
                                     bool backward) {
  if (sides->pitch == 1 && backward)
    tws_backward_one(work, task, panel, sides);
  else if (sides->pitch == 1)
    tws_forward_one(task, panel, sides);
  else if (backward)
    tws_backward_many(work, task, panel, sides);
  else
    for (int32_t left = 0; left < sides->columns; left += TWS_STRIP)
      tws_forward_strip(task, panel, sides, left);
}

#endif
