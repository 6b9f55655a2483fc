#include "covariance.h"

#include "kernels/matern/matern.h"

TWS_REAL_KERNELS(entry_kernels, tws_matern_entries);

// In f32 a coordinate is stored as two floats, its value and its rounding error, and is measured
// from the corner of the bounding box. In f64 the origin stays, since moving it would round the
// values.
static tws_status upload_group(tws_call *call, tws_type type, tws_covariance *covariance,
                               int32_t group) {
  const tws_coordinates *points = &covariance->groups[group];
  const tws_spacing *spacing = &covariance->spacing;
  const int64_t total = covariance->axes * points->count, bytes = 8 * total;
  char *values;
  TWS_TEMPORARY(call, values, bytes);
  for (int64_t i = 0; i < total; i++) {
    const int64_t axis = i / points->count;
    const double origin = type == TWS_F64 ? 0 : spacing->low[axis];
    const double value = spacing->width[axis] == 0 ? 0 : (points->x[i] - origin) / spacing->unit;
    tws_value_set(type, values, i, value);
    if (type == TWS_F32)
      tws_value_set(type, values, total + i, value - tws_value_at(type, values, i));
  }
  return tws_call_upload(call, values, bytes, &covariance->on_backend[group]);
}

tws_status tws_covariance_open(tws_call *call, tws_type type, const tws_points *first,
                               const tws_points *second, int64_t max_sets,
                               tws_covariance *covariance) {
  *covariance = (tws_covariance){.axes = tws_points_kind(first) ? 3 : 2,
                                 .lonlat = tws_points_kind(first) == TWS_POINTS_LONLAT};
  TWS_TRY(tws_coordinates_of(call, first, &covariance->groups[0]));
  if (second) TWS_TRY(tws_coordinates_of(call, second, &covariance->groups[1]));
  if (second) TWS_TRY(tws_points_agree(first, second));
  TWS_TRY(tws_spacing_of(call, covariance->groups, covariance->axes, &covariance->spacing));
  TWS_TRY(upload_group(call, type, covariance, 0));
  if (second) TWS_TRY(upload_group(call, type, covariance, 1));
  return tws_table_reserve(call, type, max_sets, &covariance->table);
}

tws_status tws_covariance_load(tws_call *call, tws_covariance *covariance, const tws_matern *sets,
                               int64_t count, double vertical_ratio) {
  const tws_spacing *spacing = &covariance->spacing;
  for (int64_t i = 0; i < count; i++)
    TWS_REQUIRE(!covariance->lonlat || sets[i].aniso_ratio == 1,
                "aniso_ratio is %g; with longitudes and latitudes it must be 1",
                sets[i].aniso_ratio);
  return tws_table_load(call, &covariance->table,
                        (tws_distances){spacing->unit, spacing->nearest, spacing->farthest,
                                        covariance->axes == 3 ? vertical_ratio : 1},
                        sets, count);
}

tws_status tws_covariance_fill(tws_call *call, const tws_covariance *covariance,
                               tws_covariance_block block, tws_view out) {
  const tws_matern_arguments args = {out.rows,
                                     out.columns,
                                     covariance->groups[block.row_group].count,
                                     covariance->axes,
                                     tws_imin(tws_span(call->backend, 8192), out.columns),
                                     block.lower_only,
                                     block.with_nugget,
                                     covariance->table.record_size,
                                     out.strides};
  const tws_address row_points =
      tws_after(covariance->on_backend[block.row_group], block.first_row * tws_size_of(out.type));
  return tws_call_launch_part(
      call,
      &(tws_launch){.kernel = &entry_kernels[out.type],
                    TWS_ARGUMENTS(args),
                    .buffers = {out.at, row_points, covariance->on_backend[block.column_group],
                                covariance->table.records},
                    .items = out.batch * out.rows * tws_pieces(out.columns, args.span),
                    .cost = 30 + 3 * (double)args.span});
}
