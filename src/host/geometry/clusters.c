#include "clusters.h"

// A small cluster holds at most one point in MIN_CLUSTERS.
enum { MIN_CLUSTERS = 10 };

// A cluster is a line if its variance across is below this share of its variance along.
#define LINE_SHARE 0.0025

enum { POINTS_AT_ONCE = 1 << 14 };

// Each cluster is a tree of indices, with its root as its own parent.
static int32_t root_of(int32_t *parents, int32_t index) {
  while (parents[index] != index)
    index = parents[index] = parents[parents[index]];
  return index;
}

// Joins each point's cluster with those of its nearest points. It stops early, and sets `sizes` to
// NULL, once one cluster has half of the points.
static tws_status link_points(tws_call *call, const tws_tree *tree, int32_t links, int32_t *parents,
                              int32_t **sizes) {
  tws_neighbour *nearest;
  TWS_TEMPORARY(call, nearest, links + 1);
  TWS_TEMPORARY(call, *sizes, tree->count);
  int32_t *size = *sizes;
  for (int32_t i = 0; i < tree->count; i++) {
    parents[i] = i;
    size[i] = 1;
  }
  for (int32_t i = 0; i < tree->count; i++) {
    const int32_t found = tws_tree_nearest(tree, tree->points[i].at, INT32_MAX, links + 1, nearest),
                  root = root_of(parents, tree->points[i].index);
    for (int32_t j = 0; j < found; j++) {
      const int32_t other = root_of(parents, nearest[j].index);
      if (other != root) size[root] += size[other];
      parents[other] = root;
    }
    if (size[root] > tree->count / 2) *sizes = NULL;
    if (!*sizes) break;
    if (i % POINTS_AT_ONCE == 0) TWS_TRY(tws_call_poll(call));
  }
  return TWS_OK;
}

// Builds the tree of the clusters' centres. Each centre's index is its cluster's root.
static tws_status build_centres(tws_call *call, const tws_tree *tree, int32_t *parents,
                                const int32_t *sizes, tws_tree *centres) {
  int32_t count = 0;
  TWS_TRY(tws_tree_reserve(call, tree->count, centres));
  for (const tws_tree_point *point = tree->points; point < tree->points + tree->count; point++) {
    const int32_t root = root_of(parents, point->index);
    centres->points[root].index = root;
    for (int32_t axis = 0; axis < 3; axis++)
      centres->points[root].at[axis] += point->at[axis] / sizes[root];
  }
  for (int32_t i = 0; i < tree->count; i++)
    if (parents[i] == i) centres->points[count++] = centres->points[i];
  tws_tree_build(centres, count);
  return TWS_OK;
}

// Goes by the first two axes, so a borehole is no line.
static bool is_line(const tws_tree *tree, int32_t *parents, const tws_tree_point *centre) {
  double xx = 0, xy = 0, yy = 0;
  for (const tws_tree_point *point = tree->points; point < tree->points + tree->count; point++) {
    if (root_of(parents, point->index) != centre->index) continue;
    const double x = point->at[0] - centre->at[0], y = point->at[1] - centre->at[1];
    xx += x * x;
    xy += x * y;
    yy += y * y;
  }
  return xx * yy - xy * xy < LINE_SHARE * (xx + yy) * (xx + yy);
}

tws_status tws_count_clusters(tws_call *call, const tws_tree *tree, int32_t links, double reach,
                              bool with_lines, int64_t *clusters) {
  int32_t *parents, *sizes;
  tws_tree centres;
  *clusters = 0;
  TWS_TEMPORARY(call, parents, tree->count);
  TWS_TRY(link_points(call, tree, links, parents, &sizes));
  if (!sizes) return TWS_OK;
  TWS_TRY(build_centres(call, tree, parents, sizes, &centres));
  // On one axis every cluster is a line, and the nearest neighbours reach across each gap.
  bool is_on_axis = true;
  for (int32_t i = 0; i < tree->count; i++)
    is_on_axis = is_on_axis && tree->points[i].at[1] == tree->points[0].at[1];
  with_lines = with_lines && !is_on_axis;
  int64_t affected = 0;
  for (int32_t i = 0; i < centres.count; i++) {
    const int64_t size = sizes[centres.points[i].index];
    tws_neighbour nearest[2]; // the cluster itself, and the next
    if ((size * MIN_CLUSTERS <= tree->count ||
         (with_lines && is_line(tree, parents, &centres.points[i]))) &&
        tws_tree_nearest(&centres, centres.points[i].at, 1, 2, nearest) == 2 &&
        nearest[1].square < reach * reach)
      affected += size;
  }
  if (2 * affected > tree->count) *clusters = centres.count;
  return TWS_OK;
}
