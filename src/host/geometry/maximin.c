// The maximin order. Each node of the tree remembers its point that is farthest from the points
// already ordered, so the root names the next point at once.
#include "host/core/split_mix.h"
#include "kd_tree.h"

// The gap of a point that has been ordered, and a gap below that, from which a maximum starts.
#define ORDERED (-1.0)
#define NO_GAP (-2.0)

// Makes the point at `position` the node's farthest, if its gap is the largest so far.
static void offer_farthest(const tws_tree *tree, tws_tree_node *node, double gap,
                           int32_t position) {
  if (gap < node->gap ||
      (gap == node->gap && tree->points[position].index > tree->points[node->farthest].index))
    return;
  node->gap = gap;
  node->farthest = position;
}

// Marks the point at `position` as ordered, and shortens the gaps of the points near it.
static void mark_ordered(tws_tree *tree, int32_t number, int32_t position) {
  tws_tree_node *node = &tree->nodes[number];
  const double *at = tree->points[position].at;
  const bool holds_point = position >= node->first && position < node->end;
  if (!holds_point && tws_squared_distance_to_box(node, at) >= node->gap) return;
  node->gap = NO_GAP;
  for (int32_t child = 2 * number; number < tree->first_leaf && child < 2 * number + 2; child++) {
    mark_ordered(tree, child, position);
    offer_farthest(tree, node, tree->nodes[child].gap, tree->nodes[child].farthest);
  }
  for (int32_t i = node->first; number >= tree->first_leaf && i < node->end; i++) {
    const double square =
        i == position ? ORDERED
                      : tree->perturbations[i] * tws_squared_distance(tree->points[i].at, at);
    tree->gaps[i] = square < tree->gaps[i] ? square : tree->gaps[i];
    offer_farthest(tree, node, tree->gaps[i], i);
  }
}

// A pseudo-random number from 0 to 1.
static double hash_fraction(uint64_t x) {
  return (double)(tws_mix_high(x * TWS_GOLDEN_GAMMA) >> 11) * 0x1p-53;
}

tws_status tws_tree_maximin(tws_call *call, tws_tree *tree, double perturbation, int32_t *ranks) {
  double mean[3] = {0};
  for (int32_t axis = 0; axis < 3; axis++) {
    for (int32_t i = 0; i < tree->count; i++)
      mean[axis] += tree->points[i].at[axis];
    mean[axis] /= tree->count;
  }
  // With distances negated, the "farthest" point is the one nearest to the mean.
  tws_tree_node centre = {.gap = -HUGE_VAL};
  for (int32_t i = 0; i < tree->count; i++) {
    tree->gaps[i] = HUGE_VAL;
    tree->perturbations[i] = 1 + perturbation * hash_fraction((uint64_t)tree->points[i].index);
    offer_farthest(tree, &centre, -tws_squared_distance(tree->points[i].at, mean), i);
  }
  for (int32_t rank = 0, position = centre.farthest; rank < tree->count; rank++) {
    ranks[tree->points[position].index] = rank;
    mark_ordered(tree, 1, position);
    position = tree->nodes[1].farthest;
    // The first points each shorten the gaps of many others, so the polls start close together.
    if ((rank & (rank + 1)) == 0 || rank % 16384 == 0) TWS_TRY(tws_call_poll(call));
  }
  return TWS_OK;
}
