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
  const double *noise_shares; // (data): as in tws_stations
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

// Prepares for `fields` fields at a time. With `few_neighbours` the simulation is faster, and less
// exact.
tws_status tws_simulated_data_open(tws_call *call, const tws_grid_field *field,
                                   const tws_padded_grid *padded, int64_t fields,
                                   bool few_neighbours, tws_simulated_data *simulated);

// Copies a field's values at the cells around the data into row `row` of `near_values`. The field
// lies on the padded grid.
tws_status tws_simulated_data_gather(tws_call *call, const tws_simulated_data *simulated,
                                     tws_address field, int64_t row);

// Writes the measurements, as (rows, data). The fields must have been gathered, and their `normals`
// drawn.
tws_status tws_simulated_data_measure(tws_call *call, const tws_simulated_data *simulated,
                                      int64_t rows, double *measurements);

#endif
