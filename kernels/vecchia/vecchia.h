// Vecchia's approximation (1988): each point is regressed on its nearest earlier points. Each lane
// computes one point.
//
// The table has a column for each point, and a row for each neighbour, nearest first; its last row
// is the point's own number. That number also fills the places of neighbours that do not exist. The
// weights have the same form, with the conditional standard deviation in the last row.
#ifndef TWS_KERNELS_VECCHIA_H
#define TWS_KERNELS_VECCHIA_H

#include "../dense/packed.h"
#include "../matern/matern.h"

typedef struct {
  int64_t count, neighbours; // the table's columns, and its rows before the last
  int64_t points, axes;
  int64_t strict; // see tws_vecchia_regress
} tws_vecchia_weights_arguments;

typedef struct {
  int64_t count, neighbours, points;
  int64_t rows;
  int64_t first, end; // the columns of the table to take
  int64_t whiten;
} tws_vecchia_apply_arguments;

#if TWS_REAL_BITS == 64
TWS_INLINE tws_word tws_point_numbers(TWS_GLOBAL const uint32_t *from, int64_t live) {
  if (TWS_LANES == 1 || live >= TWS_LANES) return tws_widen(tws_load_u32(from), 0);
  uint32_t padded[TWS_LANES];
  tws_pad_rows(padded, from, 0, 1, live);
  return tws_widen(tws_load_u32(padded), 0);
}

// Scratch memory after the packed triangle: each neighbour's offset from the point, in ranges.
#define TWS_OFFSET(point, axis) TWS_PACKED(args->neighbours + 1, 3 * (point) + (axis))

// Computes those offsets, and the diagonal of the covariance for a variance of 1.
TWS_INLINE void tws_vecchia_offsets(const tws_vecchia_weights_arguments *args, const tws_work *work,
                                    TWS_GLOBAL const uint32_t *table, int64_t live) {
  TWS_GLOBAL const double *points = TWS_BUFFER(const double, 2),
                          *record = TWS_BUFFER(const double, 3);
  const tws_word own = tws_point_numbers(table + args->neighbours * args->count, live);
  const double nugget = record[TWS_MATERN_NUGGET] / record[TWS_MATERN_VARIANCE];
  for (int64_t i = args->neighbours; i >= 0; i--) {
    const tws_word point = tws_point_numbers(table + i * args->count, live);
    for (int64_t axis = 0; axis < args->axes; axis++)
      TWS_OFFSET(i, axis) = tws_gather(points + axis * args->points, point);
    TWS_PACKED(i, i) = 1 + tws_times(tws_gather(points + 3 * args->points, point), nugget);
    if (i == args->neighbours) continue;
    const tws_real dx = TWS_OFFSET(i, 0) - TWS_OFFSET(args->neighbours, 0),
                   dy = TWS_OFFSET(i, 1) - TWS_OFFSET(args->neighbours, 1);
    // A neighbour that does not exist lies too far from all the others to matter.
    TWS_OFFSET(i, 0) = tws_select(tws_word_equal(point, own), 1e100 * (double)(i + 1),
                                  tws_matern_rotated(record, 0, dx, dy));
    TWS_OFFSET(i, 1) = tws_matern_rotated(record, 1, dx, dy);
    if (args->axes == 3)
      TWS_OFFSET(i, 2) = tws_times(TWS_OFFSET(i, 2) - TWS_OFFSET(args->neighbours, 2),
                                   record[TWS_MATERN_VERTICAL]);
  }
  for (int64_t axis = 0; axis < 3; axis++)
    TWS_OFFSET(args->neighbours, axis) = TWS_REAL(0);
}

TWS_INLINE void tws_vecchia_correlations(const tws_vecchia_weights_arguments *args,
                                         const tws_work *work, int64_t row, int64_t first) {
  TWS_GLOBAL const double *record = TWS_BUFFER(const double, 3);
  const int64_t count = tws_matern_batch(row - first);
  tws_real r[TWS_MATERN_BATCH], logarithms[TWS_MATERN_BATCH];
  for (int64_t i = 0; i < count; i++) {
    const tws_real along = TWS_OFFSET(row, 0) - TWS_OFFSET(first + i, 0),
                   across = TWS_OFFSET(row, 1) - TWS_OFFSET(first + i, 1);
    tws_real square = tws_fma(along, along, across * across);
    if (args->axes == 3) {
      const tws_real up = TWS_OFFSET(row, 2) - TWS_OFFSET(first + i, 2);
      square = tws_fma(up, up, square);
    }
    r[i] = tws_matern_root(square);
  }
  for (int64_t i = 0; i < count; i++)
    logarithms[i] = tws_matern_polynomial(record, r[i]);
  for (int64_t i = 0; i < count; i++)
    TWS_PACKED(row, first + i) = tws_matern_correlation(record, r[i], logarithms[i]);
}

// Buffers: the weights, the table, the points, and one set's record. The points have three rows of
// coordinates, and a fourth with each point's share of the nugget.
TWS_KERNEL(tws_vecchia_weights, tws_vecchia_weights_arguments) {
  const int64_t first = work->index * TWS_LANES, live = args->count - first,
                last = args->neighbours;
  TWS_GLOBAL double *weights = TWS_BUFFER(double, 0) + first;
  tws_vecchia_offsets(args, work, TWS_BUFFER(const uint32_t, 1) + first, live);
  for (int64_t row = 1; row <= last; row++)
    for (int64_t column = 0; column < row; column += TWS_MATERN_BATCH)
      tws_vecchia_correlations(args, work, row, column);

  // The diagonal keeps the pivots' inverses. Below 1e-10, a variance is mostly rounding.
  tws_real variance = TWS_REAL(1), smallest = TWS_REAL(1);
  for (int64_t j = 0; j <= last; j++) {
    tws_update_column(work, last + 1, j);
    variance = TWS_PACKED(j, j);
    smallest = tws_min(smallest, variance);
    const tws_real inverse = tws_select(tws_less(args->strict ? 1e-15 : 1e-10, variance),
                                        1 / tws_sqrt(tws_max(variance, 1e-15)), 0);
    TWS_PACKED(j, j) = inverse;
    for (int64_t i = j + 1; i <= last; i++)
      TWS_PACKED(i, j) *= inverse;
  }
  const tws_mask definite = args->strict ? tws_less(1e-15, smallest) : tws_less(1e-15, variance);
  tws_store_some(weights + last * args->count, live,
                 tws_sqrt(tws_times(tws_select(definite, variance, 0),
                                    TWS_BUFFER(const double, 3)[TWS_MATERN_VARIANCE])));
  for (int64_t j = last - 1; j >= 0; j--) {
    const tws_real weight = TWS_PACKED(last, j) * TWS_PACKED(j, j);
    tws_store_some(weights + j * args->count, live, weight);
    for (int64_t k = 0; k < j; k++)
      TWS_PACKED(last, k) = tws_fma(-weight, TWS_PACKED(j, k), TWS_PACKED(last, k));
  }
}

// Buffers: rows of a value for each point, the table, the weights, and the results. To whiten, each
// result is the standardised residual of a point's regression. To unwhiten, each point's entry
// holds such a residual, and its result is the point's value.
TWS_KERNEL(tws_vecchia_apply, tws_vecchia_apply_arguments) {
  // A CPU takes all the rows while it has the weights in cache. A GPU's threads take adjacent
  // points.
  const int64_t blocks = tws_pieces(args->end - args->first, TWS_LANES),
                row = TWS_LANES == 1 ? work->index / blocks : work->index % args->rows,
                block = TWS_LANES == 1 ? work->index % blocks : work->index / args->rows;
  const int64_t first = args->first + block * TWS_LANES, live = args->end - first;
  TWS_GLOBAL const double *values = TWS_BUFFER(const double, 0) + row * args->points,
                          *weights = TWS_BUFFER(const double, 2) + first;
  TWS_GLOBAL const uint32_t *table = TWS_BUFFER(const uint32_t, 1) + first;
  tws_real mean = TWS_REAL(0), weight = mean, value = mean;
  for (int64_t j = 0; j <= args->neighbours; j++) {
    mean = tws_fma(weight, value, mean);
    weight = tws_load_some(weights + j * args->count, live);
    value = tws_gather(values, tws_point_numbers(table + j * args->count, live));
  }
  TWS_GLOBAL double *results = TWS_BUFFER(double, 3) + first;
  if (args->whiten)
    tws_store_some(results + row * args->count, live, (value - mean) / weight);
  else
    tws_store_some(results + row * args->points, live, tws_fma(weight, value, mean));
}
#endif

#endif
