// Separators from breadth-first searches. At any moment of a search, the nodes in its queue
// separate those that it has left from those that it has not reached.
#include "separator.h"

// Cuts at the best moment of a search from `root`. The queue keeps the nodes in the order in which
// they were reached. Returns the first node of the separator.
static int32_t search(const tws_graph *graph, int32_t root, int32_t *queue, tws_cut *cut) {
  uint8_t *sides = cut->sides;
  int64_t total = graph->weights ? 0 : graph->nodes, least = INT64_MAX;
  for (int32_t node = 0; graph->weights && node < graph->nodes; node++)
    total += graph->weights[node];
  memset(sides, 1, (size_t)graph->nodes);
  sides[queue[0] = root] = 0;
  int64_t left = 0, reached = tws_node_weight(graph, root);
  int32_t best_head = 0, best_tail = graph->nodes;
  *cut = (tws_cut){sides, {0, 0, total}};
  for (int32_t head = 0, tail = 1, level_end = 1; tail < graph->nodes;) {
    const int32_t node = queue[head++], before = tail;
    TWS_FOR_EDGES (edge, graph, node) {
      // This avoids a branch. The queue has one spare place.
      const int32_t other = queue[tail] = graph->neighbours[edge];
      tail += sides[other];
      sides[other] = 0;
    }
    if (graph->weights) {
      left += graph->weights[node];
      for (int32_t i = before; i < tail; i++)
        reached += graph->weights[queue[i]];
    } else if (head == level_end) {
      left = head;
      reached = level_end = tail;
    } else {
      continue;
    }
    const tws_cut now = {sides, {left, total - reached, reached - left}};
    if (tws_cut_cost(now.weights) >= least) continue;
    least = tws_cut_cost(now.weights);
    *cut = now;
    best_head = head;
    best_tail = tail;
  }
  for (int32_t i = best_head; i < graph->nodes; i++)
    sides[queue[i]] = i < best_tail ? TWS_SEPARATOR : 1;
  return queue[best_head];
}

tws_status tws_cut_by_levels(tws_call *call, const tws_refiner *refiner, const tws_graph *graph,
                             int32_t searches, tws_cut *cut) {
  int32_t *queue, root = 0;
  tws_cut trial;
  TWS_TEMPORARY(call, queue, graph->nodes + 1);
  TWS_TEMPORARY(call, trial.sides, graph->nodes);
  for (int32_t i = 0; i < searches; i++) {
    tws_cut *own = i == 0 ? cut : &trial;
    const int32_t in_separator = search(graph, root, queue, own);
    if (graph->weights) tws_refine_cut(refiner, graph, own);
    if (i > 0) tws_keep_better_cut(graph->nodes, &trial, cut);
    // A search from the far end gives long, thin levels. One from the separator crosses them.
    root = i % 2 == 1 ? in_separator : queue[graph->nodes - 1];
  }
  if (!graph->weights) tws_refine_cut(refiner, graph, cut);
  return TWS_OK;
}
