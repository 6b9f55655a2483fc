// The rows of the corrections, and the blocks that they fall into.
#include "corrections.h"

static tws_status find_blocks(tws_call *call, const tws_csr *pattern, const tws_plane *plane,
                              int32_t **blocks) {
  const tws_csr *basis = &plane->basis.rows;
  TWS_TEMPORARY(call, *blocks, pattern->rows);
  tws_count_up(*blocks, pattern->rows);
  for (int32_t node = 0; node < pattern->rows; node++) {
    if (tws_is_apart(plane, node)) continue;
    TWS_FOR_ENTRIES (entry, pattern, node) {
      const int32_t other = pattern->indices[entry];
      if (other < node && !tws_is_apart(plane, other)) tws_join_sets(*blocks, node, other);
    }
  }
  for (int32_t row = 0; row < basis->rows; row++) {
    TWS_FOR_ENTRIES (entry, basis, row)
      tws_join_sets(*blocks, basis->indices[basis->starts[row]], basis->indices[entry]);
  }
  for (int32_t node = 0; node < pattern->rows; node++)
    (*blocks)[node] = tws_find_root(*blocks, node);
  return TWS_OK;
}

// `rows` has the rows of B in any order, on the nodes. Each lies in the block of its first node.
static tws_status plan_rows(tws_call *call, tws_call *scratch, const tws_analysis *analysis,
                            const int32_t *blocks, const tws_csr *rows, const int32_t *sources,
                            tws_correction_plan *plan) {
  if (rows->rows == 0) return TWS_OK;
  const int32_t nodes = analysis->nodes;
  int32_t *starts, *next, *row_at, *first_rows;
  TWS_TEMPORARY(scratch, starts, (int64_t)nodes + 1);
  TWS_TEMPORARY(scratch, next, nodes);
  TWS_TEMPORARY(scratch, row_at, rows->rows);
  for (int32_t row = 0; row < rows->rows; row++)
    starts[blocks[rows->indices[rows->starts[row]]] + 1]++;
  double square_entries = 0;
  for (int32_t block = 0; block < nodes; block++) {
    plan->width = (int32_t)tws_imax(plan->width, starts[block + 1]);
    square_entries += (double)starts[block + 1] * starts[block + 1];
    next[block] = starts[block];
    starts[block + 1] += starts[block];
  }
  for (int32_t row = 0; row < rows->rows; row++)
    row_at[next[blocks[rows->indices[rows->starts[row]]]]++] = row;
  TWS_TRY(tws_check_entry_count(square_entries));
  TWS_TRY(tws_csr_copy(call, rows, &plan->b));
  plan->square = (tws_csr){.rows = rows->rows, .columns = rows->rows};
  TWS_TEMPORARY(call, plan->square.starts, (int64_t)rows->rows + 1);
  TWS_TEMPORARY(call, plan->square.indices, (int64_t)square_entries);
  TWS_TEMPORARY(call, plan->sources, rows->rows);
  for (int32_t at = 0, entries = 0, squares = 0; at < rows->rows; at++) {
    const int32_t row = row_at[at], block = blocks[rows->indices[rows->starts[row]]];
    plan->sources[at] = sources ? sources[row] : row;
    TWS_FOR_ENTRIES (entry, rows, row) {
      plan->b.indices[entries] = analysis->positions[rows->indices[entry]];
      plan->b.values[entries++] = rows->values[entry];
    }
    for (int32_t column = starts[block]; column < starts[block + 1]; column++)
      plan->square.indices[squares++] = column;
    plan->b.starts[at + 1] = entries;
    plan->square.starts[at + 1] = squares;
  }
  TWS_TEMPORARY(call, first_rows, nodes);
  for (int32_t node = 0; node < nodes; node++)
    first_rows[analysis->positions[node]] = starts[blocks[node]];
  return tws_call_upload(call, first_rows, 4 * (int64_t)nodes, &plan->first_rows);
}

// Appends a row with a single 1 for each node that has one of the two roles.
static void pick_nodes(const tws_plane *plane, tws_node_role role, tws_node_role other,
                       tws_triplets *list, int32_t *sources) {
  for (int32_t node = 0; node < list->column_count; node++) {
    if (plane->roles[node] != role && plane->roles[node] != other) continue;
    sources[list->row_count] = node;
    tws_triplets_add(list, list->row_count++, node, 1);
  }
}

// Appends a row for each hub, with the hub and its neighbours.
static void list_spokes(const tws_csr *pattern, const tws_plane *plane, tws_triplets *list,
                        int32_t *sources) {
  for (int32_t hub = 0; hub < pattern->rows; hub++) {
    if (plane->roles[hub] != TWS_HUB_NODE) continue;
    TWS_FOR_ENTRIES (entry, pattern, hub) {
      const int32_t node = pattern->indices[entry];
      if (node == hub || !tws_is_apart(plane, node))
        tws_triplets_add(list, list->row_count, node, 0);
    }
    sources[list->row_count++] = hub;
  }
}

tws_status tws_plan_corrections(tws_call *call, tws_call *scratch, const tws_analysis *analysis,
                                const tws_plane *plane,
                                tws_correction_plan plans[TWS_CORRECTIONS]) {
  if (plane->is_plain) return TWS_OK;
  const tws_csr *pattern = &analysis->pattern.rows;
  int32_t *blocks, *sources;
  tws_triplets list;
  tws_csr rows;
  TWS_TRY(find_blocks(scratch, pattern, plane, &blocks));
  TWS_TRY(
      plan_rows(call, scratch, analysis, blocks, &plane->basis.rows, NULL, &plans[TWS_KRIGING]));

  TWS_TEMPORARY(scratch, sources, analysis->nodes);
  TWS_TRY(tws_triplets_make(scratch, 0, analysis->nodes,
                            plane->hub_count ? tws_nonzeros(pattern) : analysis->nodes, &list));
  pick_nodes(plane, TWS_PINNED_NODE, TWS_VAGUE_NODE, &list, sources);
  TWS_TRY(tws_csr_from_triplets(scratch, &list, &rows));
  TWS_TRY(plan_rows(call, scratch, analysis, blocks, &rows, sources, &plans[TWS_UNPINNING]));

  list.row_count = list.count = 0;
  list_spokes(pattern, plane, &list, sources);
  pick_nodes(plane, TWS_HUB_NODE, TWS_HUB_NODE, &list, sources);
  tws_fill_with(blocks, analysis->nodes, 0);
  TWS_TRY(tws_csr_from_triplets(scratch, &list, &rows));
  return plan_rows(call, scratch, analysis, blocks, &rows, sources, &plans[TWS_REJOINING]);
}
