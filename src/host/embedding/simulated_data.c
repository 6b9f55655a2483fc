#include "simulated_data.h"

#include "kernels/embedding/grid_kriging.h"
#include "sorting.h"

TWS_ONE_KERNEL(pick_kernel, tws_pick_cells, 64);

// A datum between cells is simulated from MANY_NEIGHBOURS neighbours. If the kriging is approximate
// too, FEW_NEIGHBOURS are enough.
enum { MANY_NEIGHBOURS = 150, FEW_NEIGHBOURS = 60 };

// A tiny nugget on the cells, as a share of the variance. Without it, a regression on the cells of
// a smooth field is unstable.
#define CELL_NUGGET 1e-10

static tws_matern set_of_cells(const tws_grid_field *field) {
  tws_matern set = field->set;
  set.nugget = CELL_NUGGET * set.variance;
  return set;
}

// Finds the data that lie on near cells, and lists the other data in `off_cells`.
static tws_status match_cells(tws_call *call, const tws_padded_grid *padded, const uint32_t *cells,
                              int64_t cell_count, tws_simulated_data *simulated,
                              tws_points *off_cells) {
  const int64_t count = padded->data;
  double *xyz;
  TWS_TEMPORARY(call, simulated->near_cell_of, count);
  for (int64_t i = 0; i < count; i++) {
    const int64_t cell = tws_cell_of_datum(padded, i);
    const uint32_t *found = cell < 0 ? NULL
                                     : bsearch(&(uint32_t){(uint32_t)cell}, cells,
                                               (size_t)cell_count, 4, tws_rising_u32);
    simulated->near_cell_of[i] = found ? found - cells : -1;
    simulated->off_cells += !found;
  }
  TWS_TEMPORARY(call, xyz, 3 * simulated->off_cells);
  *off_cells = tws_point_list_3d(xyz, simulated->off_cells);
  for (int64_t i = 0; i < 3 * count; i++)
    if (simulated->near_cell_of[i % count] < 0) *xyz++ = padded->xyz[i];
  return TWS_OK;
}

tws_status tws_simulated_data_open(tws_call *call, const tws_grid_field *field,
                                   const tws_padded_grid *padded, int64_t fields,
                                   bool few_neighbours, tws_simulated_data *simulated) {
  const tws_matern set = set_of_cells(field);
  tws_points near_points, off_cells;
  uint32_t *cells;
  int64_t near;
  *simulated =
      (tws_simulated_data){*field, .data = padded->data, .noise_shares = padded->noise_shares};
  TWS_TRY(tws_cells_near_data(call, padded, &cells, &near));
  TWS_TRY(match_cells(call, padded, cells, near, simulated, &off_cells));
  TWS_TRY(tws_call_upload(call, cells, 4 * near, &simulated->near_cells));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, fields, near, &simulated->near_values));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, fields, 2 * padded->data, &simulated->normals));
  TWS_TEMPORARY(call, simulated->host_near_values, fields * near);
  TWS_TEMPORARY(call, simulated->host_normals, fields * 2 * padded->data);
  TWS_TEMPORARY(call, simulated->off_cell_values, fields * simulated->off_cells);
  if (simulated->off_cells == 0) return TWS_OK;
  TWS_TRY(
      tws_cells_as_points(call, field, padded->sizes, padded->corner, cells, near, &near_points));
  const tws_stations near_cells = tws_unpooled(near_points);
  TWS_TRY(tws_conditional_open(call, &near_cells, &off_cells,
                               few_neighbours ? FEW_NEIGHBOURS : MANY_NEIGHBOURS, fields,
                               &simulated->off_cell_field));
  return tws_conditional_prepare(call, &simulated->off_cell_field, &set);
}

tws_status tws_simulated_data_gather(tws_call *call, const tws_simulated_data *simulated,
                                     tws_address field, int64_t row) {
  const tws_view values =
      tws_block(simulated->near_values, row, 0, 1, simulated->near_values.columns);
  const tws_pick_cells_arguments args = {values.columns, simulated->field.type == TWS_F32};
  return tws_launch_on(call->backend,
                       &(tws_launch){.kernel = &pick_kernel,
                                     TWS_ARGUMENTS(args),
                                     .buffers = {field, simulated->near_cells, values.at},
                                     .items = tws_pieces(args.count, call->backend->lanes),
                                     .cost = 30});
}

tws_status tws_simulated_data_measure(tws_call *call, const tws_simulated_data *simulated,
                                      int64_t rows, double *measurements) {
  const int64_t count = simulated->data, near = simulated->near_values.columns;
  const tws_matern set = set_of_cells(&simulated->field);
  const double nugget = simulated->field.set.nugget, *shares = simulated->noise_shares;
  double *near_values = simulated->host_near_values, *normals = simulated->host_normals;
  TWS_TRY(tws_view_read(call, tws_block(simulated->near_values, 0, 0, rows, near), near_values));
  TWS_TRY(tws_view_read(call, tws_block(simulated->normals, 0, 0, rows, 2 * count), normals));
  for (int64_t row = 0; row < rows; row++)
    memcpy(simulated->off_cell_values + row * simulated->off_cells, normals + 2 * row * count,
           8 * (size_t)simulated->off_cells);
  if (simulated->off_cells > 0)
    TWS_TRY(tws_conditional_draw(call, &simulated->off_cell_field, &set, near_values, near, rows,
                                 simulated->off_cell_values));
  const double *off_cell_value = simulated->off_cell_values;
  for (int64_t row = 0; row < rows; row++) {
    for (int64_t i = 0; i < count; i++) {
      const int64_t cell = simulated->near_cell_of[i];
      const double value = cell < 0 ? *off_cell_value++ : near_values[row * near + cell],
                   noise = sqrt(shares ? nugget * shares[i] : nugget);
      measurements[row * count + i] = value + noise * normals[(2 * row + 1) * count + i];
    }
  }
  return TWS_OK;
}
