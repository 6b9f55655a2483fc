// Moves vectors between an array in the nodes' order and right-hand sides in the factor's order.
//
// Buffers: the array, the right-hand sides, each node's position, and on the way out the means.
#ifndef TWS_KERNELS_SPARSE_PERMUTE_H
#define TWS_KERNELS_SPARSE_PERMUTE_H

#include "../core/strides.h"

typedef struct {
  int64_t nodes, columns; // of the array, which has a row for each node
  int64_t span;           // nodes for each work item
  int64_t padded;         // on the way in, the columns up to this one become zero
  // On the way out, a node with a negative position gets 0. Its mean is then added, if there are
  // means.
  int64_t outward, has_means;
  tws_strides array, sides, means;
} tws_permute_arguments;

TWS_KERNEL(tws_sparse_permute, tws_permute_arguments) {
  enum { NODES_IN_LINE = 8 };
  const int64_t down = tws_pieces(args->nodes, args->span), set = work->index / down;
  const int64_t top = work->index % down * args->span,
                bottom = tws_imin(top + args->span, args->nodes);
  TWS_GLOBAL double *array = TWS_BUFFER(double, 0) + set * args->array.matrix;
  TWS_GLOBAL double *sides = TWS_BUFFER(double, 1) + set * args->sides.matrix;
  TWS_GLOBAL const int32_t *positions = TWS_BUFFER(const int32_t, 2);
  for (int64_t node = top; node < bottom; node++) {
    const int64_t position = positions[node], step = args->array.column;
    TWS_GLOBAL double *own = array + node * args->array.row;
    TWS_GLOBAL double *row = sides + (position < 0 ? 0 : position) * args->sides.row;
    // The array may have more columns than the processor can fetch ahead by itself.
    if (args->columns >= NODES_IN_LINE && node + 4 * NODES_IN_LINE < bottom) {
      for (int64_t j = node % NODES_IN_LINE; j < args->columns; j += NODES_IN_LINE) {
        tws_prefetch(own + 4 * NODES_IN_LINE * args->array.row + j * step);
        tws_prefetch(sides + positions[node + NODES_IN_LINE] * args->sides.row + j);
      }
    }
    if (!args->outward) {
      for (int64_t j = 0; j < args->columns; j++)
        row[j] = own[j * step];
      for (int64_t j = args->columns; j < args->padded; j++)
        row[j] = 0;
      continue;
    }
    const double mean =
        args->has_means ? TWS_BUFFER(const double, 3)[tws_offset(args->means, set, node, 0)] : 0;
    for (int64_t j = 0; j < args->columns; j++)
      own[j * step] = position < 0 ? mean : mean + row[j];
  }
}

#endif
