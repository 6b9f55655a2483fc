// Minimum degree on the quotient graph (George and Liu, 1989). A node that is still to be
// eliminated is a variable. An eliminated node becomes an element, which stands for the clique of
// its variables. Variables with the same neighbours merge into one of greater weight.
#include "minimum_degree.h"

// Scores below this have a bucket each. Each doubling above it has half as many.
enum { EXACT_SCORES = 512, BUCKETS = EXACT_SCORES / 2 * 56, NONE = -1 };

typedef struct {
  int64_t list;    // where the node's list starts in the pool
  int32_t length;  // of the list; 0 once the node is absorbed or merged
  int32_t cliques; // a variable lists so many elements, and then variables
  int32_t weight;  // of a variable; 0 for all other nodes
  int32_t size;    // a variable's approximate degree, or the weight of an element's variables
  int32_t stamp;   // the latest step that met the node
  int32_t outside; // the part of `size` that lies outside that step's new element
} node;

// A variable's places in the linked lists.
typedef struct {
  int32_t bucket, before, after;    // of equal scores
  int32_t next_member, last_member; // of the nodes that have merged into it
  int32_t next_alike;               // of equal hashes
  uint32_t hash;
} links;

typedef struct {
  node *nodes;
  links *links;
  int32_t *pool, *spare_pool, *buckets, *alike, *order;
  int64_t *marks, mark, used, capacity;
  int32_t count, inner, ordered, step, lowest;
  tws_greedy_rule rule;
} quotient;

static void enqueue(quotient *q, int32_t variable, int64_t clique) {
  const node *own = &q->nodes[variable];
  int64_t score = own->size;
  // Eliminating the variable joins all pairs of its neighbours, but for those of the clique.
  if (q->rule == TWS_LEAST_FILL)
    score = (score * (score - 1) - clique * (clique - 1)) / own->weight;
  int32_t bucket = 0;
  for (; score >= EXACT_SCORES; score /= 2)
    bucket += EXACT_SCORES / 2;
  bucket += (int32_t)score;
  links *at = &q->links[variable];
  at->bucket = bucket;
  at->before = NONE;
  at->after = q->buckets[bucket];
  if (at->after != NONE) q->links[at->after].before = variable;
  q->buckets[bucket] = variable;
  if (bucket < q->lowest) q->lowest = bucket;
}

static void dequeue(quotient *q, int32_t variable) {
  const links *at = &q->links[variable];
  if (at->after != NONE) q->links[at->after].before = at->before;
  *(at->before != NONE ? &q->links[at->before].after : &q->buckets[at->bucket]) = at->after;
}

static void number_members(quotient *q, int32_t variable) {
  for (int32_t member = variable; member != NONE; member = q->links[member].next_member)
    q->order[q->ordered++] = member;
  q->nodes[variable].weight = 0;
}

// The live lists never take more room than the graph did.
static void compact_pool(quotient *q) {
  int32_t *to = q->spare_pool;
  q->used = 0;
  for (node *own = q->nodes; own < q->nodes + q->count; own++) {
    memcpy(to + q->used, q->pool + own->list, (size_t)own->length * sizeof *to);
    own->list = q->used;
    q->used += own->length;
  }
  q->spare_pool = q->pool;
  q->pool = to;
}

static void add_variables(quotient *q, node *element, const int32_t *list, int32_t length) {
  for (int32_t i = 0; i < length; i++) {
    node *variable = &q->nodes[list[i]];
    if (variable->weight == 0 || variable->stamp == q->step) continue;
    variable->stamp = q->step;
    element->size += variable->weight;
    q->pool[q->used++] = list[i];
    if (list[i] < q->inner) dequeue(q, list[i]);
  }
}

// The pivot becomes an element, and absorbs the elements that it belonged to.
static void form_element(quotient *q, node *pivot) {
  if (q->used + q->count > q->capacity) compact_pool(q);
  const int32_t *list = q->pool + pivot->list;
  pivot->list = q->used;
  pivot->size = 0;
  for (int32_t i = 0; i < pivot->cliques; i++) {
    node *absorbed = &q->nodes[list[i]];
    add_variables(q, pivot, q->pool + absorbed->list, absorbed->length);
    absorbed->length = 0;
  }
  add_variables(q, pivot, list + pivot->cliques, pivot->length - pivot->cliques);
  pivot->length = (int32_t)(q->used - pivot->list);
}

static void measure_elements(quotient *q, const node *variable) {
  for (int32_t i = 0; i < variable->cliques; i++) {
    node *element = &q->nodes[q->pool[variable->list + i]];
    if (element->stamp != q->step) element->outside = element->size;
    element->stamp = q->step;
    element->outside -= variable->weight;
  }
}

// Drops from a variable's list all that the new element covers, and adds that element. Returns a
// bound on the weight of the variable's neighbours outside the element.
static int64_t prune_list(quotient *q, int32_t variable, int32_t pivot) {
  node *own = &q->nodes[variable];
  int32_t *list = q->pool + own->list, kept = 0;
  int64_t outside = 0;
  uint32_t hash = 0;
  for (int32_t i = 0; i < own->cliques; i++) {
    node *element = &q->nodes[list[i]];
    if (element->outside == 0) element->length = 0;
    if (element->length == 0) continue;
    outside += element->outside;
    hash += (uint32_t)(list[kept++] = list[i]);
  }
  const int32_t cliques = kept;
  for (int32_t i = own->cliques; i < own->length; i++) {
    const node *other = &q->nodes[list[i]];
    if (other->weight == 0 || other->stamp == q->step) continue;
    outside += other->weight;
    hash += (uint32_t)(list[kept++] = list[i]);
  }
  // The pivot, or an element that it absorbed, has left a free place.
  list[kept] = list[cliques];
  list[cliques] = pivot;
  own->cliques = cliques + 1;
  own->length = kept + 1;
  q->links[variable].hash = hash % (uint32_t)q->count;
  return outside;
}

static bool has_marked_list(const quotient *q, const node *variable) {
  for (int32_t i = 0; i < variable->length; i++)
    if (q->marks[q->pool[variable->list + i]] != q->mark) return false;
  return true;
}

// Merges the variables that have equal lists, among those that follow `first` with its hash.
static void merge_alike(quotient *q, int32_t first) {
  for (; first != NONE && q->links[first].next_alike != NONE; first = q->links[first].next_alike) {
    node *kept = &q->nodes[first];
    if (kept->weight == 0) continue;
    q->mark++;
    for (int32_t i = 0; i < kept->length; i++)
      q->marks[q->pool[kept->list + i]] = q->mark;
    for (int32_t other = q->links[first].next_alike; other != NONE;
         other = q->links[other].next_alike) {
      node *merged = &q->nodes[other];
      if (merged->length != kept->length || (other < q->inner) != (first < q->inner) ||
          !has_marked_list(q, merged))
        continue;
      kept->weight += merged->weight;
      merged->weight = merged->length = 0;
      q->links[q->links[first].last_member].next_member = other;
      q->links[first].last_member = q->links[other].last_member;
    }
  }
}

static void eliminate(quotient *q, int32_t pivot) {
  node *element = &q->nodes[pivot];
  q->step++;
  dequeue(q, pivot);
  number_members(q, pivot);
  form_element(q, element);
  int32_t *variables = q->pool + element->list;
  for (int32_t i = 0; i < element->length; i++)
    measure_elements(q, &q->nodes[variables[i]]);
  for (int32_t i = 0; i < element->length; i++) {
    node *own = &q->nodes[variables[i]];
    links *at = &q->links[variables[i]];
    const int64_t outside = prune_list(q, variables[i], pivot);
    if (outside == 0 && variables[i] < q->inner) {
      // All its neighbours are in the new element, so eliminating it now adds nothing.
      element->size -= own->weight;
      own->length = 0;
      number_members(q, variables[i]);
      continue;
    }
    own->size = (int32_t)tws_imin(own->size, outside);
    at->next_alike = q->alike[at->hash];
    q->alike[at->hash] = variables[i];
  }
  for (int32_t i = 0; i < element->length; i++) {
    int32_t *first = &q->alike[q->links[variables[i]].hash];
    merge_alike(q, *first);
    *first = NONE;
  }
  int32_t kept = 0;
  for (int32_t i = 0; i < element->length; i++) {
    node *own = &q->nodes[variables[i]];
    if (own->weight == 0) continue;
    own->size = (int32_t)(tws_imin((int64_t)own->size + element->size, q->count - q->ordered) -
                          own->weight);
    if (variables[i] < q->inner) enqueue(q, variables[i], element->size - own->weight);
    variables[kept++] = variables[i];
  }
  element->length = kept;
}

static tws_status order_greedily(tws_call *call, const tws_graph *graph, quotient *q) {
  q->used = graph->starts[q->count];
  q->capacity = q->used + q->used / 2 + 2 * (int64_t)q->count;
  TWS_TEMPORARY(call, q->nodes, q->count);
  TWS_TEMPORARY(call, q->links, q->count);
  TWS_TEMPORARY(call, q->pool, q->capacity);
  TWS_TEMPORARY(call, q->spare_pool, q->capacity);
  TWS_TEMPORARY(call, q->buckets, BUCKETS);
  TWS_TEMPORARY(call, q->alike, q->count);
  TWS_TEMPORARY(call, q->marks, q->count);
  memcpy(q->pool, graph->neighbours, (size_t)q->used * sizeof *q->pool);
  tws_fill_with(q->buckets, BUCKETS, NONE);
  tws_fill_with(q->alike, q->count, NONE);
  for (int32_t i = q->count - 1; i >= 0; i--) {
    const int32_t degree = tws_degree(graph, i);
    q->nodes[i] = (node){.list = graph->starts[i], .length = degree, .weight = 1, .size = degree};
    q->links[i] = (links){.next_member = NONE, .last_member = i};
    if (i < q->inner) enqueue(q, i, 0);
  }
  while (q->ordered < q->inner) {
    while (q->buckets[q->lowest] == NONE)
      q->lowest++;
    eliminate(q, q->buckets[q->lowest]);
  }
  return TWS_OK;
}

tws_status tws_minimum_degree(const tws_graph *graph, int32_t inner, tws_greedy_rule rule,
                              int32_t *order) {
  quotient q = {.count = graph->nodes, .inner = inner, .rule = rule};
  q.order = order;
  tws_call call;
  tws_call_begin(&call, NULL);
  return tws_call_end(&call, order_greedily(&call, graph, &q));
}
