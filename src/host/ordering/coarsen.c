// The multilevel search for a separator. A coarser graph joins pairs of nodes along heavy edges.
#include "host/core/split_mix.h"
#include "separator.h"

#define COARSEST 100
#define SEARCHES 4
#define TRIALS 4
#define TRIAL_SHARE 30
enum { UNMATCHED = -1, SHUFFLED_RUN = 256 };

typedef struct {
  tws_call *call;
  const tws_refiner *refiner;
  int32_t heaviest;    // no pair may weigh more
  int32_t trial_nodes; // the first graph this small is cut several times over
  uint64_t random;
} coarsening;

static int32_t best_partner(const coarsening *c, const tws_graph *graph, const int32_t *partners,
                            int32_t node) {
  const int32_t room = c->heaviest - tws_node_weight(graph, node);
  int32_t best = node;
  int64_t best_edge = 0, best_weight = 1;
  TWS_FOR_EDGES (edge, graph, node) {
    const int32_t other = graph->neighbours[edge];
    if (partners[other] != UNMATCHED) continue;
    if (!graph->weights) return other;
    // The edge's weight is set against the node's, which keeps the coarse nodes round and alike.
    const int64_t weight = graph->weights[other], heavy = graph->edge_weights[edge];
    if (weight > room || heavy * best_weight <= best_edge * weight) continue;
    best = other;
    best_edge = heavy;
    best_weight = weight;
  }
  return best;
}

// The nodes take turns in a random order within short runs, which stay in the cache.
static void match(coarsening *c, const tws_graph *graph, int32_t *partners) {
  tws_fill_with(partners, graph->nodes, UNMATCHED);
  for (int64_t first = 0; first < graph->nodes; first += SHUFFLED_RUN) {
    const uint64_t random = tws_split_mix(&c->random);
    for (uint64_t i = 0; i < SHUFFLED_RUN; i++) {
      const int64_t node = first + (int64_t)((i * (random >> 32 | 1) + random) % SHUFFLED_RUN);
      if (node >= graph->nodes || partners[node] != UNMATCHED) continue;
      partners[node] = best_partner(c, graph, partners, (int32_t)node);
      partners[partners[node]] = (int32_t)node;
    }
  }
}

// `images` receives each node's coarse node.
static tws_status coarsen(coarsening *c, const tws_graph *fine, int32_t *images,
                          tws_graph *coarse) {
  int32_t *partners, *places, count = 0, edges = 0;
  TWS_TEMPORARY(c->call, partners, fine->nodes);
  match(c, fine, partners);
  for (int32_t node = 0; node < fine->nodes; node++)
    if (node <= partners[node]) images[node] = images[partners[node]] = count++;
  coarse->nodes = count;
  TWS_TEMPORARY(c->call, places, count);
  TWS_TEMPORARY(c->call, coarse->starts, count + 1);
  TWS_TEMPORARY(c->call, coarse->weights, count);
  TWS_TEMPORARY(c->call, coarse->neighbours, fine->starts[fine->nodes]);
  TWS_TEMPORARY(c->call, coarse->edge_weights, fine->starts[fine->nodes]);
  tws_fill_with(places, count, -1);
  for (int32_t node = 0; node < fine->nodes; node++) {
    if (node > partners[node]) continue;
    const int32_t own = images[node], start = edges;
    for (int32_t member = node;; member = partners[node]) {
      coarse->weights[own] += tws_node_weight(fine, member);
      TWS_FOR_EDGES (edge, fine, member) {
        const int32_t other = images[fine->neighbours[edge]];
        if (other == own) continue;
        if (places[other] < start) coarse->neighbours[places[other] = edges++] = other;
        coarse->edge_weights[places[other]] += fine->edge_weights ? fine->edge_weights[edge] : 1;
      }
      if (member == partners[node]) break;
    }
    coarse->starts[own + 1] = edges;
  }
  return TWS_OK;
}

static tws_status cut_graph(coarsening *c, const tws_graph *graph, tws_cut *cut);

static tws_status cut_once(coarsening *c, const tws_graph *graph, tws_cut *cut) {
  if (graph->nodes <= COARSEST) return tws_cut_by_levels(c->call, c->refiner, graph, SEARCHES, cut);
  int32_t *images;
  tws_graph coarse;
  tws_cut coarse_cut;
  TWS_TEMPORARY(c->call, images, graph->nodes);
  TWS_TRY(coarsen(c, graph, images, &coarse));
  TWS_TEMPORARY(c->call, coarse_cut.sides, coarse.nodes);
  // A graph like a star has few pairs.
  TWS_TRY(coarse.nodes > graph->nodes - graph->nodes / 8
              ? tws_cut_by_levels(c->call, c->refiner, &coarse, SEARCHES, &coarse_cut)
              : cut_graph(c, &coarse, &coarse_cut));
  for (int32_t node = 0; node < graph->nodes; node++)
    cut->sides[node] = coarse_cut.sides[images[node]];
  memcpy(cut->weights, coarse_cut.weights, sizeof cut->weights);
  tws_refine_cut(c->refiner, graph, cut);
  return TWS_OK;
}

static tws_status cut_graph(coarsening *c, const tws_graph *graph, tws_cut *cut) {
  if (graph->nodes > c->trial_nodes) return cut_once(c, graph, cut);
  c->trial_nodes = 0;
  tws_cut trial;
  TWS_TEMPORARY(c->call, trial.sides, graph->nodes);
  TWS_TRY(cut_once(c, graph, cut));
  for (int32_t i = 1; i < TRIALS; i++) {
    TWS_TRY(cut_once(c, graph, &trial));
    tws_keep_better_cut(graph->nodes, &trial, cut);
  }
  return TWS_OK;
}

tws_status tws_cut_by_coarsening(tws_call *call, const tws_refiner *refiner, const tws_graph *graph,
                                 tws_cut *cut) {
  coarsening c = {call, refiner, 2 + 2 * (graph->nodes / COARSEST),
                  (int32_t)tws_imax(graph->nodes / TRIAL_SHARE, 2 * (int64_t)COARSEST), 0};
  return cut_graph(&c, graph, cut);
}
