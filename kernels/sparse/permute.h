// Moves vectors between an array in the nodes' order and right-hand sides in the factor's order.
//
// Buffers: the array, the right-hand sides, each node's position, and on the way out the means.
#ifndef TWS_KERNELS_SPARSE_PERMUTE_H
#define TWS_KERNELS_SPARSE_PERMUTE_H

#include "../core/strides.h"

enum { TWS_NODES_IN_LINE = 8, TWS_NODES_IN_CACHE = 1 << 14 };

typedef struct {
  int64_t nodes, columns; // of the array, which has a row for each node
  int64_t span;           // nodes for each work item
  int64_t padded;         // on the way in, the columns up to this one become zero
  // On the way out, a node with a negative position gets 0. Its mean is then added, if there are
  // means.
  int64_t outward, has_means;
  tws_strides array, sides, means;
} tws_permute_arguments;

#if TWS_LANES > 1
// Moves a register's worth of columns, from `column` on, for a line of neighbouring nodes.
TWS_INLINE void tws_permute_squares(TWS_GLOBAL double *own, int64_t step, TWS_GLOBAL double **rows,
                                    int64_t column, const double *means, bool outward) {
  TWS_UNROLL
  for (int64_t node = 0; node < TWS_NODES_IN_LINE; node += TWS_PART_LANES) {
    tws_part square[TWS_PART_LANES];
    TWS_UNROLL
    for (int64_t i = 0; i < TWS_PART_LANES; i++)
      square[i] = tws_part_load(outward ? rows[node + i] + column : own + i * step + node);
    tws_transpose_parts(square);
    TWS_UNROLL
    for (int64_t i = 0; i < TWS_PART_LANES; i++)
      if (outward)
        tws_part_store(own + i * step + node, tws_part_load(means + node) + square[i]);
      else
        tws_part_store(rows[node + i] + column, square[i]);
  }
}
#endif

// Moves `count` nodes at once, so that a line of the cache is used up while it is at hand.
TWS_INLINE void tws_permute_nodes(const tws_permute_arguments *args, const tws_work *work,
                                  int64_t set, int64_t first, int32_t count) {
  const int64_t step = args->array.column, down = args->array.row, columns = args->columns;
  TWS_GLOBAL double *own = TWS_BUFFER(double, 0) + set * args->array.matrix + first * down;
  TWS_GLOBAL double *sides = TWS_BUFFER(double, 1) + set * args->sides.matrix;
  TWS_GLOBAL const int32_t *positions = TWS_BUFFER(const int32_t, 2) + first;
  TWS_GLOBAL double *rows[TWS_NODES_IN_LINE];
  double means[TWS_NODES_IN_LINE];
  TWS_UNROLL
  for (int32_t i = 0; i < count; i++) {
    rows[i] = sides + (positions[i] < 0 ? 0 : positions[i]) * args->sides.row;
    means[i] = args->has_means
                   ? TWS_BUFFER(const double, 3)[tws_offset(args->means, set, first + i, 0)]
                   : 0;
  }
  int64_t done = 0;
#if TWS_LANES > 1
  if (count == TWS_NODES_IN_LINE && down == 1)
    for (; done + TWS_PART_LANES <= columns; done += TWS_PART_LANES)
      tws_permute_squares(own + done * step, step, rows, done, means, args->outward);
#endif
  for (int64_t j = done; j < columns && args->outward; j++) {
    TWS_UNROLL
    for (int32_t i = 0; i < count; i++)
      own[j * step + i * down] = means[i] + rows[i][j];
  }
  for (int64_t j = done; j < columns && !args->outward; j++) {
    TWS_UNROLL
    for (int32_t i = 0; i < count; i++)
      rows[i][j] = own[j * step + i * down];
  }
  TWS_UNROLL
  for (int32_t i = 0; i < count; i++) {
    for (int64_t j = 0; positions[i] < 0 && j < columns; j++)
      own[j * step + i * down] = means[i];
    for (int64_t j = columns; !args->outward && j < args->padded; j++)
      rows[i][j] = 0;
  }
}

TWS_KERNEL(tws_sparse_permute, tws_permute_arguments) {
  const tws_permute_arguments own = *args;
  const int64_t down = tws_pieces(own.nodes, own.span), set = work->index / down,
                line = TWS_NODES_IN_LINE;
  int64_t node = work->index % down * own.span;
  const int64_t end = tws_imin(node + own.span, own.nodes);
  for (; TWS_LANES > 1 && node + line <= end; node += line) {
    // The processor cannot fetch so many columns ahead by itself, nor rows that lie anywhere.
    for (int64_t j = 0; own.nodes > TWS_NODES_IN_CACHE && node + 3 * line <= end && j < own.columns;
         j++) {
      const int64_t position = TWS_BUFFER(const int32_t, 2)[node + line + j % line];
      tws_prefetch(TWS_BUFFER(double, 0) + tws_offset(own.array, set, node + 2 * line, j));
      tws_prefetch(TWS_BUFFER(double, 1) + tws_offset(own.sides, set, position, j / line * line));
    }
    tws_permute_nodes(&own, work, set, node, TWS_NODES_IN_LINE);
  }
  for (; node < end; node++)
    tws_permute_nodes(&own, work, set, node, 1);
}

#endif
