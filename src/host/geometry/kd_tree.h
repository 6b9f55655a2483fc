// A k-d tree, for two exact searches: the maximin order of the points, and each point's nearest
// neighbours among those that come before it in an order. A tie goes to the lower index.
#ifndef TWS_HOST_GEOMETRY_KD_TREE_H
#define TWS_HOST_GEOMETRY_KD_TREE_H

#include "points.h"

typedef struct {
  double at[3];
  int32_t index; // in the caller's list
  int32_t rank;  // in the order; 0 until tws_tree_set_ranks
} tws_tree_point;

// Node i has the children 2i and 2i + 1, each with half of its points. The root is node 1.
typedef struct {
  double low[3], high[3]; // the bounding box of its points
  int32_t first, end;     // where its points lie in the tree's array
  int32_t min_rank;       // the lowest rank among its points
  // For the maximin order: its point that is farthest from the points already ordered, and the
  // square of that distance.
  int32_t farthest;
  double gap;
} tws_tree_node;

typedef struct {
  tws_tree_point *points;
  tws_tree_node *nodes;
  // For the maximin order: each point's squared distance from the points already ordered, and the
  // factor that perturbs that distance.
  double *gaps, *perturbations;
  int32_t count, first_leaf;
} tws_tree;

tws_status tws_tree_reserve(tws_call *call, int64_t max_points, tws_tree *tree);

// Builds the tree over the first `count` of tree->points, whose `at` and `index` the caller has
// set.
void tws_tree_build(tws_tree *tree, int32_t count);

// Reserves and builds the tree of these points.
tws_status tws_tree_of(tws_call *call, const tws_coordinates *points, tws_tree *tree);

// The maximin order (Guinness, 2018). The point nearest to the mean gets rank 0. Each later rank
// goes to the point that is farthest from all the earlier ones. ranks[index] receives a point's
// rank. To shuffle near ties, each point's squared distances grow by a fixed pseudo-random share of
// up to `perturbation`.
tws_status tws_tree_maximin(tws_call *call, tws_tree *tree, double perturbation, int32_t *ranks);

void tws_tree_set_ranks(tws_tree *tree, const int32_t *ranks);

typedef struct {
  double square; // of the distance
  int32_t index;
} tws_neighbour;

// Finds the `wanted` points nearest to `at` among those ranked below `limit`, nearest first.
// Returns how many it found.
int32_t tws_tree_nearest(const tws_tree *tree, const double *at, int32_t limit, int32_t wanted,
                         tws_neighbour *found);

static inline double tws_squared_distance(const double *a, const double *b) {
  const double x = a[0] - b[0], y = a[1] - b[1], z = a[2] - b[2];
  return x * x + y * y + z * z;
}

// Even after rounding, this is at most the squared distance to any point of the node.
static inline double tws_squared_distance_to_box(const tws_tree_node *node, const double *at) {
  double nearest[3];
  for (int32_t axis = 0; axis < 3; axis++) {
    const double above = at[axis] > node->low[axis] ? at[axis] : node->low[axis];
    nearest[axis] = above < node->high[axis] ? above : node->high[axis];
  }
  return tws_squared_distance(nearest, at);
}

#endif
