#include "kriging.h"

#include "kernels/embedding/grid_kriging.h"

TWS_ONE_KERNEL(kriging_kernel, tws_grid_kriging, 64);

// The least share of the variance that a datum must keep, given the data before it. With less,
// kriging would magnify the tiny nugget that simulated_data.c gives the cells.
#define MIN_PIVOT 1e-8

static tws_status refuse_close_data(int64_t datum) {
  return TWS_REFUSE(
      TWS_ERROR_NOT_POSITIVE_DEFINITE, SINGULAR_DATA,
      TWS_TEXT("data point %" PRId64 " is too close to others for so smooth a field", datum + 1),
      TWS_TEXT("add a nugget of at least %g times the variance", 10 * MIN_PIVOT), {"set", 1},
      {"pivot", (double)(datum + 1)});
}

static tws_status open_dense(tws_call *call, const tws_stations *data, int64_t fields,
                             tws_grid_kriger *kriging) {
  const int64_t count = kriging->data;
  tws_covariance covariance;
  double *deviations;
  tws_matern set = kriging->field.set;
  set.nugget /= set.variance;
  set.variance = 1;
  TWS_TRY(tws_factor_check_size(call, count));
  TWS_TRY(tws_factor_reserve_for(call, TWS_F64, 1, data, true, &kriging->factor));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, fields, count, &kriging->weights));
  TWS_TEMPORARY(call, deviations, count);
  TWS_TRY(tws_covariance_open(call, TWS_F64, &data->points, NULL, 1, &covariance));
  TWS_TRY(tws_covariance_load(call, &covariance, &set, 1, 1));
  TWS_TRY(tws_factor_data(call, &kriging->factor, &covariance, 0, &set, 1));
  if (kriging->factor.failed_pivots[0])
    return refuse_close_data(kriging->factor.failed_pivots[0] - 1);
  TWS_TRY(tws_factor_diagonals(call, &kriging->factor, deviations));
  for (int64_t i = 0; i < count; i++)
    if (deviations[i] * deviations[i] < MIN_PIVOT) return refuse_close_data(i);
  TWS_TRY(tws_call_upload(call, data->points.x, 24 * count, &kriging->data_xyz));
  return tws_record_for_lags(call, &set, 0, &kriging->record);
}

static tws_status open_by_neighbours(tws_call *call, const tws_stations *data, int64_t fields,
                                     tws_grid_kriger *kriging) {
  const tws_grid_field *field = &kriging->field;
  const int64_t count = tws_cell_count(field->sizes);
  tws_points cells;
  TWS_TRY(
      tws_cells_as_points(call, field, field->sizes, (const int64_t[3]){0}, NULL, count, &cells));
  TWS_TRY(tws_new_view(call, field->type, 1, fields, count, &kriging->kriged));
  TWS_TEMPORARY(call, kriging->host_kriged, fields * count);
  TWS_TRY(tws_conditional_open(call, data, &cells, kriging->neighbours, fields, &kriging->cells));
  return tws_conditional_prepare(call, &kriging->cells, &field->set);
}

tws_status tws_grid_kriging_open(tws_call *call, const tws_grid_field *field,
                                 const tws_padded_grid *padded, int64_t neighbours, int64_t fields,
                                 tws_grid_kriger *kriging) {
  tws_stations data = tws_unpooled(tws_point_list_3d(padded->xyz, padded->data));
  data.noise_shares = padded->noise_shares;
  *kriging = (tws_grid_kriger){*field, padded->data, .neighbours = neighbours};
  return (neighbours ? open_by_neighbours : open_dense)(call, &data, fields, kriging);
}

// The dual form of kriging: solve V w = values, and add up w times the correlations with the data.
static tws_status add_dense(tws_call *call, const tws_grid_kriger *kriging, const double *values,
                            tws_view fields) {
  const int64_t *sizes = kriging->field.sizes, count = kriging->data, lanes = call->backend->lanes;
  const tws_view weights = tws_block(kriging->weights, 0, 0, fields.rows, count);
  TWS_TRY(tws_view_write(call, weights, values));
  TWS_TRY(tws_dense_solve(call, true, weights, kriging->factor.l, TWS_FORWARD));
  TWS_TRY(tws_dense_solve(call, true, weights, kriging->factor.l, TWS_BACKWARD));
  const tws_grid_kriging_arguments args = {sizes[1],
                                           sizes[2],
                                           fields.rows,
                                           fields.strides.row,
                                           count,
                                           fields.type == TWS_F32,
                                           kriging->field.thickness};
  return tws_call_launch(
      call, &(tws_launch){.kernel = &kriging_kernel,
                          TWS_ARGUMENTS(args),
                          .buffers = {fields.at, weights.at, kriging->data_xyz, kriging->record},
                          .items = sizes[0] * sizes[1] * tws_pieces(sizes[2], lanes),
                          .scratch = 8 * lanes * fields.rows,
                          .cost = (double)(lanes * count) * (3 + 0.1 * (double)fields.rows)});
}

static tws_status add_by_neighbours(tws_call *call, const tws_grid_kriger *kriging,
                                    const double *values, tws_view fields) {
  const tws_view kriged = tws_block(kriging->kriged, 0, 0, fields.rows, fields.columns);
  memset(kriging->host_kriged, 0, 8 * (size_t)(fields.rows * fields.columns));
  TWS_TRY(tws_conditional_draw(call, &kriging->cells, &kriging->field.set, values, kriging->data,
                               fields.rows, kriging->host_kriged));
  TWS_TRY(tws_view_write(call, kriged, kriging->host_kriged));
  return tws_map_views(call->backend, fields, TWS_WHOLE, TWS_MAP_SUM, fields, kriged);
}

tws_status tws_grid_kriging_add(tws_call *call, const tws_grid_kriger *kriging,
                                const double *values, tws_view fields) {
  return (kriging->neighbours ? add_by_neighbours : add_dense)(call, kriging, values, fields);
}
