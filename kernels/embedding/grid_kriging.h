// The kernels that condition a grid's fields on data. Distances are in cells.
#ifndef TWS_KERNELS_GRID_KRIGING_H
#define TWS_KERNELS_GRID_KRIGING_H

#include "../matern/matern.h"

#if TWS_REAL_BITS == 64
typedef struct {
  int64_t count, single;
} tws_pick_cells_arguments;

// Buffers: a field, the numbers of some of its cells, and their values in f64.
TWS_KERNEL(tws_pick_cells, tws_pick_cells_arguments) {
  const int64_t first = work->index * TWS_LANES;
  TWS_GLOBAL double *values = TWS_BUFFER(double, 2);
  for (int64_t i = first; i < tws_imin(first + TWS_LANES, args->count); i++) {
    const uint32_t cell = TWS_BUFFER(const uint32_t, 1)[i];
    values[i] =
        args->single ? (double)TWS_BUFFER(const float, 0)[cell] : TWS_BUFFER(const double, 0)[cell];
  }
}

typedef struct {
  int64_t rows, columns; // of a layer
  int64_t fields, pitch; // and the values from one field to the next
  int64_t data;
  int64_t single; // whether the fields are f32
  double thickness;
} tws_grid_kriging_arguments;

// Adds to each field the sum, over the data, of a weight times the correlation with that datum. The
// correlations are used as they are found, so no matrix of cells by data is ever formed.
//
// Buffers: the fields, a row of weights for each, the data's x, y and z, and the record.
TWS_KERNEL(tws_grid_kriging, tws_grid_kriging_arguments) {
  const int64_t across = tws_pieces(args->columns, TWS_LANES), line = work->index / across,
                column = work->index % across * TWS_LANES, live = args->columns - column,
                layer = line / args->rows;
  TWS_GLOBAL const double *xyz = TWS_BUFFER(const double, 2), *record = TWS_BUFFER(const double, 3);
  const tws_real x = tws_lane_number() + (double)column,
                 y = TWS_REAL((double)(args->rows - 1 - line % args->rows)),
                 z = tws_times((double)layer, args->thickness);
  for (int64_t field = 0; field < args->fields; field++)
    TWS_SCRATCH(tws_real, field) = TWS_REAL(0);
  for (int64_t first = 0; first < args->data; first += TWS_MATERN_BATCH) {
    const int64_t count = tws_matern_batch(args->data - first);
    tws_real values[TWS_MATERN_BATCH];
    for (int64_t i = 0; i < count; i++)
      values[i] = tws_matern_length(record, x - xyz[first + i], y - xyz[args->data + first + i],
                                    z - xyz[2 * args->data + first + i]);
    tws_matern_correlations(record, values, count);
    for (int64_t field = 0; field < args->fields; field++) {
      TWS_GLOBAL const double *weights = TWS_BUFFER(const double, 1) + field * args->data + first;
      TWS_GLOBAL double *sums = (TWS_GLOBAL double *)&TWS_SCRATCH(tws_real, field);
      TWS_UNROLL
      for (int64_t lane = 0; lane < TWS_LANES; lane += TWS_PART_LANES) {
        tws_part sum = tws_part_load(sums + lane);
        for (int64_t i = 0; i < count; i++)
          sum = tws_part_fma(tws_part_spread(weights[i]),
                             tws_part_load((const double *)&values[i] + lane), sum);
        tws_part_store(sums + lane, sum);
      }
    }
  }
  for (int64_t field = 0; field < args->fields; field++) {
    const int64_t at = field * args->pitch + line * args->columns + column;
    tws_store_as(args->single, work->buffers[0], at, live,
                 tws_load_as(args->single, work->buffers[0], at, live) +
                     TWS_SCRATCH(tws_real, field));
  }
}
#endif

#endif
