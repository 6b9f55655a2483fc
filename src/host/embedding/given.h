// Conditioning a grid's fields on data. To each field is added the kriged difference between the
// data and what that field, with noise, would have measured.
//
// A datum on a cell would have measured that cell. The value of any other is drawn given the
// nearest cells of the frame and the nearest data before it, which is close to exact: see
// docs/fields.md.
#ifndef TWS_HOST_EMBEDDING_GIVEN_H
#define TWS_HOST_EMBEDDING_GIVEN_H

#include "frame.h"
#include "host/spatial/conditioning.h"

typedef struct {
  tws_grid_field grid; // its nugget is the data's noise
  tws_grid_frame frame;
  double *residuals; // the data less the mean
  int64_t batch;     // fields that are conditioned at once

  // Simulating the data. The views have a row for each field of a batch.
  int64_t *near_cell_of; // for each datum, the place of its cell among the near ones, or -1
  int64_t between;       // how many lie on none
  tws_conditioning simulation;
  tws_address near_cells;
  tws_view near_values;
  tws_view normals; // one for each datum's value, and then one for each datum's noise
  double *host_near, *host_normals, *simulated, *differences;

  // Kriging from all the data, or else by nearest neighbours.
  int64_t neighbours;
  tws_covariance covariance;
  tws_address places;
  tws_view factor, weights;
  tws_conditioning kriging;
  tws_view kriged;
  double *host_kriged;
} tws_grid_data;

// The set-up, which all fields share. The caller has set the grid and the frame in `data`.
tws_status tws_grid_data_prepare(tws_call *call, const tws_embedding_options *options,
                                 tws_grid_data *data);

// Takes the cells that matter from a field on the frame, which is number `row` of its batch.
tws_status tws_grid_data_observe(tws_call *call, const tws_grid_data *data, tws_address field,
                                 int64_t row);

// Conditions a batch of fields on the grid, once they are observed and their normals are drawn.
tws_status tws_grid_data_condition(tws_call *call, tws_grid_data *data, tws_view fields);

#endif
