// Setting an embedding up, and drawing from it. With amplitudes a and complex normals z, the real
// and the imaginary part of the transform of a z are two independent fields.
#include "embedding.h"

#include "host/sampling/family.h"
#include "torus.h"

static tws_status check_grid(const tws_grid *grid) {
  const double cells = (double)grid->layers * (double)grid->rows * (double)grid->columns;
  TWS_REQUIRE(grid->layers > 0 && grid->rows > 0 && grid->columns > 0 && cells < INT32_MAX,
              "the grid is %" PRId64 " x %" PRId64 " x %" PRId64
              "; it must have from 1 to 2^31 - 2 cells",
              grid->layers, grid->rows, grid->columns);
  TWS_REQUIRE(grid->cell > 0 && isfinite(grid->cell), "the grid's cell is %g; it must be positive",
              grid->cell);
  TWS_REQUIRE(grid->thickness / grid->cell >= 1e-50 && grid->thickness / grid->cell <= 1e50,
              "the grid's thickness is %g; it must be within a factor of 1e50 of its cell",
              grid->thickness);
  TWS_REQUIRE(isfinite(grid->west) && isfinite(grid->south) && isfinite(grid->bottom),
              "the grid's origin must be finite");
  return TWS_OK;
}

static tws_status check_model(tws_call *call, const tws_matern *set,
                              const tws_embedding_options *options) {
  TWS_REQUIRE(options->type == TWS_F64 || options->type == TWS_F32,
              "options.type must be TWS_F64 or TWS_F32");
  TWS_REQUIRE(options->tolerance >= 0 && options->tolerance < 1,
              "tolerance is %g; it must be above 0 and below 1", options->tolerance);
  TWS_REQUIRE(options->neighbours >= 0, "neighbours is %" PRId64, options->neighbours);
  const tws_field_request request = {call,
                                     NULL,
                                     options->given,
                                     set,
                                     1,
                                     &(tws_field_options){.mean = options->mean},
                                     (tws_type)options->type};
  TWS_TRY(tws_request_check(&request));
  if (!options->given) return TWS_OK;
  tws_sites sites;
  TWS_TRY(tws_sites_list(call, &options->given->points, &sites));
  return tws_refuse_equal_points(&request, &sites, TWS_DATA, true);
}

tws_status tws_embedding_begin(tws_call *call, const tws_grid *grid, const tws_matern *set,
                               const tws_embedding_options *options, tws_embedding *embedding) {
  TWS_TRY(check_grid(grid));
  TWS_TRY(check_model(call, set, options));
  tws_grid_field field = {{grid->layers, grid->rows, grid->columns},
                          grid->thickness / grid->cell,
                          *set,
                          (tws_type)options->type};
  field.set.range = fmin(fmax(set->range / grid->cell, 1e-150), 1e150);
  *embedding = (tws_embedding){.context = call->context,
                               .field = field,
                               .cells = tws_cell_count(field.sizes),
                               .tolerance = options->tolerance > 0  ? options->tolerance
                                            : field.type == TWS_F64 ? 1e-8
                                                                    : 1e-4,
                               .mean = options->mean,
                               .conditional = options->given != NULL,
                               .data.grid = field};
  if (!options->given) return TWS_OK;
  TWS_TRY(tws_frame_find(call, grid, &field, &options->given->points, &embedding->data.frame));
  memcpy(embedding->field.sizes, embedding->data.frame.sizes, sizeof field.sizes);
  embedding->field.set.nugget = 0;
  return TWS_OK;
}

tws_status tws_embedding_complete(tws_call *call, const tws_embedding_options *options,
                                  tws_embedding *embedding) {
  const tws_grid_field *field = &embedding->field;
  const int64_t *torus = embedding->info.torus;
  tws_call_stage(call, call->progress_from, call->progress_from);
  TWS_TRY(tws_torus_choose(call, field, embedding->tolerance, options->torus, &embedding->info,
                           &embedding->amplitudes));
  TWS_TRY(tws_planes_reserve(call, field->type, tws_cell_count(torus), &embedding->noise));
  TWS_TRY(tws_fft_plan_open(call, field->type, torus, field->sizes, &embedding->plan));
  if (!embedding->conditional) return TWS_OK;
  TWS_TRY(tws_planes_reserve(call, field->type, tws_cell_count(field->sizes), &embedding->framed));
  return tws_grid_data_prepare(call, options, &embedding->data);
}

// `out.imaginary` is not written unless `both`.
static tws_status draw_pair(tws_call *call, const tws_embedding *embedding, tws_streams *streams,
                            bool both, tws_planes out) {
  const int64_t count = tws_cell_count(embedding->info.torus);
  const tws_type type = embedding->field.type;
  TWS_TRY(
      tws_sample_normals(call, streams, tws_dense_view(embedding->noise.real, type, 1, 1, count)));
  TWS_TRY(tws_sample_normals(call, streams,
                             tws_dense_view(embedding->noise.imaginary, type, 1, 1, count)));
  return tws_fft_run(call, &embedding->plan,
                     (tws_fft_form){embedding->amplitudes, .real_out = !both}, embedding->noise,
                     out);
}

static tws_address row_of(tws_view view, int64_t row) {
  return tws_block(view, row, 0, 1, view.columns).at;
}

// Copies the grid out of a field on the frame.
static tws_status crop(tws_call *call, const tws_grid_data *data, tws_address framed,
                       tws_address out) {
  const int64_t *frame = data->frame.sizes, *corner = data->frame.corner, *grid = data->grid.sizes;
  const tws_view whole = tws_dense_view(framed, data->grid.type, frame[0], frame[1], frame[2]);
  return tws_copy(
      call->backend, tws_dense_view(out, whole.type, grid[0], grid[1], grid[2]),
      tws_block(tws_matrices(whole, corner[0], grid[0]), corner[1], corner[2], grid[1], grid[2]));
}

static tws_status draw_conditional(tws_call *call, tws_embedding *embedding, tws_streams *streams,
                                   tws_view out) {
  tws_grid_data *data = &embedding->data;
  for (int64_t row = 0; row < out.rows; row++) {
    if (row % 2 == 0) {
      TWS_TRY(draw_pair(call, embedding, streams, true, embedding->framed));
      TWS_TRY(tws_sample_normals(call, streams,
                                 tws_block(data->normals, row, 0, 2, data->normals.columns)));
    }
    const tws_address framed = row % 2 ? embedding->framed.imaginary : embedding->framed.real;
    TWS_TRY(tws_grid_data_observe(call, data, framed, row));
    TWS_TRY(crop(call, data, framed, row_of(out, row)));
  }
  return tws_grid_data_condition(call, data, out);
}

tws_status tws_embedding_draw(tws_call *call, tws_embedding *embedding, tws_streams *streams,
                              tws_view out) {
  const double start = call->progress_from, end = call->progress_to;
  const int64_t batch = embedding->conditional ? embedding->data.batch : 2;
  for (int64_t first = 0; first < out.rows; first += batch) {
    const tws_view own = tws_block(out, first, 0, tws_imin(batch, out.rows - first), out.columns);
    const double done = start + (end - start) * (double)first / (double)out.rows;
    tws_call_stage(call, done, done);
    if (embedding->conditional)
      TWS_TRY(draw_conditional(call, embedding, streams, own));
    else
      TWS_TRY(draw_pair(call, embedding, streams, own.rows == 2,
                        (tws_planes){own.at, row_of(own, own.rows - 1)}));
    if (embedding->mean != 0)
      TWS_TRY(tws_map_with(call->backend, own, TWS_MAP_SUM, own, embedding->mean));
  }
  tws_call_stage(call, start, end);
  return tws_call_report(call, 1);
}
