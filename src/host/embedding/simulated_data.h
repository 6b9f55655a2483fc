// What the data would have measured, if an unconditional field were the true one.
//
// A datum that lies on a cell would have measured that cell. The field's value at any other datum
// is drawn, given the nearest cells of the padded grid and the nearest earlier data. docs/fields.md
// has the error of that approximation. Each datum then gets its noise.
#ifndef TWS_HOST_EMBEDDING_SIMULATED_DATA_H
#define TWS_HOST_EMBEDDING_SIMULATED_DATA_H

#include "host/vecchia/conditional.h"
#include "padded_grid.h"

typedef struct {
  tws_grid_field field;
  int64_t data;
  int64_t *near_cell_of; // (data): a datum's position among the near cells, or -1 if it is off them
  int64_t off_cells;     // how many data lie on no cell
  tws_conditional off_cell_field; // the field at those data, given the near cells
  tws_address near_cells;         // the numbers of the cells around the data
  tws_view near_values;           // (fields, near cells)
  // (fields, 2 * data): normals for the field at the data, and then for the data's noise.
  tws_view normals;
  double *host_near_values, *host_normals;
  double *off_cell_values; // (fields, off_cells)
} tws_simulated_data;

// Prepares for `fields` fields at a time. `rough` says that a rougher approximation will do.
tws_status tws_simulated_data_open(tws_call *call, const tws_grid_field *field,
                                   const tws_padded_grid *padded, int64_t fields, bool rough,
                                   tws_simulated_data *simulated);

// Keeps the cells around the data of a field on the padded grid, which is number `row` of its
// batch.
tws_status tws_simulated_data_observe(tws_call *call, const tws_simulated_data *simulated,
                                      tws_address field, int64_t row);

// Writes the measurements, as (rows, data). The fields must have been observed, and their `normals`
// drawn.
tws_status tws_simulated_data_measure(tws_call *call, const tws_simulated_data *simulated,
                                      int64_t rows, double *measurements);

#endif
