#include "given.h"

#include "kernels/fields/grid_kriging.h"
#include "sorting.h"

TWS_ONE_KERNEL(pick_kernel, tws_pick_cells, 64);
TWS_ONE_KERNEL(kriging_kernel, tws_grid_kriging, 64);

enum {
  BATCH_VALUES = 1 << 24,
  LARGEST_BATCH = 32,
  // The neighbours from which a datum off the cells is simulated. Fewer will do where the kriging
  // is itself by nearest neighbours.
  MANY_NEIGHBOURS = 150,
  FEW_NEIGHBOURS = 60
};

// Both are shares of the variance. The first is a tiny nugget on the cells, without which a
// regression on them is unstable for a smooth field. The second is the least variance that a datum
// must keep given the other data; with less, kriging would magnify that nugget.
#define CELL_NOISE 1e-10
#define MIN_PIVOT 1e-8

static tws_points data_points(const tws_grid_data *data) {
  return tws_point_list_3d(data->frame.places, data->frame.count);
}

// The places of some cells of the frame, or of all the grid's if `cells` is NULL.
static tws_status list_cells(tws_call *call, const tws_grid_data *data, const uint32_t *cells,
                             int64_t count, tws_points *points) {
  const int64_t *sizes = cells ? data->frame.sizes : data->grid.sizes,
                *corner = cells ? data->frame.corner : (const int64_t[3]){0};
  double *xyz;
  TWS_TEMPORARY(call, xyz, 3 * count);
  for (int64_t i = 0; i < count; i++) {
    const int64_t cell = cells ? cells[i] : i, line = cell / sizes[2],
                  layer = line / sizes[1] - corner[0];
    xyz[i] = (double)(cell % sizes[2] - corner[2]);
    xyz[count + i] = (double)(data->grid.sizes[1] - 1 + corner[1] - line % sizes[1]);
    xyz[2 * count + i] = (double)layer * data->grid.thickness;
  }
  *points = tws_point_list_3d(xyz, count);
  return TWS_OK;
}

static tws_matern simulation_set(const tws_grid_data *data) {
  tws_matern set = data->grid.set;
  set.nugget = CELL_NOISE * set.variance;
  return set;
}

// Finds the data that lie on cells, and lists the others.
static tws_status match_cells(tws_call *call, tws_grid_data *data, const uint32_t *cells,
                              int64_t cell_count, tws_points *between) {
  const int64_t count = data->frame.count;
  double *xyz;
  TWS_TEMPORARY(call, data->near_cell_of, count);
  for (int64_t i = 0; i < count; i++) {
    const int64_t cell = tws_frame_cell_of(&data->frame, i);
    const uint32_t *found = cell < 0 ? NULL
                                     : bsearch(&(uint32_t){(uint32_t)cell}, cells,
                                               (size_t)cell_count, 4, tws_rising_u32);
    data->near_cell_of[i] = found ? found - cells : -1;
    data->between += !found;
  }
  TWS_TEMPORARY(call, xyz, 3 * data->between);
  *between = tws_point_list_3d(xyz, data->between);
  for (int64_t i = 0; i < 3 * count; i++)
    if (data->near_cell_of[i % count] < 0) *xyz++ = data->frame.places[i];
  return TWS_OK;
}

static tws_status prepare_simulation(tws_call *call, tws_grid_data *data) {
  const int64_t count = data->frame.count;
  const tws_matern set = simulation_set(data);
  tws_points near, between;
  uint32_t *cells;
  TWS_TRY(tws_frame_near_cells(call, &data->frame, &cells, &near.count));
  TWS_TRY(match_cells(call, data, cells, near.count, &between));
  TWS_TRY(tws_call_upload(call, cells, 4 * near.count, &data->near_cells));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, data->batch, near.count, &data->near_values));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, data->batch, 2 * count, &data->normals));
  TWS_TEMPORARY(call, data->host_near, data->batch * near.count);
  TWS_TEMPORARY(call, data->host_normals, data->batch * 2 * count);
  TWS_TEMPORARY(call, data->simulated, data->batch * data->between);
  TWS_TEMPORARY(call, data->differences, data->batch * count);
  if (data->between == 0) return TWS_OK;
  TWS_TRY(list_cells(call, data, cells, near.count, &near));
  TWS_TRY(tws_conditioning_open(call, &near, &between,
                                data->neighbours ? FEW_NEIGHBOURS : MANY_NEIGHBOURS, data->batch,
                                &data->simulation));
  return tws_conditioning_weigh(&data->simulation, &set);
}

static tws_status refuse_close_data(int64_t datum) {
  return TWS_FAIL(TWS_ERROR_NOT_POSITIVE_DEFINITE,
                  "data point %" PRId64 " is too close to others for so smooth a field; add a "
                  "nugget of at least %g times the variance",
                  datum + 1, 10 * MIN_PIVOT);
}

static tws_status prepare_dense_kriging(tws_call *call, tws_grid_data *data) {
  const int64_t count = data->frame.count;
  const tws_points points = data_points(data);
  tws_covariance among = {.type = TWS_F64};
  tws_address failures;
  uint32_t failed;
  if (8 * (double)count * (double)count > (double)call->backend->info.largest_buffer)
    return TWS_FAIL(TWS_ERROR_MEMORY,
                    "%" PRId64
                    " data need a buffer of %.4g GB for dense kriging. " TWS_NEIGHBOURS_ADVICE,
                    count, 8e-9 * (double)count * (double)count);
  TWS_TRY(tws_new_view(call, TWS_F64, 1, count, count, &data->factor));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, data->batch, count, &data->weights));
  TWS_TRY(tws_call_buffer(call, 4, &failures));
  TWS_TRY(tws_covariance_points(call, &points, NULL, &among));
  TWS_TRY(tws_covariance_reserve(call, &among, 1));
  // With a variance of 1, the weights go with correlations.
  tws_matern set = data->grid.set;
  set.nugget /= set.variance;
  set.variance = 1;
  TWS_TRY(tws_covariance_sets(call, &among, &set, 1));
  TWS_TRY(tws_covariance_fill(call, &among, 0, 0, TWS_LOWER_ONLY | TWS_WITH_NUGGET, data->factor));
  TWS_TRY(tws_dense_cholesky(call, true, data->factor, failures, &failed));
  if (failed) return refuse_close_data(failed - 1);
  const tws_view row = tws_block(data->weights, 0, 0, 1, count);
  TWS_TRY(tws_copy(call->backend, row, tws_diagonal(data->factor)));
  TWS_TRY(tws_view_read(call, row, data->differences));
  for (int64_t i = 0; i < count; i++)
    if (data->differences[i] * data->differences[i] < MIN_PIVOT) return refuse_close_data(i);
  TWS_TRY(tws_call_upload(call, data->frame.places, 24 * count, &data->places));
  return tws_covariance_of_lags(call, &set, 0, &data->covariance);
}

static tws_status prepare_near_kriging(tws_call *call, tws_grid_data *data) {
  const int64_t count = tws_cell_count(data->grid.sizes);
  const tws_points points = data_points(data);
  tws_points cells;
  TWS_TRY(list_cells(call, data, NULL, count, &cells));
  TWS_TRY(tws_new_view(call, data->grid.type, 1, data->batch, count, &data->kriged));
  TWS_TEMPORARY(call, data->host_kriged, data->batch * count);
  TWS_TRY(
      tws_conditioning_open(call, &points, &cells, data->neighbours, data->batch, &data->kriging));
  return tws_conditioning_weigh(&data->kriging, &data->grid.set);
}

tws_status tws_grid_data_prepare(tws_call *call, const tws_embedding_options *options,
                                 tws_grid_data *data) {
  const int64_t count = data->frame.count,
                largest = tws_imax(tws_cell_count(data->frame.sizes), count);
  data->batch = 2 * tws_imax(tws_imin(BATCH_VALUES / largest, LARGEST_BATCH) / 2, 1);
  data->neighbours = options->neighbours < count ? options->neighbours : 0;
  TWS_TEMPORARY(call, data->residuals, count);
  for (int64_t i = 0; i < count; i++)
    data->residuals[i] = options->given->values[i] - options->mean;
  TWS_TRY(prepare_simulation(call, data));
  return (data->neighbours ? prepare_near_kriging : prepare_dense_kriging)(call, data);
}

tws_status tws_grid_data_observe(tws_call *call, const tws_grid_data *data, tws_address field,
                                 int64_t row) {
  const tws_view values = tws_block(data->near_values, row, 0, 1, data->near_values.columns);
  const tws_pick_cells_arguments args = {values.columns, data->grid.type == TWS_F32};
  return tws_launch_on(call->backend,
                       &(tws_launch){.kernel = &pick_kernel,
                                     TWS_ARGUMENTS(args),
                                     .buffers = {field, data->near_cells, values.at},
                                     .items = tws_pieces(args.count, call->backend->lanes),
                                     .cost = 30});
}

static tws_status find_differences(tws_call *call, tws_grid_data *data, int64_t rows) {
  const int64_t count = data->frame.count, near = data->near_values.columns;
  const tws_matern set = simulation_set(data);
  const double noise = sqrt(data->grid.set.nugget);
  TWS_TRY(tws_view_read(call, tws_block(data->near_values, 0, 0, rows, near), data->host_near));
  TWS_TRY(tws_view_read(call, tws_block(data->normals, 0, 0, rows, 2 * count), data->host_normals));
  for (int64_t row = 0; row < rows; row++)
    memcpy(data->simulated + row * data->between, data->host_normals + 2 * row * count,
           8 * (size_t)data->between);
  data->simulation.vecchia.call = call;
  if (data->between > 0)
    TWS_TRY(tws_conditioning_apply(&data->simulation, &set, data->host_near, near, rows,
                                   data->simulated));
  const double *next = data->simulated;
  for (int64_t row = 0; row < rows; row++) {
    for (int64_t i = 0; i < count; i++) {
      const double value =
          data->near_cell_of[i] < 0 ? *next++ : data->host_near[row * near + data->near_cell_of[i]];
      data->differences[row * count + i] =
          data->residuals[i] - (value + noise * data->host_normals[(2 * row + 1) * count + i]);
    }
  }
  return TWS_OK;
}

static tws_status add_dense_kriging(tws_call *call, const tws_grid_data *data, tws_view fields) {
  const int64_t *sizes = data->grid.sizes, count = data->frame.count, lanes = call->backend->lanes;
  const tws_view weights = tws_block(data->weights, 0, 0, fields.rows, count);
  TWS_TRY(tws_view_write(call, weights, data->differences));
  TWS_TRY(tws_dense_solve(call, true, weights, data->factor, TWS_FORWARD));
  TWS_TRY(tws_dense_solve(call, true, weights, data->factor, TWS_BACKWARD));
  const tws_grid_kriging_arguments args = {sizes[1],
                                           sizes[2],
                                           fields.rows,
                                           fields.strides.row,
                                           count,
                                           fields.type == TWS_F32,
                                           data->grid.thickness};
  return tws_call_launch(
      call,
      &(tws_launch){.kernel = &kriging_kernel,
                    TWS_ARGUMENTS(args),
                    .buffers = {fields.at, weights.at, data->places, data->covariance.records},
                    .items = sizes[0] * sizes[1] * tws_pieces(sizes[2], lanes),
                    .scratch = 8 * lanes * fields.rows,
                    .cost = (double)(lanes * count) * (3 + 0.1 * (double)fields.rows)});
}

static tws_status add_near_kriging(tws_call *call, tws_grid_data *data, tws_view fields) {
  const tws_view kriged = tws_block(data->kriged, 0, 0, fields.rows, fields.columns);
  memset(data->host_kriged, 0, 8 * (size_t)(fields.rows * fields.columns));
  data->kriging.vecchia.call = call;
  TWS_TRY(tws_conditioning_apply(&data->kriging, &data->grid.set, data->differences,
                                 data->frame.count, fields.rows, data->host_kriged));
  TWS_TRY(tws_view_write(call, kriged, data->host_kriged));
  return tws_map_views(call->backend, fields, TWS_WHOLE, TWS_MAP_SUM, fields, kriged);
}

tws_status tws_grid_data_condition(tws_call *call, tws_grid_data *data, tws_view fields) {
  TWS_TRY(find_differences(call, data, fields.rows));
  return data->neighbours ? add_near_kriging(call, data, fields)
                          : add_dense_kriging(call, data, fields);
}
