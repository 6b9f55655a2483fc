#include "panels.h"

// A supernode is a run of columns in which only the last has its parent outside. Its rows are its
// own columns, and then the rows of its last column.
typedef struct {
  int32_t count;
  int32_t *starts;    // the first columns, and the end of the last supernode
  int32_t *of_column; // the supernode of each column
  int64_t *rows;      // where each supernode's rows start
} supernodes;

// Whether so many zeros are worth a wider supernode. Narrow ones waste the vectors' lanes.
static bool is_worth_merging(int64_t width, int64_t below, int64_t entries) {
  const int64_t stored = width * below + width * (width + 1) / 2, zeros = stored - entries;
  if (width <= 4) return true;
  if (width <= 8) return 2 * zeros < stored;
  if (width <= 16) return 4 * zeros < stored;
  return (width <= 48 ? 12 : 40) * zeros < stored;
}

// Goes down from the last column, and takes runs of columns that have the same rows (Ashcraft and
// Grimes, 1989).
static tws_status find_supernodes(tws_call *call, int32_t nodes, const tws_tree *tree,
                                  supernodes *found) {
  int32_t *starts;
  TWS_TEMPORARY(call, starts, (int64_t)nodes + 1);
  int32_t first = nodes;
  starts[first] = nodes;
  int64_t entries = 0;
  for (int32_t end = nodes, start; end > 0; end = start) {
    int64_t run_entries = tree->counts[end - 1];
    for (start = end - 1; start > 0 && tree->parents[start - 1] == start &&
                          tree->counts[start - 1] == tree->counts[start] + 1;
         start--)
      run_entries += tree->counts[start - 1];
    const int32_t parent = tree->parents[end - 1], top = first < nodes ? starts[first + 1] : 0;
    if (parent < 0 || parent >= top ||
        !is_worth_merging(top - start, tree->counts[top - 1] - 1, entries + run_entries)) {
      first--;
      entries = 0;
    }
    starts[first] = start;
    entries += run_entries;
  }
  *found = (supernodes){.count = nodes - first, .starts = starts + first};
  TWS_TEMPORARY(call, found->of_column, nodes);
  TWS_TEMPORARY(call, found->rows, (int64_t)found->count + 1);
  for (int32_t s = 0; s < found->count; s++) {
    const int32_t start = found->starts[s], end = found->starts[s + 1];
    tws_fill_with(found->of_column + start, end - start, s);
    found->rows[s + 1] = found->rows[s] + (end - start) + tree->counts[end - 1] - 1;
  }
  return TWS_OK;
}

// Row k of L reaches the supernodes on the paths from its entries in the matrix up to column k.
static tws_status list_rows(tws_call *call, const tws_csr *pattern, const int32_t *order,
                            const int32_t *positions, const tws_tree *tree, const supernodes *all,
                            tws_panels *found) {
  int64_t *next;
  found->row_count = all->rows[all->count];
  TWS_TEMPORARY(call, found->rows, found->row_count);
  TWS_TEMPORARY(call, next, all->count);
  for (int32_t s = 0; s < all->count; s++)
    next[s] = all->rows[s];
  for (int32_t k = 0; k < pattern->rows; k++) {
    found->rows[next[all->of_column[k]]++] = k;
    TWS_FOR_ENTRIES (entry, pattern, order[k]) {
      const int32_t column = positions[pattern->indices[entry]];
      if (column >= k) continue;
      for (int32_t s = all->of_column[column]; found->rows[next[s] - 1] != k;
           s = all->of_column[tree->parents[all->starts[s + 1] - 1]])
        found->rows[next[s]++] = k;
    }
  }
  return TWS_OK;
}

static tws_status slice(tws_call *call, const supernodes *all, int32_t widest, tws_panels *found,
                        int32_t *panel_of) {
  for (int32_t s = 0; s < all->count; s++)
    found->count += (int32_t)tws_pieces(all->starts[s + 1] - all->starts[s], widest);
  TWS_TEMPORARY(call, found->panels, (int64_t)found->count + 1);
  tws_panel *panel = found->panels;
  for (int32_t s = 0; s < all->count; s++) {
    for (int32_t column = all->starts[s]; column < all->starts[s + 1]; column += widest, panel++) {
      panel->column = column;
      panel->width = (int32_t)tws_imin(widest, all->starts[s + 1] - column);
      panel->rows = all->rows[s] + column - all->starts[s];
      panel->height = (int32_t)(all->rows[s + 1] - panel->rows);
      panel[1].values = panel->values + (int64_t)panel->width * panel->height;
      tws_fill_with(panel_of + column, panel->width, (int32_t)(panel - found->panels));
    }
  }
  return TWS_OK;
}

// The source's link that starts at its row `first`.
static tws_link link_from(const tws_panels *found, const int32_t *panel_of, int32_t source,
                          int32_t first) {
  const tws_panel *panel = found->panels + source;
  const int32_t *rows = found->rows + panel->rows;
  tws_link link = {.source = source, .target = panel_of[rows[first]], .first = first, .count = 1};
  while (first + link.count < panel->height && panel_of[rows[first + link.count]] == link.target)
    link.count++;
  return link;
}

// Whether the target is a later slice of the source's supernode. Their rows are then the same.
static bool shares_rows(const tws_panels *found, tws_link link) {
  return found->panels[link.source].rows + link.first == found->panels[link.target].rows;
}

static tws_status link_panels(tws_call *call, const int32_t *panel_of, tws_panels *found) {
  tws_panel *panels = found->panels;
  int64_t count = 0;
  for (int32_t source = 0; source < found->count; source++) {
    for (int32_t first = panels[source].width; first < panels[source].height; count++) {
      const tws_link link = link_from(found, panel_of, source, first);
      panels[link.target + 1].incoming++;
      first += link.count;
    }
    TWS_TRY(tws_check_entry_count((double)count));
    panels[source + 1].outgoing = (int32_t)count;
  }
  int32_t *next;
  TWS_TEMPORARY(call, next, found->count);
  for (int32_t target = 0; target < found->count; target++) {
    next[target] = panels[target].incoming;
    panels[target + 1].incoming += panels[target].incoming;
    found->place_count = tws_imax(found->place_count, panels[target].height);
  }
  TWS_TEMPORARY(call, found->links, count);
  TWS_TEMPORARY(call, found->outgoing, count);
  for (int32_t source = 0, at = 0; source < found->count; source++) {
    for (int32_t first = panels[source].width; first < panels[source].height; at++) {
      const tws_link link = link_from(found, panel_of, source, first);
      found->outgoing[at] = next[link.target]++;
      found->links[found->outgoing[at]] = link;
      first += link.count;
    }
  }
  return TWS_OK;
}

// Finds where each panel receives the rows of its sources, and the matrix's entries.
static tws_status place_rows(tws_call *call, const tws_csr *pattern, const int32_t *order,
                             const int32_t *positions, tws_panels *found) {
  tws_panel *panels = found->panels;
  const int32_t tallest = (int32_t)found->place_count;
  for (tws_link *link = found->links; link < found->links + panels[found->count].incoming; link++) {
    if (shares_rows(found, *link)) continue;
    link->places = found->place_count;
    found->place_count += panels[link->source].height - link->first;
  }
  int32_t *place_of;
  TWS_TEMPORARY(call, place_of, pattern->rows);
  TWS_TEMPORARY(call, found->places, found->place_count);
  TWS_TEMPORARY(call, found->entries, ((int64_t)tws_nonzeros(pattern) + pattern->rows) / 2);
  tws_count_up(found->places, tallest);
  for (tws_panel *panel = panels; panel < panels + found->count; panel++) {
    for (int32_t i = 0; i < panel->height; i++)
      place_of[found->rows[panel->rows + i]] = i;
    for (int32_t at = panel->incoming; at < panel[1].incoming; at++) {
      const tws_link link = found->links[at];
      const int32_t *rows = found->rows + panels[link.source].rows + link.first;
      for (int32_t i = 0; link.places && i < panels[link.source].height - link.first; i++)
        found->places[link.places + i] = place_of[rows[i]];
    }
    int32_t count = panel->entries;
    for (int32_t j = 0; j < panel->width; j++) {
      TWS_FOR_ENTRIES (entry, pattern, order[panel->column + j]) {
        const int32_t row = positions[pattern->indices[entry]];
        if (row < panel->column + j) continue;
        found->entries[count++] =
            (tws_entry_spot){entry, (uint32_t)place_of[row] * TWS_WIDEST_PANEL + (uint32_t)j};
      }
    }
    panel[1].entries = count;
  }
  return TWS_OK;
}

tws_status tws_find_panels(tws_call *call, const tws_csr *pattern, const int32_t *order,
                           const int32_t *positions, const tws_tree *tree, int32_t widest,
                           tws_panels *found) {
  *found = (tws_panels){0};
  supernodes all;
  TWS_TRY(find_supernodes(call, pattern->rows, tree, &all));
  TWS_TRY(list_rows(call, pattern, order, positions, tree, &all, found));
  int32_t *panel_of = all.of_column;
  TWS_TRY(slice(call, &all, widest, found, panel_of));
  TWS_TRY(link_panels(call, panel_of, found));
  return place_rows(call, pattern, order, positions, found);
}
