#include "export.h"

// The pattern of L'. Row k of L has the columns on the paths from its entries in the matrix up to
// column k.
static tws_status upper_pattern(tws_call *call, const tws_analysis *analysis, tws_csr *upper) {
  const tws_csr *rows = &analysis->pattern.rows;
  const tws_graph graph = tws_graph_of(rows);
  tws_tree tree;
  int32_t *next;
  TWS_TRY(tws_check_entry_count((double)analysis->entries));
  TWS_TRY(tws_elimination_tree(call, &graph, analysis->order, &tree));
  *upper = (tws_csr){.rows = analysis->nodes, .columns = analysis->nodes};
  TWS_TEMPORARY(call, upper->starts, (int64_t)analysis->nodes + 1);
  TWS_TEMPORARY(call, upper->indices, analysis->entries);
  TWS_TEMPORARY(call, next, analysis->nodes);
  for (int32_t k = 0; k < analysis->nodes; k++) {
    upper->starts[k + 1] = upper->starts[k] + tree.counts[k];
    upper->indices[upper->starts[k]] = k;
    next[k] = upper->starts[k] + 1;
    TWS_FOR_ENTRIES (entry, rows, analysis->order[k]) {
      for (int32_t column = analysis->positions[rows->indices[entry]];
           column < k && upper->indices[next[column] - 1] != k; column = tree.parents[column])
        upper->indices[next[column]++] = k;
    }
  }
  return TWS_OK;
}

static void gather_columns(const tws_analysis *analysis, const double *stored, const tws_csr *upper,
                           double *values) {
  const tws_panel *panels = TWS_HOST_LIST(analysis, tws_panel, panels);
  for (const tws_panel *panel = panels; panel < panels + analysis->panel_count; panel++) {
    const int32_t *rows = TWS_HOST_LIST(analysis, int32_t, rows) + panel->rows;
    for (int32_t j = 0; j < panel->width; j++) {
      int64_t i = j;
      TWS_FOR_ENTRIES (entry, upper, panel->column + j) {
        while (rows[i] < upper->indices[entry])
          i++;
        values[entry] = stored[panel->values + i * panel->width + j];
      }
    }
  }
}

tws_status tws_export_lower(tws_call *call, tws_call *scratch, const tws_supernodal *factor,
                            tws_csr *lower) {
  const tws_analysis *analysis = factor->analysis;
  const tws_view l = tws_dense_view(factor->l, TWS_F64, factor->sets, 1, analysis->stored);
  tws_csr upper;
  double *stored;
  TWS_TRY(upper_pattern(scratch, analysis, &upper));
  TWS_TRY(tws_csr_new_values(scratch, &upper, factor->sets));
  TWS_TEMPORARY(scratch, stored, analysis->stored);
  for (int64_t set = 0; set < factor->sets; set++) {
    TWS_TRY(tws_view_read(scratch, tws_matrices(l, set, 1), stored));
    gather_columns(analysis, stored, &upper, tws_values_of(&upper, set));
  }
  return tws_csr_transpose(call, &upper, lower);
}

static void gather_entries(const tws_analysis *analysis, const double *stored, double *values) {
  const tws_panel *panels = TWS_HOST_LIST(analysis, tws_panel, panels);
  for (const tws_panel *panel = panels; panel < panels + analysis->panel_count; panel++) {
    for (int32_t at = panel->entries; at < panel[1].entries; at++) {
      const tws_entry_spot entry = TWS_HOST_LIST(analysis, tws_entry_spot, entries)[at];
      const int64_t row = entry.spot / TWS_WIDEST_PANEL, column = entry.spot % TWS_WIDEST_PANEL;
      values[entry.value] = values[analysis->pattern.mirror[entry.value]] =
          stored[panel->values + row * panel->width + column];
    }
  }
}

tws_status tws_export_inverse(tws_call *call, tws_call *scratch, const tws_supernodal *factor,
                              tws_csr *inverse) {
  const tws_analysis *analysis = factor->analysis;
  tws_view selected, diagonal;
  double *stored;
  TWS_TRY(tws_supernodal_invert(scratch, factor, &selected, &diagonal));
  TWS_TRY(tws_csr_copy(call, &analysis->pattern.rows, inverse));
  TWS_TRY(tws_csr_new_values(call, inverse, factor->sets));
  TWS_TEMPORARY(scratch, stored, analysis->stored);
  for (int64_t set = 0; set < factor->sets; set++) {
    TWS_TRY(tws_view_read(scratch, tws_block(selected, set, 0, 1, analysis->stored), stored));
    gather_entries(analysis, stored, tws_values_of(inverse, set));
  }
  return TWS_OK;
}
