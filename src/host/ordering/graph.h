// An undirected graph, as the ordering sees a symmetric matrix.
#ifndef TWS_HOST_ORDERING_GRAPH_H
#define TWS_HOST_ORDERING_GRAPH_H

#include "host/core/call.h"

// The neighbours of a node are those from starts[node] up to starts[node + 1]. Each edge is listed
// at both of its ends. A node of a coarse graph stands for several nodes, and has their number as
// its weight. Edges do the same. NULL weights are all 1.
typedef struct {
  int32_t nodes;
  int32_t *starts, *neighbours;
  int32_t *weights, *edge_weights;
} tws_graph;

#define TWS_FOR_EDGES(edge, graph, node)                                                           \
  for (int32_t edge = (graph)->starts[node], edge##_end = (graph)->starts[(node) + 1];             \
       (edge) < edge##_end; (edge)++)

static inline int32_t tws_node_weight(const tws_graph *graph, int32_t node) {
  return graph->weights ? graph->weights[node] : 1;
}

static inline int32_t tws_degree(const tws_graph *graph, int32_t node) {
  return graph->starts[node + 1] - graph->starts[node];
}

// Disjoint sets as a forest, in which a root is its own parent. The search halves the path.
static inline int32_t tws_find_root(int32_t *parents, int32_t node) {
  while (parents[node] != node)
    node = parents[node] = parents[parents[node]];
  return node;
}

// The least member of the joined set becomes its root.
static inline void tws_join_sets(int32_t *parents, int32_t first, int32_t second) {
  first = tws_find_root(parents, first);
  second = tws_find_root(parents, second);
  parents[first > second ? first : second] = first > second ? second : first;
}

static inline void tws_count_up(int32_t *values, int64_t count) {
  for (int64_t i = 0; i < count; i++)
    values[i] = (int32_t)i;
}

static inline void tws_fill_with(int32_t *values, int64_t count, int32_t value) {
  for (int64_t i = 0; i < count; i++)
    values[i] = value;
}

static inline void tws_invert_order(const int32_t *order, int32_t count, int32_t *positions) {
  for (int32_t i = 0; i < count; i++)
    positions[order[i]] = i;
}

#endif
