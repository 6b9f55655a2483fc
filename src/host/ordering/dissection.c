// The graph is cut in rounds. A part is a run of places in the order, and each round splits all its
// parts side by side. A part has no neighbours but its own nodes and earlier separators, so no two
// threads touch the same node.
#include "dissection.h"

#include "minimum_degree.h"
#include "separator.h"
#include "system/threads.h"

#define LEAF 200
#define SEARCHES 3
enum {
  GRID_NODES = 10000, // a smaller part is never taken for a grid
  LOPSIDED = 20       // a cut is given up if a side has less than this share of the nodes
};

typedef struct {
  int32_t first, count;
  bool is_grid; // an enclosing part was best cut by levels, so coarsening is not tried again
  bool is_leaf;
} part;

typedef struct {
  const tws_graph *graph;
  int32_t *order, *positions;
  part *parts, *next_parts;
  tws_chunks chunks;
  _Atomic int64_t next_count, grid_nodes;
  _Atomic bool is_out_of_memory;
} dissection;

static void add_part(dissection *d, int32_t first, int32_t count, bool is_grid, bool is_leaf) {
  d->next_parts[d->next_count++] = (part){first, count, is_grid, is_leaf || count <= LEAF};
}

// Gives the part's nodes a new order, which lists their present places in the part.
static void rearrange(dissection *d, part own, int32_t *places) {
  int32_t *order = d->order + own.first;
  for (int32_t i = 0; i < own.count; i++)
    places[i] = order[places[i]];
  for (int32_t i = 0; i < own.count; i++)
    d->positions[order[i] = places[i]] = own.first + i;
}

static int64_t edges_of(const dissection *d, part own) {
  int64_t edges = 0;
  for (int32_t i = 0; i < own.count; i++)
    edges += tws_degree(d->graph, d->order[own.first + i]);
  return edges;
}

static tws_status extract(tws_call *call, const dissection *d, part own, tws_graph *graph) {
  *graph = (tws_graph){.nodes = own.count};
  TWS_TEMPORARY(call, graph->starts, own.count + 1);
  TWS_TEMPORARY(call, graph->neighbours, edges_of(d, own) + 1);
  for (int32_t i = 0, edges = 0; i < own.count; i++) {
    TWS_FOR_EDGES (edge, d->graph, d->order[own.first + i]) {
      const int32_t place = d->positions[d->graph->neighbours[edge]] - own.first;
      graph->neighbours[edges] = place;
      edges += (uint32_t)place < (uint32_t)own.count;
    }
    graph->starts[i + 1] = edges;
  }
  return TWS_OK;
}

// The part, followed by its halo: the separators' nodes that it touches.
static tws_status extract_with_halo(tws_call *call, const dissection *d, part own,
                                    tws_graph *graph) {
  const int64_t edges = edges_of(d, own);
  int32_t *known, *numbers, *filled, count = 0;
  *graph = (tws_graph){.nodes = own.count};
  TWS_TEMPORARY(call, graph->starts, own.count + edges + 1);
  TWS_TEMPORARY(call, graph->neighbours, 2 * edges);
  // A hash table gives each node of the halo its number.
  uint32_t mask = 1;
  while (mask < edges)
    mask = 2 * mask + 1;
  TWS_TEMPORARY(call, known, (int64_t)mask + 1);
  TWS_TEMPORARY(call, numbers, (int64_t)mask + 1);
  for (int32_t i = 0; i < own.count; i++) {
    TWS_FOR_EDGES (edge, d->graph, d->order[own.first + i]) {
      const int32_t node = d->graph->neighbours[edge];
      int32_t number = d->positions[node] - own.first;
      if ((uint32_t)number >= (uint32_t)own.count) {
        uint32_t slot = (uint32_t)((uint64_t)node * 0x9e3779b97f4a7c15 >> 32) & mask;
        while (numbers[slot] && known[slot] != node)
          slot = (slot + 1) & mask;
        known[slot] = node;
        if (!numbers[slot]) numbers[slot] = graph->nodes++;
        graph->starts[(number = numbers[slot]) + 1]++;
      }
      graph->neighbours[count++] = number;
    }
    graph->starts[i + 1] = count;
  }
  TWS_TEMPORARY(call, filled, graph->nodes);
  for (int32_t i = own.count; i < graph->nodes; i++)
    graph->starts[i + 1] += filled[i] = graph->starts[i];
  for (int32_t i = 0; i < own.count; i++)
    TWS_FOR_EDGES (edge, graph, i)
      if (graph->neighbours[edge] >= own.count)
        graph->neighbours[filled[graph->neighbours[edge]]++] = i;
  return TWS_OK;
}

static tws_status order_leaf(tws_call *call, dissection *d, part own) {
  tws_graph graph;
  int32_t *places;
  TWS_TEMPORARY(call, places, own.count);
  TWS_TRY(extract_with_halo(call, d, own, &graph));
  TWS_TRY(tws_minimum_degree(&graph, own.count, TWS_LEAST_FILL, places));
  rearrange(d, own, places);
  return TWS_OK;
}

// If the part is not connected, its components become parts. Small ones share a leaf.
static tws_status split_components(tws_call *call, dissection *d, part own, const tws_graph *graph,
                                   bool *is_connected) {
  int32_t *roots, *sizes, *places, components = own.count;
  TWS_TEMPORARY(call, roots, own.count);
  for (int32_t node = 0; node < own.count; node++) {
    int32_t root = roots[node] = node;
    TWS_FOR_EDGES (edge, graph, node) {
      if (graph->neighbours[edge] > node) continue;
      const int32_t other = tws_find_root(roots, graph->neighbours[edge]);
      components -= other != root;
      roots[other > root ? other : root] = other > root ? root : other;
      if (other < root) root = other;
    }
  }
  *is_connected = components == 1;
  if (*is_connected) return TWS_OK;
  TWS_TEMPORARY(call, sizes, own.count);
  TWS_TEMPORARY(call, places, own.count);
  for (int32_t node = 0; node < own.count; node++)
    sizes[tws_find_root(roots, node)]++;
  int32_t bundle = 0, end = 0;
  for (int32_t root = 0; root < own.count; root++) {
    const int32_t size = sizes[root];
    if (size > 0 && end > bundle && end + size - bundle > LEAF) {
      add_part(d, own.first + bundle, end - bundle, own.is_grid, false);
      bundle = end;
    }
    sizes[root] = end;
    end += size;
  }
  add_part(d, own.first + bundle, end - bundle, own.is_grid, false);
  for (int32_t node = 0; node < own.count; node++)
    places[sizes[tws_find_root(roots, node)]++] = node;
  rearrange(d, own, places);
  return TWS_OK;
}

static tws_status find_cut(tws_call *call, dissection *d, part *own, const tws_graph *graph,
                           tws_cut *cut) {
  tws_refiner refiner;
  tws_cut trial;
  TWS_TRY(tws_refiner_allocate(call, own->count, &refiner));
  TWS_TEMPORARY(call, cut->sides, own->count);
  TWS_TRY(tws_cut_by_levels(call, &refiner, graph, SEARCHES, cut));
  if (own->is_grid) return TWS_OK;
  TWS_TEMPORARY(call, trial.sides, own->count);
  TWS_TRY(tws_cut_by_coarsening(call, &refiner, graph, &trial));
  if (tws_keep_better_cut(own->count, &trial, cut) || own->count < GRID_NODES) return TWS_OK;
  // A thin graph has a small separator, and a graph that is no mesh has a large one.
  const int64_t size = cut->weights[TWS_SEPARATOR];
  own->is_grid = 16 * size * size >= own->count && 8 * size <= own->count;
  if (own->is_grid) d->grid_nodes += own->count;
  return TWS_OK;
}

static tws_status split(tws_call *call, dissection *d, part own) {
  tws_graph graph;
  tws_cut cut;
  bool is_connected;
  TWS_TRY(extract(call, d, own, &graph));
  TWS_TRY(split_components(call, d, own, &graph, &is_connected));
  if (!is_connected) return TWS_OK;
  TWS_TRY(find_cut(call, d, &own, &graph, &cut));
  const int32_t first = (int32_t)cut.weights[0], second = (int32_t)cut.weights[1];
  if (tws_imin(first, second) <= own.count / LOPSIDED) {
    add_part(d, own.first, own.count, own.is_grid, true);
    return TWS_OK;
  }
  int32_t *places = graph.starts, next[3] = {0, first, first + second};
  for (int32_t node = 0; node < own.count; node++)
    places[next[cut.sides[node]]++] = node;
  rearrange(d, own, places);
  add_part(d, own.first, first, own.is_grid, false);
  add_part(d, own.first + first, second, own.is_grid, false);
  return TWS_OK;
}

static void work_on_parts(int thread, void *user) {
  dissection *d = user;
  for (int64_t at, end; tws_take_chunk(&d->chunks, &at, &end);) {
    const part own = d->parts[at];
    tws_call call;
    tws_call_begin(&call, NULL);
    if (tws_call_end(&call, (own.is_leaf ? order_leaf : split)(&call, d, own)) != TWS_OK)
      d->is_out_of_memory = true;
  }
}

tws_status tws_dissect(tws_call *call, const tws_graph *graph, int32_t *order, bool *is_grid) {
  dissection d = {.graph = graph, .order = order};
  TWS_TEMPORARY(call, d.positions, graph->nodes);
  TWS_TEMPORARY(call, d.parts, graph->nodes);
  TWS_TEMPORARY(call, d.next_parts, graph->nodes);
  tws_count_up(order, graph->nodes);
  tws_count_up(d.positions, graph->nodes);
  if (graph->nodes > 0) add_part(&d, 0, graph->nodes, false, false);
  while (d.next_count > 0) {
    part *finished = d.parts;
    d.parts = d.next_parts;
    d.next_parts = finished;
    d.chunks.next = 0;
    d.chunks.end = d.next_count;
    d.chunks.size = 1;
    d.next_count = 0;
    tws_in_parallel((int)tws_imin(tws_host_threads(call), d.chunks.end), work_on_parts, &d);
    if (d.is_out_of_memory)
      return TWS_FAIL(TWS_ERROR_MEMORY, "too little memory to order %d nodes", (int)graph->nodes);
    TWS_TRY(tws_call_poll(call));
  }
  *is_grid = d.grid_nodes >= graph->nodes - graph->nodes / 8;
  return TWS_OK;
}
