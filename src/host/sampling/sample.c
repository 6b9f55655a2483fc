// tws_sample: the layouts, and where the items go.
#include "family.h"
#include "host/dense/dense.h"
#include "kernels/sampling/place.h"

TWS_ONE_KERNEL(place_kernel, tws_place, 32);

enum { OVERLAPPED_CHUNK = 16 << 20 }; // bytes

// An array's memory, as rows of values.
typedef struct {
  tws_backend *home;
  tws_address at;
  tws_type type;
  int64_t rows, columns, row_stride;
} target;

static tws_status tile(const tws_fill *fill, const tws_streams *streams,
                       const tws_sample_options *options, target out, tws_tiling *tiling,
                       int64_t *used) {
  const char *name = fill->family->info.name;
  const int64_t width = fill->arguments.width, down = options->grid_rows,
                across = options->grid_columns;
  if (down == 0 && across == 0) {
    const int64_t values = out.rows * out.columns, items = values / width;
    TWS_REQUIRE(items * width == values,
                "%s: an item has %" PRId64 " values, which do not divide the output's %" PRId64,
                name, width, values);
    TWS_REQUIRE(!fill->paired || streams->count % 2 == 0,
                "normals need an even number of streams, not %" PRId64, streams->count);
    *tiling = (tws_tiling){items, 1, 1, 1, 1, items};
    *used = streams->count;
    return TWS_OK;
  }
  TWS_REQUIRE(down > 0 && across > 0,
              "the grid is %" PRId64 " x %" PRId64 "; both sides must be positive", down, across);
  TWS_REQUIRE(down <= streams->count / across,
              "too few streams: a %" PRId64 " x %" PRId64
              " grid needs %.0f, and the set has %" PRId64,
              down, across, (double)down * (double)across, streams->count);
  TWS_REQUIRE(width == 1, "%s: the grid layout is for items of one value", name);
  TWS_REQUIRE(!fill->paired || across % 2 == 0,
              "normals need an even number of grid columns, not %" PRId64, across);
  *used = down * across;
  *tiling = (tws_tiling){out.rows, out.columns, down, across, tws_pieces(out.columns, across), 0};
  tiling->drawn = tws_pieces(out.rows, down) * tiling->tiles_across * *used;
  return TWS_OK;
}

static tws_status place(target out, const tws_tiling *grid, tws_address from, int64_t first,
                        int64_t count) {
  tws_place_arguments args = {
      first,       count,          tws_span(out.home, 4096), 1, out.columns, 1, out.rows,
      out.columns, out.row_stride, tws_size_of(out.type) / 4};
  if (grid) {
    args.tile_rows = grid->tile_rows;
    args.tile_columns = grid->tile_columns;
    args.tiles_across = grid->tiles_across;
  }
  return tws_launch_on(out.home, &(tws_launch){.kernel = &place_kernel,
                                               TWS_ARGUMENTS(args),
                                               .buffers = {from, out.at},
                                               .items = tws_pieces(count, args.span),
                                               .cost = (double)args.span});
}

// Draws a chunk at a time into a buffer and places it, so the output may be of any size.
static tws_status draw_and_place(tws_call *call, const tws_fill *fill, tws_source source,
                                 const tws_tiling *tiling, bool on_grid, target out) {
  const int64_t chunk = tws_fill_chunk(call, fill, source.used, tiling->drawn),
                width = fill->arguments.width;
  tws_address buffer;
  TWS_TRY(tws_call_buffer(call, (double)chunk * (double)(width * tws_size_of(out.type)), &buffer));
  for (int64_t first = 0; first < tiling->drawn; first += chunk) {
    const int64_t count = tws_imin(chunk, tiling->drawn - first);
    TWS_TRY(tws_fill_run(call, fill, source, first, count, tiling->drawn, buffer));
    TWS_TRY(place(out, on_grid ? tiling : NULL, buffer, first * width, count * width));
  }
  return TWS_OK;
}

// From a device to the host. Each chunk is read back while the next is drawn into a second buffer.
static tws_status draw_and_read(tws_call *call, const tws_fill *fill, tws_source source,
                                const tws_tiling *tiling, bool on_grid, target out) {
  tws_backend *device = call->backend;
  const int64_t total = tiling->drawn, width = fill->arguments.width,
                bytes = width * tws_size_of(out.type);
  const int64_t chunk = tws_imin(tws_fill_chunk(call, fill, source.used, total),
                                 tws_imax(OVERLAPPED_CHUNK / bytes / source.used, 1) * source.used);
  const bool in_order = !on_grid && out.row_stride == out.columns;
  tws_address buffers[2];
  char *landing = NULL;
  for (int32_t i = 0; i < (chunk < total ? 2 : 1); i++)
    TWS_TRY(tws_call_buffer(call, (double)chunk * (double)bytes, &buffers[i]));
  if (!in_order) TWS_TEMPORARY(call, landing, chunk * bytes);
  TWS_TRY(tws_fill_run(call, fill, source, 0, chunk, total, buffers[0]));
  for (int64_t first = 0, turn = 0; first < total; first += chunk, turn = !turn) {
    const int64_t count = tws_imin(chunk, total - first), next = first + count,
                  drawn = device->calls->mark(device);
    void *to = in_order ? (char *)out.at.memory + first * bytes : landing;
    if (next < total) {
      TWS_TRY(tws_fill_run(call, fill, source, next, tws_imin(chunk, total - next), total,
                           buffers[!turn]));
      TWS_TRY(device->calls->read_at_mark(device, drawn, buffers[turn], to, count * bytes));
    } else {
      TWS_TRY(device->calls->read(device, buffers[turn], to, tws_whole(count * bytes)));
    }
    if (!in_order)
      TWS_TRY(
          place(out, on_grid ? tiling : NULL, tws_start_of(landing), first * width, count * width));
  }
  return TWS_OK;
}

static bool overlaps_parameters(const tws_distribution *distribution, const tws_fill *fill,
                                target out) {
  const uintptr_t start = (uintptr_t)out.at.memory + (uintptr_t)out.at.offset,
                  end = start + (uintptr_t)(out.rows * out.row_stride * tws_size_of(out.type));
  for (int32_t i = 0; i < tws_parameter_count(&fill->family->info) && out.home->is_host; i++) {
    const tws_array *array = distribution->parameters[i].per_item;
    if (array && (uintptr_t)array->memory < end &&
        start < (uintptr_t)array->memory +
                    (uintptr_t)(tws_value_count(array->shape) * tws_size_of(array->shape.type)))
      return true;
  }
  return false;
}

// With `last`, this fill is the call's last step that could fail; see tws_call_states.
static tws_status sample(tws_call *call, tws_streams *streams, const tws_distribution *distribution,
                         const tws_sample_options *options, target out, bool last) {
  tws_fill fill;
  tws_tiling tiling;
  tws_source source = {.set_size = streams->count, .generator = streams->creator.generator};
  if (out.rows <= 1) out.row_stride = out.columns;
  TWS_TRY(tws_fill_plan(distribution, options->parameter_names, out.type, &fill));
  TWS_TRY(tile(&fill, streams, options, out, &tiling, &source.used));
  fill.generator = source.generator;
  fill.copies_parameters = overlaps_parameters(distribution, &fill, out);
  TWS_TRY(tws_fill_load(call, distribution, &tiling, &fill));
  if (tiling.drawn == 0) return TWS_OK;
  TWS_TRY(tws_fill_coalesce(call, &fill, source.used, tiling.drawn));
  const bool on_grid = options->grid_rows > 0;
  const bool direct = !on_grid && out.home == call->backend && out.row_stride == out.columns;
  const bool cannot_fail = last && direct && fill.scratch_per_lane + fill.scratch_bytes == 0;
  TWS_TRY(tws_call_states(call, streams, tws_imin(source.used, tiling.drawn + 1), cannot_fail,
                          &source.states));
  if (direct && tws_are_lone_subsets(call->backend, &fill, tiling.drawn))
    return tws_draw_lone_subsets(call, &fill, source, tiling.drawn, out.at);
  if (direct) return tws_fill_run(call, &fill, source, 0, tiling.drawn, tiling.drawn, out.at);
  return (out.home == call->backend ? draw_and_place : draw_and_read)(call, &fill, source, &tiling,
                                                                      on_grid, out);
}

tws_status tws_sample_normals(tws_call *call, tws_streams *streams, tws_view view) {
  TWS_REQUIRE(streams->context == call->context,
              "the streams and the output live on different contexts");
  const tws_distribution normal = tws_normal(0, 1);
  const target out = {call->backend,          view.at,      view.type,
                      view.batch * view.rows, view.columns, view.strides.row};
  return sample(call, streams, &normal, &(tws_sample_options){0}, out, false);
}

tws_status tws_sample_to_host(tws_call *call, tws_streams *streams,
                              const tws_distribution *distribution, int64_t count, double *out) {
  const target host = {call->context->host, tws_start_of(out), TWS_F64, count, 1, 1};
  return sample(call, streams, distribution, &(tws_sample_options){0}, host, false);
}

tws_cost tws_sample_cost(int64_t streams, int64_t items, int64_t values_per_item) {
  // A value takes about 2 ns.
  return tws_cost_of((double)tws_imin(streams, items),
                     2e-9 * (double)items * (double)values_per_item);
}

tws_cost tws_values_cost(const tws_streams *streams, tws_distribution distribution,
                         int64_t values) {
  const int64_t count = streams ? streams->count : 0;
  const tws_cost most = tws_sample_cost(count, values, 1);
  tws_shape item;
  // Finding the item checks the parameters, which is too slow for a job of microseconds.
  if (most.seconds < 1e-3 || tws_distribution_item(distribution, &item) != TWS_OK) return most;
  const int64_t width = tws_imax(item.rows * item.columns, 1);
  return tws_sample_cost(count, values / width, width);
}

static tws_status sample_into(tws_streams *streams, const tws_distribution *distribution,
                              const tws_sample_options *options, target out) {
  TWS_OPTIONS(tws_sample_options, options);
  tws_call call;
  tws_call_begin(&call, streams->context);
  return tws_call_end(&call, sample(&call, streams, distribution, options, out, true));
}

tws_status tws_sample(tws_streams *streams, tws_distribution distribution,
                      const tws_sample_options *options, tws_array *out) {
  TWS_GIVEN(streams);
  TWS_GIVEN(out);
  TWS_REQUIRE(streams->context == out->context,
              "the streams and the output live on different contexts");
  const tws_shape shape = out->shape;
  return sample_into(streams, &distribution, options,
                     (target){tws_array_home(out), tws_start_of(out->memory), shape.type,
                              shape.batch * shape.rows, shape.columns, shape.row_stride});
}

static tws_status sample_plain(tws_streams *streams, const tws_distribution *distribution,
                               tws_type type, int64_t count, void *out) {
  TWS_GIVEN(streams);
  TWS_REQUIRE(count >= 0 && count < (int64_t)1 << 59, "count is %" PRId64, count);
  if (count > 0) TWS_GIVEN(out);
  return sample_into(streams, distribution, NULL,
                     (target){streams->context->host, tws_start_of(out), type, count, 1, 1});
}

tws_status tws_sample_f64(tws_streams *streams, tws_distribution distribution, int64_t count,
                          double *out) {
  return sample_plain(streams, &distribution, TWS_F64, count, out);
}

tws_status tws_sample_f32(tws_streams *streams, tws_distribution distribution, int64_t count,
                          float *out) {
  return sample_plain(streams, &distribution, TWS_F32, count, out);
}

tws_status tws_sample_i64(tws_streams *streams, tws_distribution distribution, int64_t count,
                          int64_t *out) {
  return sample_plain(streams, &distribution, TWS_I64, count, out);
}
