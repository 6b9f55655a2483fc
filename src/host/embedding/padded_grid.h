// The padded grid: the caller's grid, widened so that cells surround each datum near it. A field on
// the padded grid tells what the data would have measured.
#ifndef TWS_HOST_EMBEDDING_PADDED_GRID_H
#define TWS_HOST_EMBEDDING_PADDED_GRID_H

#include "grid_field.h"

typedef struct {
  int64_t sizes[3];
  int64_t corner[3];    // where the first cell of the caller's grid lies in the padded grid
  int64_t data;         // how many there are
  double *xyz;          // (3, data): each datum's x, y and z, in cells from the grid's origin
  double *noise_shares; // (data): as in tws_stations
  double *indices;      // (data, 3): each datum's layer, row and column in the grid, with fractions
  int64_t halo[3];      // the cells that pad each side of a datum that lies between cells
  // Only the data within `reach` of the grid's `middle` are padded.
  double middle[3], reach[3];
} tws_padded_grid;

tws_status tws_pad_grid(tws_call *call, const tws_grid *grid, const tws_grid_field *field,
                        const tws_points *data, tws_padded_grid *padded);

// The number of the padded grid's cell on which a datum lies, or -1.
int64_t tws_cell_of_datum(const tws_padded_grid *padded, int64_t datum);

// Lists the numbers of the cells that surround the data, in rising order.
tws_status tws_cells_near_data(tws_call *call, const tws_padded_grid *padded, uint32_t **cells,
                               int64_t *count);

// Lists cells as points, in cells from the origin of the caller's grid. `cells` are numbers in a
// grid of these `sizes`, in which the caller's grid starts at `corner`. NULL stands for 0, 1, 2,
// ...
tws_status tws_cells_as_points(tws_call *call, const tws_grid_field *field, const int64_t sizes[3],
                               const int64_t corner[3], const uint32_t *cells, int64_t count,
                               tws_points *points);

#endif
