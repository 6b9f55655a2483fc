#include "analysis.h"

#include "host/ordering/ordering.h"

#include <math.h>
#include <string.h>

enum { WIDEST_IN_A_GROUP = 32 };

tws_status tws_check_room(const tws_call *call, const char *what, double values, double others) {
  const tws_device_info *device = &call->backend->info;
  const double room = fmin((double)device->largest_buffer, (double)device->memory - 8 * others);
  if (8 * values <= room) return TWS_OK;
  return TWS_REFUSE(TWS_ERROR_MEMORY, FACTOR_TOO_LARGE,
                    TWS_TEXT("%s would have %.3g entries and take %.3g GB; %s has room for %.3g GB",
                             what, values, 8e-9 * values, device->backend, 1e-9 * fmax(room, 0)),
                    "use fewer nodes, or fewer sets at a time", {"bytes", 8 * values},
                    {"room", room});
}

static tws_status take_order(const int32_t *order, tws_analysis *analysis) {
  tws_fill_with(analysis->positions, analysis->nodes, -1);
  for (int32_t at = 0; at < analysis->nodes; at++) {
    TWS_REQUIRE(order[at] >= 0 && order[at] < analysis->nodes && analysis->positions[order[at]] < 0,
                "`order` must list each of the %d nodes once, but its entry %d of %d does not",
                (int)analysis->nodes, (int)at + 1, (int)analysis->nodes);
    analysis->positions[order[at]] = at;
    analysis->order[at] = order[at];
  }
  return TWS_OK;
}

static tws_status pack_lists(tws_call *call, const tws_panels *all, const tws_schedule *schedule,
                             tws_analysis *analysis) {
  const tws_panel *end = all->panels + all->count;
  tws_lists *at = &analysis->offsets;
  const struct {
    int64_t *offset;
    const void *list;
    int64_t bytes;
  } parts[] = {
      {&at->panels, all->panels, (all->count + 1) * (int64_t)sizeof(tws_panel)},
      {&at->links, all->links, end->incoming * (int64_t)sizeof(tws_link)},
      {&at->outgoing, all->outgoing, 4 * (int64_t)end->outgoing},
      {&at->rows, all->rows, 4 * all->row_count},
      {&at->places, all->places, 4 * (all->place_count)},
      {&at->entries, all->entries, end->entries * (int64_t)sizeof(tws_entry_spot)},
      {&at->tiles, schedule->tiles, schedule->tile_count * (int64_t)sizeof(tws_panel_tile)},
      {&at->tasks, schedule->tasks, 4 * ((int64_t)schedule->task_count + 1)}};
  int64_t bytes = 0;
  for (int64_t i = 0; i < TWS_LENGTH(parts); i++) {
    *parts[i].offset = bytes;
    bytes += 64 * (tws_pieces(parts[i].bytes, 64) + 1);
  }
  TWS_TEMPORARY(call, analysis->lists, bytes);
  for (int64_t i = 0; i < TWS_LENGTH(parts); i++)
    memcpy(analysis->lists + *parts[i].offset, parts[i].list, (size_t)parts[i].bytes);
  analysis->stored = end->values + TWS_OVERRUN;
  analysis->panel_count = all->count;
  analysis->level_count = schedule->level_count;
  TWS_TEMPORARY(call, analysis->levels, schedule->level_count);
  memcpy(analysis->levels, schedule->levels, (size_t)schedule->level_count * sizeof(tws_level));
  return tws_call_upload(call, analysis->lists, bytes, &analysis->device_lists);
}

static tws_status lay_out(tws_call *call, tws_call *scratch, int64_t sets, tws_analysis *analysis) {
  const tws_csr *rows = &analysis->pattern.rows;
  const tws_graph graph = tws_graph_of(rows);
  tws_tree tree;
  TWS_TRY(tws_elimination_tree(scratch, &graph, analysis->order, &tree));
  analysis->entries = tree.entries;
  TWS_TRY(tws_check_room(call, "the Cholesky factor", (double)sets * (double)tree.entries, 0));
  tws_panels panels;
  tws_schedule schedule;
  TWS_TRY(tws_find_panels(scratch, rows, analysis->order, analysis->positions, &tree,
                          call->backend->group_side ? WIDEST_IN_A_GROUP : TWS_WIDEST_PANEL,
                          &panels));
  TWS_TRY(tws_schedule_panels(scratch, &panels, &schedule));
  return pack_lists(call, &panels, &schedule, analysis);
}

tws_status tws_analyse(tws_call *call, const tws_symmetric *pattern, const int32_t *order,
                       int64_t sets, tws_analysis *analysis) {
  *analysis = (tws_analysis){.pattern = *pattern, .nodes = pattern->rows.rows};
  TWS_TEMPORARY(call, analysis->order, analysis->nodes);
  TWS_TEMPORARY(call, analysis->positions, analysis->nodes);
  tws_call scratch;
  if (!order) {
    const tws_graph graph = tws_graph_of(&pattern->rows);
    tws_call_nest(call, &scratch);
    TWS_TRY(tws_call_end(&scratch, tws_order_graph(&scratch, &graph, analysis->order)));
  }
  TWS_TRY(take_order(order ? order : analysis->order, analysis));
  TWS_TRY(tws_call_upload(call, analysis->positions, 4 * (int64_t)analysis->nodes,
                          &analysis->device_positions));
  tws_call_nest(call, &scratch);
  return tws_call_end(&scratch, lay_out(call, &scratch, sets, analysis));
}
