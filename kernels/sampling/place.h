// Copies items from the order in which they were drawn to their places in an array: for the grid
// layout, and for arrays with padded rows.
#ifndef TWS_KERNELS_PLACE_H
#define TWS_KERNELS_PLACE_H

#include "../core/work.h"

// The source is a run of tiles in row-major order. Values outside the array are dropped.
typedef struct {
  int64_t first, count; // the source holds these values of the whole run
  int64_t span;         // values for each work item
  int64_t tile_rows, tile_columns, tiles_across;
  int64_t rows, columns, row_stride;
  int64_t words; // 32-bit words in a value
} tws_place_arguments;

#if TWS_REAL_BITS == 32
TWS_KERNEL(tws_place, tws_place_arguments) {
  TWS_GLOBAL const uint32_t *from = TWS_BUFFER(const uint32_t, 0);
  const int64_t end = tws_imin((work->index + 1) * args->span, args->count);
  for (int64_t at = work->index * args->span; at < end;) {
    const int64_t line = (args->first + at) / args->tile_columns,
                  within = (args->first + at) % args->tile_columns;
    const int64_t tile = line / args->tile_rows,
                  run = tws_imin(args->tile_columns - within, end - at);
    const int64_t row = tile / args->tiles_across * args->tile_rows + line % args->tile_rows;
    const int64_t column = tile % args->tiles_across * args->tile_columns + within;
    const int64_t kept = row < args->rows ? tws_imin(run, args->columns - column) : 0;
    const int64_t to = (row * args->row_stride + column) * args->words;
    for (int64_t word = 0; word < kept * args->words; word++)
      TWS_BUFFER(uint32_t, 1)[to + word] = from[at * args->words + word];
    at += run;
  }
}
#endif

#endif
