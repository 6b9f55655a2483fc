// How a sparse Cholesky factor L lies in memory, and how its work is dealt out.
//
// A panel is a run of columns that share their rows: a supernode, or a slice of a wide one. Its
// values are a dense row-major block, whose first rows are the panel's own columns. A panel may
// hold zeros that are not in L's pattern. They change no sum, so no result depends on the panels.
#ifndef TWS_KERNELS_SPARSE_STRUCTURE_H
#define TWS_KERNELS_SPARSE_STRUCTURE_H

#include "../core/strides.h"

enum {
  TWS_WIDEST_PANEL = 96,
  TWS_TILE_ROWS = 384, // a CPU holds so many rows of a panel in its scratch memory
  TWS_OVERRUN = 16     // a vector may be loaded from the last value of an array
};

// The lists of a panel end where those of the next panel start.
typedef struct {
  int64_t values; // where its block starts
  int64_t rows;   // where the numbers of its rows start
  int32_t column, width, height;
  int32_t incoming; // its first link as a target; the sources rise
  int32_t outgoing; // its first link as a source; the targets rise
  int32_t entries;  // its first entry of the matrix
} tws_panel;

// The source has `count` rows, from its row `first`, that are columns of the target. These and all
// its later rows are rows of the target too, and `places` says which.
typedef struct {
  int64_t places;
  int32_t source, target, first, count;
} tws_link;

typedef struct {
  int32_t value; // its place among the matrix's values
  uint32_t spot; // row * TWS_WIDEST_PANEL + column, within the panel
} tws_entry_spot;

// A tile is a run of a panel's rows. A task is a list of tiles that one work item takes in turn.
typedef struct {
  int32_t panel, first, end;
} tws_panel_tile;

// Buffer 0 of each kernel holds all the lists, at these offsets in bytes.
typedef struct {
  int64_t panels, links, outgoing, rows, places, entries, tiles, tasks;
} tws_lists;

typedef struct {
  tws_lists lists;
  int64_t first_task, tasks;       // a work item takes one task of one set
  int64_t nodes, stored, nonzeros; // what a set has of pivots, of L's values and of the matrix's
  int64_t finishes;                // whether this is the second launch of a factorisation's level
} tws_task_arguments;

typedef struct {
  TWS_GLOBAL const tws_panel *panels;
  TWS_GLOBAL const tws_link *links;
  TWS_GLOBAL const int32_t *outgoing, *rows;
  TWS_GLOBAL const int32_t *places; // these start with 0, 1, 2 and so on, for the tallest panel
  TWS_GLOBAL const tws_entry_spot *entries;
  TWS_GLOBAL const tws_panel_tile *tiles; // of this work item's task
  int32_t tile_count;
  // A large panel is split. One task has its diagonal block, and each tile below is a task too.
  // In a factorisation those tiles are updated beside the block, and finished in a second launch.
  bool is_below;
  int64_t set;
} tws_task;

#define TWS_LIST(type, name) ((TWS_GLOBAL const type *)(work->buffers[0] + args->lists.name))

TWS_INLINE tws_task tws_task_of(const tws_task_arguments *args, const tws_work *work,
                                int64_t item) {
  TWS_GLOBAL const int32_t *starts =
      TWS_LIST(int32_t, tasks) + args->first_task + item % args->tasks;
  const tws_task task = {TWS_LIST(tws_panel, panels),
                         TWS_LIST(tws_link, links),
                         TWS_LIST(int32_t, outgoing),
                         TWS_LIST(int32_t, rows),
                         TWS_LIST(int32_t, places),
                         TWS_LIST(tws_entry_spot, entries),
                         TWS_LIST(tws_panel_tile, tiles) + starts[0],
                         starts[1] - starts[0],
                         TWS_LIST(tws_panel_tile, tiles)[starts[0]].first > 0,
                         item / args->tasks};
  return task;
}

// How many of these rising places lie below `limit`.
TWS_INLINE int32_t tws_places_below(TWS_GLOBAL const int32_t *places, int32_t count,
                                    int32_t limit) {
  if (limit == 0) return 0;
  if (places[count - 1] < limit) return count;
  int32_t low = 0;
  while (low < count) {
    const int32_t middle = low + (count - low) / 2;
    if (places[middle] < limit)
      low = middle + 1;
    else
      count = middle;
  }
  return low;
}

// The arithmetic of single values, which matches that of dense/triangle.h.
#ifdef __OPENCL_C_VERSION__
#define tws_scalar_fma fma
#elif defined(TWS_VECTOR_BITS)
#define tws_scalar_fma __builtin_fma
#else
#define tws_scalar_fma tws_fma_f64
#endif

// A product that is never -0, so that a panel's extra zeros cannot change the sign of a result.
#define tws_scalar_times(a, b) tws_scalar_fma(a, b, 0.0)

#endif
