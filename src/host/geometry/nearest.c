// The nearest neighbours of a position, among the points that come early enough in an order.
#include "kd_tree.h"

void tws_tree_set_ranks(tws_tree *tree, const int32_t *ranks) {
  for (int32_t number = 2 * tree->first_leaf - 1; number > 0; number--) {
    tws_tree_node *node = &tree->nodes[number];
    node->min_rank = INT32_MAX;
    if (number < tree->first_leaf)
      node->min_rank = (int32_t)tws_imin(tree->nodes[2LL * number].min_rank,
                                         tree->nodes[2LL * number + 1].min_rank);
    for (int32_t i = node->first; number >= tree->first_leaf && i < node->end; i++) {
      tree->points[i].rank = ranks[tree->points[i].index];
      node->min_rank = (int32_t)tws_imin(node->min_rank, tree->points[i].rank);
    }
  }
}

typedef struct {
  const tws_tree *tree;
  const double *at;
  int32_t limit, wanted, count;
  double reach; // the largest squared distance at which a point can still be among those found
  tws_neighbour *found;
} neighbour_query;

static bool is_nearer(tws_neighbour a, tws_neighbour b) {
  return a.square < b.square || (a.square == b.square && a.index < b.index);
}

// Inserts a point into the sorted list of the nearest so far.
static void offer(neighbour_query *query, tws_neighbour offered) {
  if (query->count == query->wanted && !is_nearer(offered, query->found[query->count - 1])) return;
  int32_t slot = query->count < query->wanted ? query->count++ : query->count - 1;
  for (; slot > 0 && is_nearer(offered, query->found[slot - 1]); slot--)
    query->found[slot] = query->found[slot - 1];
  query->found[slot] = offered;
  if (query->count == query->wanted) query->reach = query->found[query->count - 1].square;
}

// Searches a node. The nearer child goes first, so that the farther one can often be skipped.
static void visit(neighbour_query *query, int32_t number) {
  const tws_tree_node *node = &query->tree->nodes[number];
  if (node->min_rank >= query->limit) return;
  if (number >= query->tree->first_leaf) {
    for (const tws_tree_point *point = query->tree->points + node->first;
         point < query->tree->points + node->end; point++) {
      const double square = tws_squared_distance(point->at, query->at);
      if ((point->rank < query->limit) & (square <= query->reach))
        offer(query, (tws_neighbour){square, point->index});
    }
    return;
  }
  const tws_tree_node *children = &query->tree->nodes[2LL * number];
  const double squares[2] = {tws_squared_distance_to_box(&children[0], query->at),
                             tws_squared_distance_to_box(&children[1], query->at)};
  const int32_t nearer = squares[1] < squares[0];
  if (squares[nearer] <= query->reach) visit(query, 2 * number + nearer);
  if (squares[!nearer] <= query->reach) visit(query, 2 * number + !nearer);
}

int32_t tws_tree_nearest(const tws_tree *tree, const double *at, int32_t limit, int32_t wanted,
                         tws_neighbour *found) {
  neighbour_query query = {tree, at, limit, wanted, 0, HUGE_VAL, found};
  if (wanted > 0) visit(&query, 1);
  return query.count;
}
