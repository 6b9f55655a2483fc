// The factorisation of many sets of a small matrix, with a set in each lane. Its panels are too
// narrow to fill a vector, and its time would go into their loops. The bits are those of factor.h.
//
// A work item takes TWS_LANES sets through all panels, in scratch memory. The buffers are those of
// factor.h.
#ifndef TWS_KERNELS_SPARSE_FACTOR_SETS_H
#define TWS_KERNELS_SPARSE_FACTOR_SETS_H

#include "../dense/triangle.h"
#include "structure.h"

typedef struct {
  tws_task_arguments task;
  int64_t sets, panels;
} tws_factor_sets_arguments;

#define TWS_SUMS(i) (((TWS_GLOBAL tws_real *)work->scratch)[i])

// Scratch memory is laid out as L is. For i from `first` up to `end`, the value at
// column + places[i] * pitch loses the product of the source's rows i and `first`.
TWS_INLINE void tws_subtract_column(const tws_work *work, int64_t column, int64_t pitch,
                                    TWS_GLOBAL const int32_t *places, int64_t source,
                                    int64_t source_pitch, int64_t depth, int64_t first,
                                    int64_t end) {
  enum { ROWS = 4, PARTS = TWS_LANES / TWS_PART_LANES };
  TWS_GLOBAL double *all = (TWS_GLOBAL double *)work->scratch;
  TWS_GLOBAL const double *top = all + (source + first * source_pitch) * TWS_LANES;
  for (int64_t row = first; row < end; row += ROWS) {
    tws_part sums[ROWS][PARTS];
    TWS_GLOBAL double *from[ROWS], *to[ROWS];
    TWS_UNROLL
    for (int64_t i = 0; i < ROWS; i++) {
      const int64_t own = tws_imin(row + i, end - 1);
      from[i] = all + (source + own * source_pitch) * TWS_LANES;
      to[i] = all + (column + places[own] * pitch) * TWS_LANES;
      TWS_UNROLL
      for (int64_t part = 0; part < PARTS; part++)
        sums[i][part] = tws_part_load(to[i] + part * TWS_PART_LANES);
    }
    for (int64_t k = 0; k < depth * TWS_LANES; k += TWS_LANES) {
      TWS_UNROLL
      for (int64_t part = 0; part < PARTS; part++) {
        const tws_part factor = tws_part_load(top + k + part * TWS_PART_LANES);
        TWS_UNROLL
        for (int64_t i = 0; i < ROWS; i++)
          sums[i][part] = tws_part_fnma(tws_part_load(from[i] + k + part * TWS_PART_LANES), factor,
                                        sums[i][part]);
      }
    }
    TWS_UNROLL
    for (int64_t i = 0; i < ROWS; i++) {
      TWS_UNROLL
      for (int64_t part = 0; part < PARTS; part++)
        tws_part_store(to[i] + part * TWS_PART_LANES, sums[i][part]);
    }
  }
}

#define TWS_SUM_OF_LANE(i, lane) (((TWS_GLOBAL double *)&TWS_SUMS(i))[lane])

TWS_KERNEL(tws_sparse_factorise_sets, tws_factor_sets_arguments) {
  const tws_task_arguments *sizes = &args->task;
  const tws_task task = tws_task_of(sizes, work, 0);
  const int64_t first_set = work->index * TWS_LANES,
                live = tws_imin(TWS_LANES, args->sets - first_set);
  // The matrices follow L in scratch memory. Spare lanes repeat the last set.
  TWS_GLOBAL const double *matrices = TWS_BUFFER(const double, 2) + first_set * sizes->nonzeros;
  for (int64_t at = 0; at < sizes->nonzeros; at++) {
    TWS_UNROLL
    for (int64_t lane = 0; lane < TWS_LANES; lane++)
      TWS_SUM_OF_LANE(sizes->stored + at, lane) =
          matrices[tws_imin(lane, live - 1) * sizes->nonzeros + at];
  }
  for (TWS_GLOBAL const tws_panel *panel = task.panels; panel < task.panels + args->panels;
       panel++) {
    const int64_t start = panel->values, width = panel->width, height = panel->height,
                  end = start + width * height;
    for (int64_t at = start; at < end; at++) {
      TWS_SUMS(at) = TWS_REAL(0.0);
      tws_prefetch(TWS_BUFFER(double, 1) + (first_set + at % TWS_LANES) * sizes->stored + at);
    }
    for (int32_t i = panel[0].entries; i < panel[1].entries; i++) {
      const tws_entry_spot entry = task.entries[i];
      const int64_t at =
          start + entry.spot / TWS_WIDEST_PANEL * width + entry.spot % TWS_WIDEST_PANEL;
      TWS_SUMS(at) = TWS_SUMS(sizes->stored + entry.value);
    }
    for (int32_t i = panel[0].incoming; i < panel[1].incoming; i++) {
      const tws_link link = task.links[i];
      const tws_panel source = task.panels[link.source];
      TWS_GLOBAL const int32_t *places = task.places + link.places;
      for (int64_t j = 0; j < link.count; j++)
        tws_subtract_column(work, start + places[j], width, places,
                            source.values + (int64_t)link.first * source.width, source.width,
                            source.width, j, source.height - link.first);
    }
    for (int64_t j = 0; j < width; j++) {
      if (j > 0)
        tws_subtract_column(work, start + j, width, task.places, start, width, j, j, height);
      const int64_t diagonal = start + j * width + j;
      const tws_mask is_sound = tws_is_sound_pivot(TWS_SUMS(diagonal));
      const tws_real pivot = tws_sqrt(tws_select(is_sound, TWS_SUMS(diagonal), 1)),
                     inverse = 1 / pivot;
      for (int64_t at = diagonal + width; at < end; at += width)
        TWS_SUMS(at) = tws_drop_negligible(TWS_SUMS(at) * inverse, pivot);
      TWS_SUMS(diagonal) = tws_select(is_sound, pivot, 0);
    }
    for (int64_t lane = 0; lane < live; lane++) {
      TWS_GLOBAL double *l = TWS_BUFFER(double, 1) + (first_set + lane) * sizes->stored;
      TWS_GLOBAL double *pivots =
          TWS_BUFFER(double, 3) + (first_set + lane) * sizes->nodes + panel->column;
      for (int64_t at = start; at < end; at++)
        l[at] = TWS_SUM_OF_LANE(at, lane);
      for (int64_t j = 0; j < width; j++)
        pivots[j] = l[start + j * width + j];
    }
  }
}

#endif
