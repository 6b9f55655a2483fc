// Dense rows go last. For the rest, nested dissection and the two greedy orders compete for the
// smallest factor.
#include "ordering.h"

#include "dissection.h"
#include "minimum_degree.h"
#include "sorting.h"
#include "tree.h"

// Sorts the nodes by their keys, and equal keys by node. `pairs` is working memory.
static void sort_by_keys(int32_t *nodes, const int32_t *keys, int32_t count, int64_t *pairs) {
  for (int32_t i = 0; i < count; i++)
    pairs[i] = (int64_t)keys[i] << 32 | nodes[i];
  qsort(pairs, (size_t)count, sizeof *pairs, tws_rising_i64);
  for (int32_t i = 0; i < count; i++)
    nodes[i] = (int32_t)(pairs[i] & INT32_MAX);
}

// A dense row has over 10 sqrt(n) entries, and over 4 times as many as the average row.
static bool is_dense(const tws_graph *graph, int32_t node) {
  const int64_t degree = tws_degree(graph, node), nodes = graph->nodes;
  return degree * degree > 100 * nodes && degree * nodes > 4 * (int64_t)graph->starts[nodes];
}

// `rest` is the graph without dense rows and loops. `order` lists its nodes, and then the dense
// rows.
static tws_status set_dense_aside(tws_call *call, const tws_graph *graph, int32_t *order,
                                  tws_graph *rest) {
  int32_t *numbers, *degrees, dense = 0, edges = 0;
  int64_t *pairs;
  *rest = (tws_graph){0};
  TWS_TEMPORARY(call, numbers, graph->nodes);
  TWS_TEMPORARY(call, rest->starts, graph->nodes + 1);
  TWS_TEMPORARY(call, rest->neighbours, graph->starts[graph->nodes]);
  for (int32_t node = 0; node < graph->nodes; node++) {
    numbers[node] = is_dense(graph, node) ? -1 : rest->nodes;
    order[numbers[node] < 0 ? graph->nodes - ++dense : rest->nodes++] = node;
  }
  for (int32_t i = 0; i < rest->nodes; i++) {
    TWS_FOR_EDGES (edge, graph, order[i]) {
      const int32_t other = numbers[graph->neighbours[edge]];
      if (other >= 0 && other != i) rest->neighbours[edges++] = other;
    }
    rest->starts[i + 1] = edges;
  }
  TWS_TEMPORARY(call, degrees, dense);
  TWS_TEMPORARY(call, pairs, dense);
  for (int32_t i = 0; i < dense; i++)
    degrees[i] = tws_degree(graph, order[rest->nodes + i]);
  sort_by_keys(order + rest->nodes, degrees, dense, pairs);
  return TWS_OK;
}

// The columns of a supernode have the same rows, so their order is free. Sorting them by their
// earliest neighbours puts those that one descendant updates side by side.
static tws_status sort_supernodes(tws_call *call, const tws_graph *graph, const tws_tree *tree,
                                  int32_t *order) {
  int32_t *positions, *earliest;
  int64_t *pairs;
  TWS_TEMPORARY(call, positions, graph->nodes);
  TWS_TEMPORARY(call, earliest, graph->nodes);
  TWS_TEMPORARY(call, pairs, graph->nodes);
  tws_invert_order(order, graph->nodes, positions);
  for (int32_t first = 0, end = 1; first < graph->nodes; first = end++) {
    const int32_t *columns = tree->postorder;
    while (end < graph->nodes && tree->parents[columns[end - 1]] == columns[end] &&
           tree->counts[columns[end - 1]] == tree->counts[columns[end]] + 1)
      end++;
    if (end - first <= 4) continue;
    for (int32_t i = first; i < end; i++) {
      earliest[i - first] = i;
      TWS_FOR_EDGES (edge, graph, order[i])
        earliest[i - first] =
            (int32_t)tws_imin(earliest[i - first], positions[graph->neighbours[edge]]);
    }
    sort_by_keys(order + first, earliest, end - first, pairs);
  }
  return TWS_OK;
}

static tws_status choose_order(tws_call *call, const tws_graph *graph, int32_t *order) {
  int32_t *best, *trial;
  tws_tree tree, trial_tree;
  bool is_grid;
  TWS_TEMPORARY(call, best, graph->nodes);
  TWS_TEMPORARY(call, trial, graph->nodes);
  TWS_TRY(tws_dissect(call, graph, best, &is_grid));
  TWS_TRY(tws_elimination_tree(call, graph, best, &tree));
  for (tws_greedy_rule rule = TWS_LEAST_DEGREE; !is_grid && rule <= TWS_LEAST_FILL; rule++) {
    TWS_TRY(tws_call_poll(call));
    TWS_TRY(tws_minimum_degree(graph, graph->nodes, rule, trial));
    TWS_TRY(tws_elimination_tree(call, graph, trial, &trial_tree));
    if (trial_tree.entries >= tree.entries) continue;
    tree = trial_tree;
    memcpy(best, trial, (size_t)graph->nodes * sizeof *best);
  }
  for (int32_t i = 0; i < graph->nodes; i++)
    order[i] = best[tree.postorder[i]];
  return sort_supernodes(call, graph, &tree, order);
}

static tws_status order_graph(tws_call *call, const tws_graph *graph, int32_t *order) {
  tws_graph rest;
  int32_t *places;
  TWS_TRY(set_dense_aside(call, graph, order, &rest));
  if (rest.nodes == 0) return TWS_OK;
  TWS_TEMPORARY(call, places, rest.nodes);
  TWS_TRY(choose_order(call, &rest, places));
  for (int32_t i = 0; i < rest.nodes; i++)
    places[i] = order[places[i]];
  memcpy(order, places, (size_t)rest.nodes * sizeof *order);
  return TWS_OK;
}

tws_status tws_order_graph(tws_call *call, const tws_graph *graph, int32_t *order) {
  tws_call inner;
  tws_call_nest(call, &inner);
  return tws_call_end(&inner, order_graph(&inner, graph, order));
}
