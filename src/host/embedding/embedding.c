#include "embedding.h"

#include "host/matern/model.h"
#include "host/sampling/family.h"
#include "search.h"

#define USUAL_TOLERANCE_F64 1e-8
#define USUAL_TOLERANCE_F32 1e-4

// The most values, and the most fields, that are conditioned at once.
enum { BATCH_VALUES = 1 << 24, LARGEST_BATCH = 32 };

static tws_status check_model(tws_call *call, const tws_matern *set,
                              const tws_embedding_options *options) {
  TWS_REQUIRE(options->type == TWS_F64 || options->type == TWS_F32,
              "options.type must be TWS_F64 or TWS_F32");
  TWS_REQUIRE(options->tolerance >= 0 && options->tolerance < 1,
              "tolerance is %g; it must be above 0 and below 1", options->tolerance);
  TWS_REQUIRE(options->neighbours >= 0, "neighbours is %" PRId64, options->neighbours);
  TWS_TRY(tws_vertical_ratio_check(options->vertical_ratio, 3));
  const tws_set_list list = {set, 1, options->sets_before};
  TWS_TRY(tws_sets_check(list, (tws_type)options->type));
  TWS_TRY(tws_observations_check(options->given, options->mean, (tws_type)options->type));
  if (!options->given) return TWS_OK;
  return tws_refuse_equal_points(call, &options->given->points, TWS_DATA_POINTS, list);
}

// The caller's data, pooled if they are kriged by nearest neighbours.
static tws_status take_data(tws_call *call, const tws_embedding_options *options,
                            tws_grid_conditioning *conditioning) {
  tws_observations data = *options->given;
  tws_stations *stations = &conditioning->stations;
  TWS_TRY(tws_points_apply_vertical_ratio(call, options->vertical_ratio, &data.points));
  *stations = tws_unpooled(data.points);
  if (options->neighbours > 0 && options->neighbours < stations->count)
    TWS_TRY(tws_stations_find(call, &data, conditioning->field.set.nugget > 0, stations));
  return tws_residuals_of(call, stations, data.values, options->mean, &conditioning->residuals);
}

tws_status tws_embedding_begin(tws_call *call, const tws_grid *grid, const tws_matern *set,
                               const tws_embedding_options *options, const tws_stations *stations,
                               tws_embedding *embedding) {
  const tws_grid scaled = tws_grid_with_vertical_ratio(*grid, options->vertical_ratio);
  TWS_TRY(check_model(call, set, options));
  TWS_TRY(tws_grid_check(&scaled));
  tws_grid_field field = {{scaled.layers, scaled.rows, scaled.columns},
                          scaled.thickness / scaled.cell,
                          *set,
                          (tws_type)options->type};
  field.set.range = fmin(fmax(set->range / scaled.cell, 1e-150), 1e150);
  *embedding = (tws_embedding){.context = call->context,
                               .field = field,
                               .cells = tws_cell_count(field.sizes),
                               .tolerance = options->tolerance > 0  ? options->tolerance
                                            : field.type == TWS_F64 ? USUAL_TOLERANCE_F64
                                                                    : USUAL_TOLERANCE_F32,
                               .mean = options->mean,
                               .has_data = options->given || stations,
                               .conditioning.field = field};
  if (!embedding->has_data) return TWS_OK;
  tws_grid_conditioning *conditioning = &embedding->conditioning;
  tws_padded_grid *padded = &conditioning->padded;
  if (stations) {
    conditioning->stations = *stations;
    TWS_TEMPORARY(call, conditioning->residuals, stations->count);
  } else {
    TWS_TRY(take_data(call, options, conditioning));
  }
  TWS_TRY(tws_pad_grid(call, &scaled, &field, &conditioning->stations.points, padded));
  padded->noise_shares = conditioning->stations.noise_shares;
  memcpy(embedding->field.sizes, padded->sizes, sizeof field.sizes);
  embedding->field.set.nugget = 0;
  return TWS_OK;
}

static tws_status prepare_conditioning(tws_call *call, const tws_embedding_options *options,
                                       tws_grid_conditioning *conditioning) {
  const tws_grid_field *field = &conditioning->field;
  const tws_padded_grid *padded = &conditioning->padded;
  const int64_t cells = tws_cell_count(padded->sizes),
                fitting = BATCH_VALUES / tws_imax(cells, padded->data),
                batch = 2 * tws_imax(tws_imin(fitting, LARGEST_BATCH) / 2, 1),
                neighbours = options->neighbours < padded->data ? options->neighbours : 0;
  conditioning->batch = batch;
  TWS_TRY(tws_planes_reserve(call, field->type, cells, &conditioning->pair));
  TWS_TEMPORARY(call, conditioning->differences, batch * padded->data);
  // Kriging by nearest neighbours is itself approximate, so rougher simulated data will do for it.
  TWS_TRY(tws_simulated_data_open(call, field, padded, batch, neighbours > 0,
                                  &conditioning->simulated));
  return tws_grid_kriging_open(call, field, padded, neighbours, batch, &conditioning->kriging);
}

tws_status tws_embedding_complete(tws_call *call, const tws_embedding_options *options,
                                  tws_embedding *embedding) {
  const tws_grid_field *field = &embedding->field;
  const int64_t *torus = embedding->info.torus;
  tws_call_stage(call, call->progress_from, call->progress_from);
  TWS_TRY(tws_torus_choose(call, field, embedding->tolerance, options->torus, &embedding->info,
                           &embedding->amplitudes));
  TWS_TRY(tws_planes_reserve(call, field->type, tws_cell_count(torus), &embedding->normals));
  TWS_TRY(tws_fft_plan_open(call, field->type, torus, field->sizes, &embedding->plan));
  return embedding->has_data ? prepare_conditioning(call, options, &embedding->conditioning)
                             : TWS_OK;
}

// Draws two unconditional fields. The second, `out.imaginary`, is written only if `both` is set.
static tws_status draw_pair(tws_call *call, const tws_embedding *embedding, tws_streams *streams,
                            bool both, tws_planes out) {
  const int64_t count = tws_cell_count(embedding->info.torus);
  const tws_type type = embedding->field.type;
  const tws_planes normals = embedding->normals;
  TWS_TRY(tws_sample_normals(call, streams, tws_dense_view(normals.real, type, 1, 1, count)));
  TWS_TRY(tws_sample_normals(call, streams, tws_dense_view(normals.imaginary, type, 1, 1, count)));
  return tws_fft_run(call, &embedding->plan,
                     (tws_fft_form){embedding->amplitudes, .real_out = !both}, normals, out);
}

static tws_address row_of(tws_view view, int64_t row) {
  return tws_block(view, row, 0, 1, view.columns).at;
}

// Copies the caller's grid out of a field on the padded grid.
static tws_status crop(tws_call *call, const tws_grid_conditioning *conditioning, tws_address field,
                       tws_address out) {
  const int64_t *padded = conditioning->padded.sizes, *corner = conditioning->padded.corner,
                *grid = conditioning->field.sizes;
  const tws_view whole =
      tws_dense_view(field, conditioning->field.type, padded[0], padded[1], padded[2]);
  return tws_copy(
      call->backend, tws_dense_view(out, whole.type, grid[0], grid[1], grid[2]),
      tws_block(tws_matrices(whole, corner[0], grid[0]), corner[1], corner[2], grid[1], grid[2]));
}

static tws_status draw_conditional(tws_call *call, const tws_embedding *embedding,
                                   tws_streams *streams, tws_view out) {
  const tws_grid_conditioning *conditioning = &embedding->conditioning;
  const tws_simulated_data *simulated = &conditioning->simulated;
  for (int64_t row = 0; row < out.rows; row++) {
    if (row % 2 == 0) {
      TWS_TRY(draw_pair(call, embedding, streams, true, conditioning->pair));
      TWS_TRY(tws_sample_normals(
          call, streams, tws_block(simulated->normals, row, 0, 2, simulated->normals.columns)));
    }
    const tws_address field = row % 2 ? conditioning->pair.imaginary : conditioning->pair.real;
    TWS_TRY(tws_simulated_data_gather(call, simulated, field, row));
    TWS_TRY(crop(call, conditioning, field, row_of(out, row)));
  }
  double *differences = conditioning->differences;
  TWS_TRY(tws_simulated_data_measure(call, simulated, out.rows, differences));
  for (int64_t i = 0; i < out.rows * simulated->data; i++)
    differences[i] = conditioning->residuals[i % simulated->data] - differences[i];
  return tws_grid_kriging_add(call, &conditioning->kriging, differences, out);
}

tws_status tws_embedding_draw(tws_call *call, const tws_embedding *embedding, tws_streams *streams,
                              tws_view out) {
  const double start = call->progress_from, end = call->progress_to;
  const int64_t batch = embedding->has_data ? embedding->conditioning.batch : 2;
  for (int64_t first = 0; first < out.rows; first += batch) {
    const tws_view fields =
        tws_block(out, first, 0, tws_imin(batch, out.rows - first), out.columns);
    const double done = start + (end - start) * (double)first / (double)out.rows;
    tws_call_stage(call, done, done);
    if (embedding->has_data)
      TWS_TRY(draw_conditional(call, embedding, streams, fields));
    else
      TWS_TRY(draw_pair(call, embedding, streams, fields.rows == 2,
                        (tws_planes){fields.at, row_of(fields, fields.rows - 1)}));
    if (embedding->mean != 0)
      TWS_TRY(tws_map_with(call->backend, fields, TWS_MAP_SUM, fields, embedding->mean));
  }
  tws_call_stage(call, start, end);
  return tws_call_report(call, 1);
}
