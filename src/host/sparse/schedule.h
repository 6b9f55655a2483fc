// Deals the panels out to tasks, and the tasks to levels. The tasks of a level need only the
// results of lower levels, so they run at once. No value depends on the schedule.
#ifndef TWS_HOST_SPARSE_SCHEDULE_H
#define TWS_HOST_SPARSE_SCHEDULE_H

#include "panels.h"

typedef struct {
  int32_t first, whole, below; // its first task; its tasks with diagonal blocks; and those without
  double cost;                 // of its part of a factorisation, in nanoseconds
  double entries;              // of its panels
} tws_level;

typedef struct {
  int32_t level_count, task_count, tile_count;
  tws_level *levels;
  int32_t *tasks; // the first tile of each task, and the end of the last
  tws_panel_tile *tiles;
} tws_schedule;

tws_status tws_schedule_panels(tws_call *call, const tws_panels *panels, tws_schedule *schedule);

#endif
