// A frame: a grid, widened to surround the data near it, so that a field on the frame tells what
// the data would have been. Axes run layers, rows, columns.
#ifndef TWS_HOST_EMBEDDING_FRAME_H
#define TWS_HOST_EMBEDDING_FRAME_H

#include "spectrum.h"

typedef struct {
  int64_t sizes[3];
  int64_t corner[3];          // where the grid's first cell lies in the frame
  int64_t count;              // of the data
  double *places;             // all their x, y and z, in cells from the grid's origin
  double *indices;            // each datum's layer, row and column in the grid, with fractions
  int64_t halo[3];            // the cells on each side of a datum that lies on none
  double middle[3], reach[3]; // of the data that are surrounded
} tws_grid_frame;

tws_status tws_frame_find(tws_call *call, const tws_grid *grid, const tws_grid_field *field,
                          const tws_points *data, tws_grid_frame *frame);

// The number, in the frame, of the cell that a datum lies on, or -1.
int64_t tws_frame_cell_of(const tws_grid_frame *frame, int64_t datum);

// Those of the cells around the data, in rising order.
tws_status tws_frame_near_cells(tws_call *call, const tws_grid_frame *frame, uint32_t **cells,
                                int64_t *count);

#endif
