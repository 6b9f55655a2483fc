// A separator is a set of nodes without which a graph falls into two sides.
#ifndef TWS_HOST_ORDERING_SEPARATOR_H
#define TWS_HOST_ORDERING_SEPARATOR_H

#include "graph.h"

enum { TWS_SEPARATOR = 2 };

typedef struct {
  uint8_t *sides;     // for each node 0, 1 or TWS_SEPARATOR
  int64_t weights[3]; // of the two sides and of the separator
} tws_cut;

// The separator's weight, times a penalty for unequal sides. Less is better.
int64_t tws_cut_cost(const int64_t weights[3]);

// Working memory for graphs of up to a given number of nodes.
typedef struct {
  int32_t *heap, *places, *members, *changes;
  int64_t *keys;
} tws_refiner;

tws_status tws_refiner_allocate(tws_call *call, int32_t nodes, tws_refiner *refiner);

// Moves nodes in and out of the separator while that lowers the cost.
void tws_refine_cut(const tws_refiner *refiner, const tws_graph *graph, tws_cut *cut);

// The next two cut a connected graph. The caller gives `sides` its memory.

// Cuts along a front of a breadth-first search (George and Liu, 1978). This is fast, and on regular
// grids it is also the better cut.
tws_status tws_cut_by_levels(tws_call *call, const tws_refiner *refiner, const tws_graph *graph,
                             int32_t searches, tws_cut *cut);

// Cuts a coarse copy of the graph, and refines the cut on ever finer ones (Karypis and Kumar,
// 1998).
tws_status tws_cut_by_coarsening(tws_call *call, const tws_refiner *refiner, const tws_graph *graph,
                                 tws_cut *cut);

// Replaces `best` if `trial` costs less.
static inline bool tws_keep_better_cut(int32_t nodes, const tws_cut *trial, tws_cut *best) {
  if (tws_cut_cost(trial->weights) >= tws_cut_cost(best->weights)) return false;
  memcpy(best->sides, trial->sides, (size_t)nodes);
  memcpy(best->weights, trial->weights, sizeof best->weights);
  return true;
}

#endif
