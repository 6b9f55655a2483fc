#include "components.h"

#include "host/ordering/graph.h"

static bool connects(const tws_csr *matrix, int32_t entry) {
  for (int64_t set = 0; set < matrix->sets; set++)
    if (tws_values_of(matrix, set)[entry] != 0) return true;
  return matrix->sets == 0;
}

tws_status tws_find_components(tws_call *call, const tws_csr *matrix, int32_t first, int32_t end,
                               tws_components *found) {
  int32_t *parents;
  *found = (tws_components){0};
  TWS_TEMPORARY(call, parents, matrix->rows);
  TWS_TEMPORARY(call, found->of_node, matrix->rows);
  TWS_TEMPORARY(call, found->sizes, matrix->rows);
  tws_count_up(parents, matrix->rows);
  tws_fill_with(found->of_node, matrix->rows, -1);
  for (int32_t node = first; node < end; node++) {
    TWS_FOR_ENTRIES (entry, matrix, node) {
      const int32_t other = matrix->indices[entry];
      if (other >= first && other < end && connects(matrix, entry))
        tws_join_sets(parents, node, other);
    }
  }
  for (int32_t node = first; node < end; node++) {
    const int32_t root = tws_find_root(parents, node);
    found->of_node[node] = root == node ? found->count++ : found->of_node[root];
    found->sizes[found->of_node[node]]++;
  }
  return TWS_OK;
}

tws_status tws_component_sums(tws_call *call, const tws_components *components, int32_t nodes,
                              tws_csr *sums) {
  int32_t *row_of, rows = 0;
  TWS_TEMPORARY(call, row_of, components->count);
  for (int32_t at = 0; at < components->count; at++)
    row_of[at] = components->sizes[at] > 1 ? rows++ : -1;
  tws_triplets list;
  TWS_TRY(tws_triplets_make(call, rows, nodes, nodes, &list));
  for (int32_t node = 0; node < nodes; node++) {
    const int32_t component = components->of_node[node];
    if (component >= 0 && row_of[component] >= 0)
      tws_triplets_add(&list, row_of[component], node, 1);
  }
  return tws_csr_from_triplets(call, &list, sums);
}
