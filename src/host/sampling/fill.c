// Cutting a fill into launches.
#include "family.h"
#include "kernels/sampling/transpose.h"

TWS_ONE_KERNEL(transpose_kernel, tws_transpose, 32);

enum {
  PAIR_OF_VECTORS = 32,         // streams; a multiple of what any kernel holds at once
  WIDEST_SPAN = 1024,           // streams whose states stay in the level-1 cache
  NONTEMPORAL_BYTES = 16 << 20, // output above this would only push other data out of the cache
  HOST_CHUNK = 4 << 20,
  DEVICE_CHUNK = 64 << 20
};

// Nanoseconds of one core's work between reports of progress, and of one lane's in a launch: a
// GPU thread is slow, however many there are.
#define STEP_WORK 5e7
#define LONG_ROUND (2 * STEP_WORK)
#define DEVICE_STEP_WORK 1e9
#define LANE_WORK 2e5

static int64_t item_bytes(const tws_fill *fill) {
  return fill->arguments.width * tws_size_of(fill->type);
}

static int64_t span_for(const tws_backend *backend, const tws_fill *fill, int64_t streams) {
  if (backend->group_side) return fill->paired ? 2 : 1;
  const int64_t lanes = backend->lanes,
                pieces = backend->info.units == 1 ? 1 : 2 * (int64_t)backend->info.units;
  // A call can be cancelled only between work items, so a batch of slow items is cut short.
  const int64_t affordable = tws_imax((int64_t)(STEP_WORK / fill->cost) / lanes, 1) * lanes;
  if (fill->batch)
    return lanes == 1 ? 1
                      : tws_imin(tws_pieces(streams, pieces * lanes) * lanes,
                                 tws_imin(fill->batch, affordable));
  if (fill->cost > 100) return lanes;
  return tws_imin(tws_pieces(streams, pieces * PAIR_OF_VECTORS) * PAIR_OF_VECTORS, WIDEST_SPAN);
}

// Shortens the first work item so that the others' vectors are aligned, where that is possible.
static void align_stores(const tws_backend *backend, const tws_fill *fill, tws_address to,
                         int64_t total, tws_fill_arguments *args) {
  const int64_t lanes = backend->lanes, size = tws_size_of(fill->type);
  const int64_t address =
      to.offset + (backend->is_host ? (int64_t)((uintptr_t)to.memory % 128) : 0);
  const int64_t past = address / size % lanes;
  if (lanes == 1 || fill->batch || args->width != 1 || args->round_size % lanes ||
      args->streams < 256 || address % size || (fill->paired && past % 2))
    return;
  args->shift = past ? args->span - (lanes - past) : 0;
  args->nontemporal = total * size > NONTEMPORAL_BYTES;
}

tws_status tws_fill_coalesce(tws_call *call, tws_fill *fill, int64_t used, int64_t total) {
  const tws_device_info *device = &call->backend->info;
  const int64_t items = tws_imin(used, total);
  const double round_bytes = (double)items * (double)item_bytes(fill);
  if (!call->backend->group_side || fill->arguments.width == 1 || items < 4 ||
      round_bytes > (double)tws_imin(device->largest_buffer, device->memory / 8))
    return TWS_OK;
  fill->staged_rounds = tws_fill_chunk(call, fill, items, total) / items;
  return tws_call_buffer(call, round_bytes * (double)fill->staged_rounds, &fill->staging);
}

static tws_status transpose(tws_backend *backend, const tws_fill *fill, int64_t items,
                            tws_address to) {
  const tws_transpose_arguments args = {items, fill->arguments.width, tws_size_of(fill->type) / 4};
  return tws_launch_on(backend, &(tws_launch){.kernel = &transpose_kernel,
                                              TWS_ARGUMENTS(args),
                                              .buffers = {fill->staging, to},
                                              .items = tws_pieces(items, TWS_TILE_ITEMS) *
                                                       tws_pieces(args.width, TWS_TILE_VALUES),
                                              .cost = 1000,
                                              .grouped = true});
}

// `rounds` rounds in which the first `items` streams take part.
static tws_status launch_rounds(tws_call *call, const tws_fill *fill, tws_source source,
                                int64_t first, int64_t items, int64_t rounds, int64_t total,
                                tws_address to) {
  tws_backend *backend = call->backend;
  const int64_t size = tws_size_of(fill->kernel->type);
  tws_fill_arguments args = fill->arguments;
  args.set_size = source.set_size;
  args.round_size = source.used;
  args.rounds = rounds;
  args.items = items;
  args.streams = items + (fill->paired ? items % 2 : 0);
  args.span = span_for(backend, fill, args.streams);
  args.item_stride = fill->staged_rounds ? 1 : args.width;
  args.value_stride = fill->staged_rounds ? items * rounds : 1;
  align_stores(backend, fill, to, total, &args);
  tws_launch launch = {.kernel = fill->kernel,
                       .generator = source.generator,
                       TWS_ARGUMENTS(args),
                       .buffers = {source.states, fill->staged_rounds ? fill->staging : to},
                       .items = tws_pieces(args.streams + args.shift, args.span),
                       .scratch = fill->scratch_per_lane *
                                      (fill->batch ? args.span : backend->lanes) * size +
                                  fill->scratch_bytes,
                       .cost = fill->cost * (double)(args.span * rounds)};
  for (int32_t i = 0; i < TWS_FILL_PARAMETERS; i++)
    launch.buffers[TWS_FILL_TABLE + i] =
        tws_after(fill->tables[i], (args.own_buffers >> i & 1) * first * size);
  // One round of slow items can take far longer than a step should.
  TWS_TRY(fill->cost * (double)items > LONG_ROUND * backend->info.units
              ? tws_call_launch_part(call, &launch)
              : tws_launch_on(backend, &launch));
  return fill->staged_rounds ? transpose(backend, fill, items * rounds, to) : TWS_OK;
}

tws_status tws_fill_run(tws_call *call, const tws_fill *fill, tws_source source, int64_t first,
                        int64_t count, int64_t total, tws_address to) {
  double rounds_in_step =
      STEP_WORK * call->backend->info.units / (fill->cost * (double)source.used);
  if (call->backend->group_side)
    rounds_in_step = fmin(DEVICE_STEP_WORK / (double)source.used, LANE_WORK) / fill->cost;
  if (fill->staged_rounds) rounds_in_step = fmin(rounds_in_step, (double)fill->staged_rounds);
  const int64_t step = tws_imax((int64_t)rounds_in_step, 1);
  for (int64_t done = 0; done < count;) {
    const int64_t items = tws_imin(count - done, source.used),
                  rounds = tws_imin((count - done) / items, step);
    TWS_TRY(launch_rounds(call, fill, source, first + done, items, rounds, count,
                          tws_after(to, done * item_bytes(fill))));
    done += items * rounds;
    TWS_TRY(tws_call_report(call, (double)(first + done) / (double)total));
  }
  return TWS_OK;
}

int64_t tws_fill_chunk(const tws_call *call, const tws_fill *fill, int64_t used, int64_t total) {
  const int64_t budget = tws_imin(call->backend->group_side ? DEVICE_CHUNK : HOST_CHUNK,
                                  call->backend->info.largest_buffer);
  return tws_imin(tws_imax(budget / item_bytes(fill) / used, 1) * used, total);
}
