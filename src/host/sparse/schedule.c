#include "schedule.h"

#include <math.h>

// Costs are in nanoseconds on a CPU.
#define SMALLEST_GRAIN 3e4
#define LARGEST_GRAIN 2e7
#define WORTH_SPLITTING 1e5

enum { TASKS_PER_UNIT = 16, NONE = -1, SEVERAL = -2 };

typedef struct {
  double cost, subtree_cost;
  int32_t parent;
  int32_t task;
  // The highest level among the panel's children, and the task that holds all those children.
  int32_t child_level, child_task;
} panel_plan;

typedef struct {
  double cost;
  int32_t level;
  int32_t tile_rows; // of a split panel, which has a task to itself; otherwise 0
  int32_t number;    // in the schedule
} task_plan;

typedef struct {
  const tws_panels *all;
  panel_plan *panels;
  task_plan *tasks;
  int32_t task_count, units;
  double grain;
} plan;

static double cost_of(const tws_panels *all, const tws_panel *panel) {
  double products = (double)panel->height * panel->width * (panel->width / 2.0 + 8);
  for (int32_t at = panel->incoming; at < panel[1].incoming; at++) {
    const tws_link link = all->links[at];
    const tws_panel *source = all->panels + link.source;
    products +=
        200 + (double)(source->height - link.first) * (link.count + 4) * (source->width + 4);
  }
  return 50 + products / 16;
}

static void weigh_panels(plan *p) {
  const tws_panels *all = p->all;
  double total = 0;
  for (int32_t at = 0; at < all->count; at++) {
    const tws_panel *panel = all->panels + at;
    panel_plan *own = p->panels + at;
    own->cost = cost_of(all, panel);
    own->subtree_cost += own->cost;
    own->child_level = own->child_task = NONE;
    own->parent =
        panel->height > panel->width ? all->links[all->outgoing[panel->outgoing]].target : NONE;
    if (own->parent != NONE) p->panels[own->parent].subtree_cost += own->subtree_cost;
    total += own->cost;
  }
  p->grain = fmin(fmax(total / (TASKS_PER_UNIT * p->units), SMALLEST_GRAIN), LARGEST_GRAIN);
}

static bool is_low(const plan *p, int32_t panel) {
  return panel != NONE && p->panels[panel].subtree_cost <= p->grain;
}

// Small subtrees make up level 0. A task takes as many of them as its grain allows.
static void gather_subtrees(plan *p) {
  for (int32_t at = p->all->count - 1; at >= 0; at--) {
    panel_plan *own = p->panels + at;
    if (!is_low(p, at)) continue;
    if (is_low(p, own->parent)) {
      own->task = p->panels[own->parent].task;
      continue;
    }
    if (p->task_count == 0 || p->tasks[p->task_count - 1].cost + own->subtree_cost > p->grain)
      p->task_count++;
    own->task = p->task_count - 1;
    p->tasks[own->task].cost += own->subtree_cost;
  }
}

// The height of the tiles that share a large panel among the units, or 0 if it stays whole.
static int32_t split_rows(const plan *p, int32_t at) {
  enum { ROWS_IN_STEP = 24 };
  const int32_t below = p->all->panels[at].height - p->all->panels[at].width;
  if (p->units == 1 || p->panels[at].cost < WORTH_SPLITTING || below < 2 * ROWS_IN_STEP) return 0;
  const int64_t tiles = tws_imax(3 * (int64_t)p->units, tws_pieces(below, TWS_TILE_ROWS));
  return (int32_t)tws_imin(ROWS_IN_STEP * tws_pieces(below, tiles * ROWS_IN_STEP), TWS_TILE_ROWS);
}

// A higher panel joins the task of its latest children if it can, so that a chain needs few levels.
static void stack_levels(plan *p) {
  for (int32_t at = 0; at < p->all->count; at++) {
    panel_plan *own = p->panels + at;
    if (!is_low(p, at)) {
      const int32_t tile_rows = split_rows(p, at);
      own->task = own->child_task;
      if (tile_rows || own->task < 0 || p->tasks[own->task].tile_rows ||
          p->tasks[own->task].cost > LARGEST_GRAIN) {
        own->task = p->task_count++;
        p->tasks[own->task] = (task_plan){.level = own->child_level + 1, .tile_rows = tile_rows};
      }
      p->tasks[own->task].cost += own->cost;
    }
    if (own->parent == NONE) continue;
    panel_plan *parent = p->panels + own->parent;
    const int32_t level = p->tasks[own->task].level;
    if (level < parent->child_level) continue;
    parent->child_task =
        level > parent->child_level || parent->child_task == own->task ? own->task : SEVERAL;
    parent->child_level = level;
  }
}

static int32_t tiles_below(const plan *p, int32_t at) {
  const int32_t rows = p->tasks[p->panels[at].task].tile_rows;
  return rows ? (int32_t)tws_pieces(p->all->panels[at].height - p->all->panels[at].width, rows) : 0;
}

static tws_status number_tasks(tws_call *call, plan *p, tws_schedule *schedule) {
  for (int32_t task = 0; task < p->task_count; task++)
    schedule->level_count = (int32_t)tws_imax(schedule->level_count, p->tasks[task].level + 1);
  TWS_TEMPORARY(call, schedule->levels, schedule->level_count);
  for (task_plan *task = p->tasks; task < p->tasks + p->task_count; task++) {
    task->number = schedule->levels[task->level].whole++;
    schedule->levels[task->level].cost += task->cost;
  }
  for (int32_t at = 0; at < p->all->count; at++) {
    tws_level *level = schedule->levels + p->tasks[p->panels[at].task].level;
    level->below += tiles_below(p, at);
    level->entries += (double)p->all->panels[at].height * p->all->panels[at].width;
  }
  for (tws_level *level = schedule->levels; level < schedule->levels + schedule->level_count;
       level++) {
    level->first = schedule->task_count;
    schedule->task_count += level->whole + level->below;
  }
  for (task_plan *task = p->tasks; task < p->tasks + p->task_count; task++)
    task->number += schedule->levels[task->level].first;
  return TWS_OK;
}

// Goes through all tiles. `next[task]` is the place of the task's next tile. Without `tiles` they
// are only counted.
static void deal_tiles(const plan *p, const tws_schedule *schedule, int32_t *below_dealt,
                       int32_t *next, tws_panel_tile *tiles) {
  tws_fill_with(below_dealt, schedule->level_count, 0);
  for (int32_t at = 0; at < p->all->count; at++) {
    const tws_panel *panel = p->all->panels + at;
    const task_plan *task = p->tasks + p->panels[at].task;
    const tws_level *level = schedule->levels + task->level;
    for (int32_t first = 0, end; first < panel->height; first = end) {
      const int32_t rows = !task->tile_rows ? TWS_TILE_ROWS
                           : first          ? task->tile_rows
                                            : panel->width;
      end = (int32_t)tws_imin(first + rows, panel->height);
      const int32_t owner = task->tile_rows && first
                                ? level->first + level->whole + below_dealt[task->level]++
                                : task->number;
      if (tiles) tiles[next[owner]] = (tws_panel_tile){at, first, end};
      next[owner]++;
    }
  }
}

tws_status tws_schedule_panels(tws_call *call, const tws_panels *panels, tws_schedule *schedule) {
  *schedule = (tws_schedule){0};
  plan p = {.all = panels, .units = (int32_t)tws_imax(call->backend->info.units, 1)};
  TWS_TEMPORARY(call, p.panels, panels->count);
  TWS_TEMPORARY(call, p.tasks, panels->count);
  weigh_panels(&p);
  gather_subtrees(&p);
  stack_levels(&p);
  TWS_TRY(number_tasks(call, &p, schedule));
  int32_t *below_dealt;
  TWS_TEMPORARY(call, below_dealt, schedule->level_count);
  TWS_TEMPORARY(call, schedule->tasks, (int64_t)schedule->task_count + 2);
  deal_tiles(&p, schedule, below_dealt, schedule->tasks + 2, NULL);
  for (int32_t task = 0; task < schedule->task_count; task++)
    schedule->tasks[task + 2] += schedule->tasks[task + 1];
  schedule->tile_count = schedule->tasks[schedule->task_count + 1];
  TWS_TEMPORARY(call, schedule->tiles, schedule->tile_count);
  deal_tiles(&p, schedule, below_dealt, schedule->tasks + 1, schedule->tiles);
  return TWS_OK;
}
