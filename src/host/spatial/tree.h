// Exact searches in a k-d tree: the farthest-first order, and each point's nearest earlier ones.
// Ties go to the lower index.
#ifndef TWS_HOST_SPATIAL_TREE_H
#define TWS_HOST_SPATIAL_TREE_H

#include "host/call.h"

typedef struct {
  double at[3];
  int32_t index;
  int32_t rank; // in the order of conditioning
} tws_tree_point;

// Node i has the children 2i and 2i + 1, which halve its points. The root is node 1.
typedef struct {
  double low[3], high[3];
  int32_t first, end;
  int32_t min_rank;
  int32_t farthest; // while ordering: its point that is farthest from those taken, and the square
  double gap;       // of that distance
} tws_tree_node;

typedef struct {
  tws_tree_point *points;
  tws_tree_node *nodes;
  double *gaps, *stretches;
  int32_t count, first_leaf;
} tws_tree;

tws_status tws_tree_reserve(tws_call *call, int64_t max_points, tws_tree *tree);

// Arranges the first `count` points, whose places and indices the caller has set.
void tws_tree_build(tws_tree *tree, int32_t count);

// Ranks the points from 0: first the one nearest their mean, and then each time the one that is
// farthest from all before it. `ranks` goes by index. Each point's squared distances are stretched
// by a fixed, pseudo-random share of up to `shuffle`.
tws_status tws_tree_order(tws_call *call, tws_tree *tree, double shuffle, int32_t *ranks);

void tws_tree_set_ranks(tws_tree *tree, const int32_t *ranks);

typedef struct {
  double square;
  int32_t index;
} tws_neighbour;

// The `wanted` points nearest to `at` of those ranked below `limit`, nearest first. Returns how
// many there are.
int32_t tws_tree_nearest(const tws_tree *tree, const double *at, int32_t limit, int32_t wanted,
                         tws_neighbour *found);

#endif
