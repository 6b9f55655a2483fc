#include "tree.h"

#include <math.h>

#include "host/split_mix.h"

enum { LEAF = 16 };

static int32_t leaves_for(int64_t count) {
  int32_t leaves = 1;
  while ((int64_t)leaves * LEAF < count)
    leaves *= 2;
  return leaves;
}

tws_status tws_tree_reserve(tws_call *call, int64_t max_points, tws_tree *tree) {
  TWS_TEMPORARY(call, tree->points, max_points);
  TWS_TEMPORARY(call, tree->gaps, max_points);
  TWS_TEMPORARY(call, tree->stretches, max_points);
  TWS_TEMPORARY(call, tree->nodes, 2LL * leaves_for(max_points));
  return TWS_OK;
}

static bool comes_before(const tws_tree_point *a, const tws_tree_point *b, int32_t axis) {
  return a->at[axis] < b->at[axis] || (a->at[axis] == b->at[axis] && a->index < b->index);
}

// Hoare's selection. Its pivots are scattered, so that no regular layout of points slows it.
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

static double square_between(const double *a, const double *b) {
  const double x = a[0] - b[0], y = a[1] - b[1], z = a[2] - b[2];
  return x * x + y * y + z * z;
}

// Rounding never makes this more than the square to any of the node's points.
static double square_to_box(const tws_tree_node *node, const double *at) {
  double nearest[3];
  for (int32_t axis = 0; axis < 3; axis++) {
    const double above = at[axis] > node->low[axis] ? at[axis] : node->low[axis];
    nearest[axis] = above < node->high[axis] ? above : node->high[axis];
  }
  return square_between(nearest, at);
}

static void consider(const tws_tree *tree, tws_tree_node *node, double gap, int32_t place) {
  if (gap < node->gap ||
      (gap == node->gap && tree->points[place].index > tree->points[node->farthest].index))
    return;
  node->gap = gap;
  node->farthest = place;
}

// Takes the point at `place`, which shortens the gaps of those near it. A taken point's gap is -1.
static void take(tws_tree *tree, int32_t number, int32_t place) {
  tws_tree_node *node = &tree->nodes[number];
  const double *at = tree->points[place].at;
  if ((place < node->first || place >= node->end) && square_to_box(node, at) >= node->gap) return;
  node->gap = -2;
  for (int32_t child = 2 * number; number < tree->first_leaf && child < 2 * number + 2; child++) {
    take(tree, child, place);
    consider(tree, node, tree->nodes[child].gap, tree->nodes[child].farthest);
  }
  for (int32_t i = node->first; number >= tree->first_leaf && i < node->end; i++) {
    const double square =
        i == place ? -1 : tree->stretches[i] * square_between(tree->points[i].at, at);
    tree->gaps[i] = square < tree->gaps[i] ? square : tree->gaps[i];
    consider(tree, node, tree->gaps[i], i);
  }
}

// From 0 to 1.
static double hash_fraction(uint64_t x) {
  return (double)(tws_mix_high(x * TWS_GOLDEN_GAMMA) >> 11) * 0x1p-53;
}

tws_status tws_tree_order(tws_call *call, tws_tree *tree, double shuffle, int32_t *ranks) {
  double mean[3] = {0};
  for (int32_t axis = 0; axis < 3; axis++) {
    for (int32_t i = 0; i < tree->count; i++)
      mean[axis] += tree->points[i].at[axis];
    mean[axis] /= tree->count;
  }
  tws_tree_node centre = {.gap = -HUGE_VAL};
  for (int32_t i = 0; i < tree->count; i++) {
    tree->gaps[i] = HUGE_VAL;
    tree->stretches[i] = 1 + shuffle * hash_fraction((uint64_t)tree->points[i].index);
    consider(tree, &centre, -square_between(tree->points[i].at, mean), i);
  }
  for (int32_t rank = 0, place = centre.farthest; rank < tree->count; rank++) {
    ranks[tree->points[place].index] = rank;
    take(tree, 1, place);
    place = tree->nodes[1].farthest;
    // The first points each shorten the gaps of many, so they take longest.
    if ((rank & (rank + 1)) == 0 || rank % 16384 == 0) TWS_TRY(tws_call_poll(call));
  }
  return TWS_OK;
}

void tws_tree_set_ranks(tws_tree *tree, const int32_t *ranks) {
  for (int32_t number = 2 * tree->first_leaf - 1; number > 0; number--) {
    tws_tree_node *node = &tree->nodes[number];
    node->min_rank = INT32_MAX;
    if (number < tree->first_leaf)
      node->min_rank = (int32_t)tws_imin(node[number].min_rank, node[number + 1].min_rank);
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
  double reach; // no point further than this can still be among those found
  tws_neighbour *found;
} neighbour_query;

static bool is_nearer(tws_neighbour a, tws_neighbour b) {
  return a.square < b.square || (a.square == b.square && a.index < b.index);
}

static void offer(neighbour_query *query, tws_neighbour offered) {
  if (query->count == query->wanted && !is_nearer(offered, query->found[query->count - 1])) return;
  int32_t place = query->count < query->wanted ? query->count++ : query->count - 1;
  for (; place > 0 && is_nearer(offered, query->found[place - 1]); place--)
    query->found[place] = query->found[place - 1];
  query->found[place] = offered;
  if (query->count == query->wanted) query->reach = query->found[query->count - 1].square;
}

static void visit(neighbour_query *query, int32_t number) {
  const tws_tree_node *node = &query->tree->nodes[number];
  if (node->min_rank >= query->limit) return;
  if (number >= query->tree->first_leaf) {
    for (const tws_tree_point *point = query->tree->points + node->first;
         point < query->tree->points + node->end; point++) {
      const double square = square_between(point->at, query->at);
      if ((point->rank < query->limit) & (square <= query->reach))
        offer(query, (tws_neighbour){square, point->index});
    }
    return;
  }
  const double squares[2] = {square_to_box(node + number, query->at),
                             square_to_box(node + number + 1, query->at)};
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
