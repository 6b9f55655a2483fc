// Building the tree. Each node splits its points at the median of their widest axis.
#include "kd_tree.h"

enum { LEAF_POINTS = 16 }; // at most

static int32_t leaves_for(int64_t count) {
  int32_t leaves = 1;
  while ((int64_t)leaves * LEAF_POINTS < count)
    leaves *= 2;
  return leaves;
}

tws_status tws_tree_reserve(tws_call *call, int64_t max_points, tws_tree *tree) {
  TWS_TEMPORARY(call, tree->points, max_points);
  TWS_TEMPORARY(call, tree->gaps, max_points);
  TWS_TEMPORARY(call, tree->perturbations, max_points);
  TWS_TEMPORARY(call, tree->nodes, 2LL * leaves_for(max_points));
  return TWS_OK;
}

static bool comes_before(const tws_tree_point *a, const tws_tree_point *b, int32_t axis) {
  return a->at[axis] < b->at[axis] || (a->at[axis] == b->at[axis] && a->index < b->index);
}

// Moves the point that belongs at `middle` there, by Hoare's selection. The pivots are
// pseudo-random, so that no regular layout of points makes it slow.
static void split_at(tws_tree_point *points, int32_t low, int32_t high, int32_t middle,
                     int32_t axis) {
  for (uint64_t mixed = 1; low < high;) {
    mixed = mixed * 6364136223846793005u + 1442695040888963407u;
    const tws_tree_point pivot =
        points[low + (int32_t)((mixed >> 33) % (uint32_t)(high - low + 1))];
    int32_t left = low, right = high;
    while (left <= right) {
      while (comes_before(&points[left], &pivot, axis))
        left++;
      while (comes_before(&pivot, &points[right], axis))
        right--;
      if (left > right) break;
      const tws_tree_point moved = points[left];
      points[left++] = points[right];
      points[right--] = moved;
    }
    if (right < middle) low = left;
    if (middle < left) high = right;
  }
}

static void build(tws_tree *tree, int32_t number, int32_t first, int32_t end) {
  tws_tree_node *node = &tree->nodes[number];
  *node = (tws_tree_node){{HUGE_VAL, HUGE_VAL, HUGE_VAL},
                          {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL},
                          first,
                          end,
                          .gap = HUGE_VAL};
  for (const tws_tree_point *point = tree->points + first; point < tree->points + end; point++) {
    for (int32_t axis = 0; axis < 3; axis++) {
      if (point->at[axis] < node->low[axis]) node->low[axis] = point->at[axis];
      if (point->at[axis] > node->high[axis]) node->high[axis] = point->at[axis];
    }
  }
  if (number >= tree->first_leaf) return;
  int32_t widest = 0;
  for (int32_t axis = 1; axis < 3; axis++)
    if (node->high[axis] - node->low[axis] > node->high[widest] - node->low[widest]) widest = axis;
  const int32_t middle = first + (end - first) / 2;
  split_at(tree->points, first, end - 1, middle, widest);
  build(tree, 2 * number, first, middle);
  build(tree, 2 * number + 1, middle, end);
}

void tws_tree_build(tws_tree *tree, int32_t count) {
  tree->count = count;
  tree->first_leaf = leaves_for(count);
  build(tree, 1, 0, count);
}

tws_status tws_tree_of(tws_call *call, const tws_coordinates *points, tws_tree *tree) {
  TWS_TRY(tws_tree_reserve(call, points->count, tree));
  for (int64_t i = 0; i < points->count; i++)
    tree->points[i] = (tws_tree_point){{points->x[i], points->y[i], points->z[i]}, (int32_t)i, 0};
  tws_tree_build(tree, (int32_t)points->count);
  return TWS_OK;
}
