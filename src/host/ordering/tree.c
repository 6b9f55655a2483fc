// The tree is found as in Liu (1986), and the counts as in Gilbert, Ng and Peyton (1994). Both take
// time in step with the matrix, and not with its factor.
#include "tree.h"

enum { NONE = -1 };

typedef struct {
  const tws_graph *graph;
  const int32_t *order;
  int32_t *positions;
  int32_t *sizes; // of the subtrees
  int32_t *work[2];
} workspace;

static void find_parents(const workspace *w, int32_t *parents) {
  int32_t *highest = w->work[0]; // a known ancestor of each column
  for (int32_t row = 0; row < w->graph->nodes; row++) {
    parents[row] = NONE;
    highest[row] = row;
    TWS_FOR_EDGES (edge, w->graph, w->order[row]) {
      const int32_t column = w->positions[w->graph->neighbours[edge]];
      if (column >= row) continue;
      const int32_t root = tws_find_root(highest, column);
      if (root != row) parents[root] = highest[root] = row;
    }
  }
}

// Each subtree gets a run of places, from the top down. Siblings keep their order.
static void find_postorder(const workspace *w, tws_tree *tree) {
  const int32_t count = w->graph->nodes;
  int32_t *free_end = w->work[0], roots_end = count;
  for (int32_t column = 0; column < count; column++) {
    w->sizes[column]++;
    if (tree->parents[column] != NONE) w->sizes[tree->parents[column]] += w->sizes[column];
  }
  for (int32_t column = count - 1; column >= 0; column--) {
    int32_t *end = tree->parents[column] == NONE ? &roots_end : &free_end[tree->parents[column]];
    free_end[column] = *end - 1;
    tree->postorder[*end - 1] = column;
    *end -= w->sizes[column];
  }
}

// The columns of one row of the factor form a subtree. Its leaves each add 1. The meeting points of
// successive leaves, and the parent of its root, each take 1 away. A column's count is then the sum
// over the columns below it in the tree.
static void count_columns(const workspace *w, tws_tree *tree) {
  const int32_t count = w->graph->nodes;
  int32_t *finished = w->work[0], *latest = w->work[1], *counts = tree->counts;
  tws_count_up(finished, count);
  tws_fill_with(latest, count, NONE);
  for (int32_t rank = 0; rank < count; rank++) {
    const int32_t column = tree->postorder[rank], parent = tree->parents[column];
    counts[column] += w->sizes[column] == 1;
    TWS_FOR_EDGES (edge, w->graph, w->order[column]) {
      const int32_t row = w->positions[w->graph->neighbours[edge]];
      if (row <= column) continue;
      // If the row's latest column lies below this one, they meet here, and the two terms cancel.
      counts[column]++;
      if (latest[row] != NONE) counts[tws_find_root(finished, latest[row])]--;
      latest[row] = column;
    }
    tree->entries += counts[column];
    if (parent == NONE) continue;
    counts[parent] += counts[column] - 1;
    finished[column] = parent;
  }
}

static tws_status grow(tws_call *call, workspace *w, tws_tree *tree) {
  const int32_t count = w->graph->nodes;
  TWS_TEMPORARY(call, w->positions, count);
  TWS_TEMPORARY(call, w->sizes, count);
  TWS_TEMPORARY(call, w->work[0], count);
  TWS_TEMPORARY(call, w->work[1], count);
  tws_invert_order(w->order, count, w->positions);
  find_parents(w, tree->parents);
  find_postorder(w, tree);
  count_columns(w, tree);
  return TWS_OK;
}

tws_status tws_elimination_tree(tws_call *call, const tws_graph *graph, const int32_t *order,
                                tws_tree *tree) {
  tree->entries = 0;
  TWS_TEMPORARY(call, tree->parents, graph->nodes);
  TWS_TEMPORARY(call, tree->counts, graph->nodes);
  TWS_TEMPORARY(call, tree->postorder, graph->nodes);
  workspace w = {.graph = graph, .order = order};
  tws_call inner;
  tws_call_begin(&inner, NULL);
  return tws_call_end(&inner, grow(&inner, &w, tree));
}
