// Draws of a Markov field, and its variances.
#include "field.h"
#include "host/sampling/family.h"

#include <math.h>

// `normals` and `out` may be the same.
static tws_status transform(tws_call *call, tws_gmrf *field, tws_view normals, tws_view out) {
  if (out.rows == 0) return TWS_OK;
  TWS_TRY(tws_gmrf_freshen(call, field));
  const int64_t step = tws_columns_at_once(&field->factor, out.rows);
  tws_view room;
  TWS_TRY(tws_new_sides(call, &field->factor, step, &room));
  for (int64_t first = 0; first < out.rows; first += step) {
    const tws_view sides = tws_narrower_sides(call, room, tws_imin(step, out.rows - first));
    TWS_TRY(tws_enter_sides(
        call, tws_transposed(tws_block(normals, first, 0, sides.columns, normals.columns)),
        field->analysis.device_positions, sides));
    TWS_TRY(tws_supernodal_solve(call, &field->factor, TWS_SOLVE_BACKWARD, sides));
    TWS_TRY(tws_correct(call, &field->factor_part.corrections, TWS_CORRECT_DRAWS, NULL, sides));
    TWS_TRY(tws_leave_sides(call, sides, field->result_positions, &field->mean_part.device_means,
                            tws_transposed(tws_block(out, first, 0, sides.columns, out.columns))));
    TWS_TRY(tws_call_report(call, (double)(first + sides.columns) / (double)out.rows));
  }
  return TWS_OK;
}

static tws_status view_draws(tws_call *call, const tws_gmrf *field, tws_array *out,
                             tws_view *view) {
  return tws_real_view(
      call, out, "out",
      tws_batch(TWS_F64, field->info.sets, tws_array_shape(out).rows, field->info.nodes), TWS_WRITE,
      view);
}

// `drawing` is the call on the streams' context, which may be `call` itself.
static tws_status draw_normals(tws_call *call, tws_call *drawing, tws_streams *streams,
                               tws_view normals) {
  if (drawing == call || (drawing->backend->is_host && call->backend->is_host))
    return tws_sample_normals(drawing, streams, normals);
  const tws_distribution normal = tws_normal(0, 1);
  const int64_t count = normals.batch * normals.rows * normals.columns;
  double *values;
  TWS_TEMPORARY(drawing, values, count);
  TWS_TRY(tws_sample_to_host(drawing, streams, &normal, count, values));
  return tws_view_write(call, normals, values);
}

static tws_status sample(tws_call *call, tws_call *drawing, tws_gmrf *field, tws_streams *streams,
                         tws_array *out) {
  tws_view draws;
  TWS_TRY(view_draws(call, field, out, &draws));
  tws_view normals = draws;
  if (tws_is_padded(field) || draws.strides.row != draws.columns ||
      draws.strides.matrix != draws.rows * draws.columns)
    TWS_TRY(tws_new_view(call, TWS_F64, draws.batch, draws.rows, field->info.normals, &normals));
  tws_call_stage(drawing, 0, 0.2);
  TWS_TRY(draw_normals(call, drawing, streams, normals));
  tws_call_stage(call, 0.2, 1);
  return transform(call, field, normals, draws);
}

tws_status tws_gmrf_sample(tws_gmrf *field, tws_streams *streams, tws_array *out) {
  TWS_GIVEN(field);
  TWS_GIVEN(streams);
  TWS_GIVEN(out);
  tws_call call, drawing;
  tws_call_begin(&call, field->context);
  if (streams->context == field->context)
    return tws_call_end(&call, sample(&call, &call, field, streams, out));
  tws_call_begin(&drawing, streams->context);
  return tws_call_end(&drawing, tws_call_end(&call, sample(&call, &drawing, field, streams, out)));
}

static tws_status transform_arrays(tws_call *call, tws_gmrf *field, const tws_array *normals,
                                   tws_array *out) {
  tws_view from, draws;
  TWS_TRY(tws_real_view(
      call, normals, "normals",
      tws_batch(TWS_F64, field->info.sets, tws_array_shape(out).rows, field->info.normals),
      TWS_READ, &from));
  TWS_TRY(view_draws(call, field, out, &draws));
  return transform(call, field, from, draws);
}

tws_status tws_gmrf_transform(tws_gmrf *field, const tws_array *normals, tws_array *out) {
  TWS_GIVEN(field);
  TWS_GIVEN(normals);
  TWS_GIVEN(out);
  tws_call call;
  tws_call_begin(&call, field->context);
  return tws_call_end(&call, transform_arrays(&call, field, normals, out));
}

tws_status tws_gmrf_find_variances(tws_call *call, tws_gmrf *field, double *variances) {
  const int64_t sets = field->info.sets, nodes = field->prior.nodes, visible = field->prior.visible;
  tws_view inverse, diagonal;
  double *ordered;
  TWS_TRY(tws_gmrf_freshen(call, field));
  TWS_TEMPORARY(call, ordered, sets * nodes);
  TWS_TRY(tws_supernodal_invert(call, &field->factor, &inverse, &diagonal));
  TWS_TRY(tws_view_read(call, diagonal, ordered));
  TWS_TRY(tws_correct_variances(call, &field->factor_part.corrections, sets, ordered));
  // Constraints may leave a node no variance, and rounding may then take it below 0.
  for (int64_t set = 0; set < sets; set++)
    for (int64_t node = 0; node < visible; node++)
      variances[set * visible + node] =
          field->plane.roles[node] == TWS_FIXED_NODE
              ? 0
              : fmax(ordered[set * nodes + field->analysis.positions[node]], 0);
  return TWS_OK;
}

tws_status tws_gmrf_variances(tws_gmrf *field, double *variances) {
  TWS_GIVEN(field);
  TWS_GIVEN(variances);
  tws_call call;
  tws_call_begin(&call, field->context);
  return tws_call_end(&call, tws_gmrf_find_variances(&call, field, variances));
}
