// Improving a separator by the method of Fiduccia and Mattheyses, as Ashcraft and Liu (1994) apply
// it to nodes. A node that leaves the separator for one side pulls in its neighbours from the
// other.
#include "separator.h"

// A pass gives up after so many moves that find no better cut.
#define PATIENCE 200

int64_t tws_cut_cost(const int64_t weights[3]) {
  const int64_t total = weights[0] + weights[1] + weights[2];
  if (weights[0] == 0 || weights[1] == 0) return INT64_MAX;
  // The product of the sides' shares is at most 1 / 4, or 2^22 here.
  const int64_t shares = (weights[0] << 12) / total * ((weights[1] << 12) / total) + 1;
  return (weights[2] << 31) / shares;
}

tws_status tws_refiner_allocate(tws_call *call, int32_t nodes, tws_refiner *refiner) {
  TWS_TEMPORARY(call, refiner->heap, nodes);
  TWS_TEMPORARY(call, refiner->places, nodes);
  TWS_TEMPORARY(call, refiner->members, nodes);
  TWS_TEMPORARY(call, refiner->changes, 2 * (int64_t)nodes);
  TWS_TEMPORARY(call, refiner->keys, nodes);
  return TWS_OK;
}

// One pass, in which nodes move only towards one side. The separator's nodes wait in a binary heap.
// The upper half of a key is the node's gain, and the lower half breaks ties by age.
typedef struct {
  tws_refiner memory;
  const tws_graph *graph;
  tws_cut *cut;
  int32_t waiting, age;
  int64_t changed;
  uint8_t to, from;
} pass;

#define GAIN ((int64_t)1 << 32)

static void settle(pass *p, int32_t place, int32_t node, int64_t key) {
  p->memory.heap[place] = node;
  p->memory.keys[place] = key;
  p->memory.places[node] = place;
}

static void rise(pass *p, int32_t place, int32_t node, int64_t key) {
  for (int32_t above; place > 0 && p->memory.keys[above = (place - 1) / 2] < key; place = above)
    settle(p, place, p->memory.heap[above], p->memory.keys[above]);
  settle(p, place, node, key);
}

static int32_t take_best(pass *p) {
  const int64_t *keys = p->memory.keys;
  const int32_t best = p->memory.heap[0], last = --p->waiting;
  int32_t place = 0;
  while (place < last / 2) {
    int32_t below = 2 * place + 1;
    below += below + 1 < last && keys[below + 1] > keys[below];
    if (keys[below] <= keys[last]) break;
    settle(p, place, p->memory.heap[below], keys[below]);
    place = below;
  }
  settle(p, place, p->memory.heap[last], keys[last]);
  return best;
}

// A node that was just pulled in no longer counts against its neighbours in the separator.
static void add_to_heap(pass *p, int32_t node, bool was_pulled) {
  const int32_t weight = tws_node_weight(p->graph, node);
  int64_t gain = weight;
  TWS_FOR_EDGES (edge, p->graph, node) {
    const int32_t other = p->graph->neighbours[edge];
    if (p->cut->sides[other] == p->from) {
      gain -= tws_node_weight(p->graph, other);
    } else if (was_pulled && p->cut->sides[other] == TWS_SEPARATOR) {
      const int32_t place = p->memory.places[other];
      rise(p, place, other, p->memory.keys[place] + weight * GAIN);
    }
  }
  p->age++;
  rise(p, p->waiting++, node, gain * GAIN + (INT32_MAX - p->age));
}

static void put_on_side(pass *p, int32_t node, uint8_t side) {
  const int32_t weight = tws_node_weight(p->graph, node);
  p->cut->weights[p->cut->sides[node]] -= weight;
  p->cut->weights[side] += weight;
  p->cut->sides[node] = side;
}

static void move_best(pass *p) {
  const int32_t node = take_best(p);
  put_on_side(p, node, p->to);
  p->memory.changes[p->changed++] = node;
  TWS_FOR_EDGES (edge, p->graph, node) {
    const int32_t other = p->graph->neighbours[edge];
    if (p->cut->sides[other] != p->from) continue;
    put_on_side(p, other, TWS_SEPARATOR);
    p->memory.changes[p->changed++] = other;
    add_to_heap(p, other, true);
  }
}

// Returns whether the cut got better. `members` lists the separator before and after.
static bool run_pass(pass *p, int32_t *count) {
  int32_t *members = p->memory.members;
  const uint8_t *sides = p->cut->sides;
  for (int32_t i = 0; i < *count; i++)
    add_to_heap(p, members[i], false);
  int64_t least = tws_cut_cost(p->cut->weights), kept = 0;
  const int64_t patience = tws_imin(3 * (int64_t)*count, PATIENCE);
  for (int32_t idle = 0; p->waiting > 0 && idle < patience; idle++) {
    move_best(p);
    const int64_t cost = tws_cut_cost(p->cut->weights);
    if (cost >= least) continue;
    least = cost;
    kept = p->changed;
    idle = -1;
  }
  while (p->changed > kept) {
    const int32_t node = p->memory.changes[--p->changed];
    put_on_side(p, node, sides[node] == TWS_SEPARATOR ? p->from : TWS_SEPARATOR);
  }
  const int32_t before = *count;
  *count = 0;
  for (int64_t i = 0; i < before + kept; i++) {
    const int32_t node = i < before ? members[i] : p->memory.changes[i - before];
    if (sides[node] == TWS_SEPARATOR) members[(*count)++] = node;
  }
  return kept > 0;
}

void tws_refine_cut(const tws_refiner *refiner, const tws_graph *graph, tws_cut *cut) {
  enum { MOST_PASSES = 20 };
  int32_t count = 0;
  for (int32_t node = 0; node < graph->nodes; node++)
    if (cut->sides[node] == TWS_SEPARATOR) refiner->members[count++] = node;
  uint8_t to = cut->weights[1] < cut->weights[0];
  for (int32_t passes = 0, failures = 0; passes < MOST_PASSES && failures < 2; passes++, to = !to) {
    pass p = {.memory = *refiner, .graph = graph, .cut = cut, .to = to, .from = !to};
    failures = run_pass(&p, &count) ? 0 : failures + 1;
  }
}
