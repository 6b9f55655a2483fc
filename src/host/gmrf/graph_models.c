#include "graph_models.h"

#include "components.h"
#include "host/sparse/symmetric.h"

#include <math.h>

enum { TERMS = 3 };

static double weight_of(const tws_csr *graph, int32_t from, int32_t to) {
  const int32_t entry = tws_find_entry(graph, from, to);
  return entry < 0 ? 0 : graph->values[entry];
}

static double degree_of(const tws_csr *graph, int32_t node) {
  double sum = 0;
  TWS_FOR_ENTRIES (entry, graph, node)
    sum += graph->values[entry];
  return sum;
}

static tws_status check_weights(const tws_csr *graph, const tws_names *names) {
  TWS_REQUIRE(graph->rows == graph->columns && graph->rows > 0,
              "the graph's matrix must be square and have a node, not be %d x %d", (int)graph->rows,
              (int)graph->columns);
  TWS_REQUIRE(graph->sets == 1, "a model has one graph, not %lld", (long long)graph->sets);
  for (int32_t node = 0; node < graph->rows; node++) {
    TWS_FOR_ENTRIES (entry, graph, node) {
      const int32_t other = graph->indices[entry];
      const double weight = graph->values[entry];
      TWS_REQUIRE(isfinite(weight), "the weight between nodes %s and %s is %s",
                  TWS_NODE(names, node), TWS_NODE(names, other),
                  isnan(weight) ? "NaN or missing" : "infinite");
      TWS_REQUIRE(weight >= 0,
                  "the weight between nodes %s and %s is %g, and a graph has no negative "
                  "weights; if this matrix is a precision, give it as one",
                  TWS_NODE(names, node), TWS_NODE(names, other), weight);
    }
  }
  for (int32_t node = 0; node < graph->rows; node++)
    TWS_REQUIRE(weight_of(graph, node, node) == 0,
                "node %s is its own neighbour; a graph's diagonal must be 0",
                TWS_NODE(names, node));
  return TWS_OK;
}

static tws_status check_both_ways(const tws_csr *graph, const tws_names *names) {
  for (int32_t node = 0; node < graph->rows; node++) {
    TWS_FOR_ENTRIES (entry, graph, node) {
      const int32_t other = graph->indices[entry];
      if (graph->values[entry] == 0 || weight_of(graph, other, node) != 0) continue;
      return TWS_REFUSE(TWS_ERROR_ARGUMENT, NOT_SYMMETRIC,
                        TWS_TEXT("node %s has %s as a neighbour, but %s does not have %s",
                                 TWS_NODE(names, node), TWS_NODE(names, other),
                                 TWS_NODE(names, other), TWS_NODE(names, node)),
                        "a graph of nearest neighbours is often so; list each pair both ways, or "
                        "use the model sar",
                        {"row", node}, {"column", other});
    }
  }
  for (int32_t node = 0; node < graph->rows; node++) {
    TWS_FOR_ENTRIES (entry, graph, node) {
      const int32_t other = graph->indices[entry];
      const double own = graph->values[entry], image = weight_of(graph, other, node);
      if (fabs(own - image) <= 1e-12 * own) continue;
      return TWS_REFUSE(TWS_ERROR_ARGUMENT, NOT_SYMMETRIC,
                        TWS_TEXT("the weights are not symmetric: that from node %s to %s is %.12g, "
                                 "but that back is %.12g",
                                 TWS_NODE(names, node), TWS_NODE(names, other), own, image),
                        fabs(degree_of(graph, node) - 1) < 1e-5
                            ? "the rows have been scaled to sum to 1; give weights of 0 and 1, "
                              "such as spdep's style \"B\""
                            : "only the model sar takes such weights",
                        {"row", node}, {"column", other});
    }
  }
  return TWS_OK;
}

// The graph without its zeros. Its weights are made symmetric in every bit, or for SAR are scaled
// so that each row sums to 1.
static tws_status clean_graph(tws_call *call, const tws_csr *graph, bool is_sar, tws_csr *clean) {
  tws_triplets list;
  TWS_TRY(tws_triplets_make(call, graph->rows, graph->rows, tws_nonzeros(graph), &list));
  for (int32_t node = 0; node < graph->rows; node++) {
    const double degree = degree_of(graph, node);
    TWS_FOR_ENTRIES (entry, graph, node) {
      const int32_t other = graph->indices[entry];
      const double own = graph->values[entry];
      if (own == 0) continue;
      tws_triplets_add(&list, node, other,
                       is_sar ? own / degree : own / 2 + weight_of(graph, other, node) / 2);
    }
  }
  return tws_csr_from_triplets(call, &list, clean);
}

// Terms of zeros, on the least symmetric pattern that holds both matrices.
static tws_status new_terms(tws_call *call, const tws_csr *matrix, const tws_csr *more,
                            tws_symmetric *pattern, tws_csr *terms) {
  TWS_TRY(tws_symmetric_pattern(call, matrix, more, pattern));
  *terms = pattern->rows;
  return tws_csr_new_values(call, terms, TERMS);
}

static tws_status sar_terms(tws_call *call, const tws_csr *v, const tws_names *names,
                            tws_csr *terms) {
  tws_csr transpose, square;
  tws_symmetric pattern;
  TWS_TRY(tws_csr_transpose(call, v, &transpose));
  TWS_TRY(tws_csr_product(call, &transpose, NULL, v, &square));
  TWS_TRY(new_terms(call, v, &square, &pattern, terms));
  for (int32_t node = 0; node < v->rows; node++)
    terms->values[pattern.diagonal[node]] = 1;
  TWS_TRY(tws_symmetric_add(&pattern, v, 0, -1, names, tws_values_of(terms, 1)));
  TWS_TRY(tws_symmetric_add(&pattern, &transpose, 0, -1, names, tws_values_of(terms, 1)));
  return tws_symmetric_add(&pattern, &square, 0, 1, names, tws_values_of(terms, 2));
}

tws_status tws_graph_terms(tws_call *call, tws_gmrf_model model, const tws_csr *graph,
                           const tws_names *names, tws_csr *terms, tws_csr *null_space) {
  TWS_TRY(check_weights(graph, names));
  if (model != TWS_GMRF_SAR) TWS_TRY(check_both_ways(graph, names));
  tws_csr w;
  TWS_TRY(clean_graph(call, graph, model == TWS_GMRF_SAR, &w));
  if (model == TWS_GMRF_SAR) return sar_terms(call, &w, names, terms);
  tws_symmetric pattern;
  TWS_TRY(new_terms(call, &w, NULL, &pattern, terms));
  double *constant = terms->values, *slope = tws_values_of(terms, 1);
  TWS_TRY(
      tws_symmetric_add(&pattern, &w, 0, -1, names, model == TWS_GMRF_BESAG ? constant : slope));
  for (int32_t node = 0; node < w.rows; node++) {
    const double degree = degree_of(&w, node);
    constant[pattern.diagonal[node]] = model == TWS_GMRF_LEROUX || degree == 0 ? 1 : degree;
    if (model == TWS_GMRF_LEROUX) slope[pattern.diagonal[node]] = degree - 1;
  }
  if (model != TWS_GMRF_BESAG) return TWS_OK;
  tws_components components;
  TWS_TRY(tws_find_components(call, &w, 0, w.rows, &components));
  return tws_component_sums(call, &components, w.rows, null_space);
}

// A row for each innovation of a random walk: the differences of the given order.
static tws_status differences(tws_call *call, int32_t order, int32_t nodes, tws_csr *rows) {
  static const double weights[2][3] = {{-1, 1}, {1, -2, 1}};
  tws_triplets list;
  TWS_TRY(tws_triplets_make(call, nodes - order, nodes, 3.0 * nodes, &list));
  for (int32_t row = 0; row < nodes - order; row++)
    for (int32_t k = 0; k <= order; k++)
      tws_triplets_add(&list, row, row + k, weights[order - 1][k]);
  return tws_csr_from_triplets(call, &list, rows);
}

// The constants, and for the second order the straight lines.
static tws_status polynomials(tws_call *call, int32_t order, int32_t nodes, tws_csr *rows) {
  tws_triplets list;
  TWS_TRY(tws_triplets_make(call, order, nodes, (double)order * nodes, &list));
  for (int32_t row = 0; row < order; row++)
    for (int32_t node = 0; node < nodes; node++)
      tws_triplets_add(&list, row, node, row == 0 ? 1 : node - (nodes - 1) / 2.0);
  return tws_csr_from_triplets(call, &list, rows);
}

tws_status tws_chain_terms(tws_call *call, tws_gmrf_model model, int32_t nodes, tws_csr *terms,
                           tws_csr *null_space) {
  const int32_t order = model == TWS_GMRF_RW2 ? 2 : 1;
  TWS_REQUIRE(model == TWS_GMRF_AR1 || nodes > order, "rw%d needs at least %d nodes, not %d",
              (int)order, (int)order + 1, (int)nodes);
  tws_csr steps, transpose, walk;
  tws_symmetric pattern;
  TWS_TRY(differences(call, order, nodes, &steps));
  TWS_TRY(tws_csr_transpose(call, &steps, &transpose));
  TWS_TRY(tws_csr_product(call, &transpose, NULL, &steps, &walk));
  TWS_TRY(new_terms(call, &walk, NULL, &pattern, terms));
  const tws_names names = {.count = nodes};
  TWS_TRY(tws_symmetric_add(&pattern, &walk, 0, 1, &names,
                            tws_values_of(terms, model == TWS_GMRF_AR1)));
  if (model != TWS_GMRF_AR1) return polynomials(call, order, nodes, null_space);
  // AR(1) has -rho between neighbours. Its diagonal has 1 + rho^2, less rho^2 for each missing
  // neighbour.
  for (int32_t node = 0; node < nodes; node++) {
    double *diagonal = terms->values + pattern.diagonal[node];
    const int64_t step = tws_nonzeros(terms);
    diagonal[2 * step] = diagonal[step] - 1;
    diagonal[step] = 0;
    diagonal[0] = 1;
  }
  return TWS_OK;
}
