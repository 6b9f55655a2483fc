#include "plan.h"

#include "kernels/fft/stage_cpu.h"
#include "kernels/fft/stage_gpu.h"

TWS_REAL_KERNELS(line_kernels, tws_fft_lines);
TWS_REAL_KERNELS(pass_kernels, tws_fft_pass);
TWS_REAL_KERNELS(reorder_kernels, tws_fft_reorder);

enum { MOST_VECTORS = 8, CACHED_SCRATCH = 1 << 20, UNCACHED_PLANE = 12 << 20, LINE = 64 };

// An axis is split in two if its lines would overflow the cache, or are too few to fill the lanes.
// This decides the bits, so it must not depend on the machine.
static int64_t first_factor(int64_t length, int64_t lines) {
  int64_t factor = 1;
  if (length <= (lines < 32 ? 256 : 4096)) return length;
  for (int64_t trial = 2; trial * trial <= length; trial++)
    if (length % trial == 0) factor = trial;
  return factor;
}

static void fill_table(tws_type type, int64_t length, char *table) {
  uint32_t *places = (uint32_t *)(table + 2 * length * tws_size_of(type));
  int64_t entry = 0;
  for (int64_t block = length, span; block > 1; block = span) {
    const int64_t radix = tws_fft_radix(block), found = length / block;
    span = block / radix;
    for (int64_t j = 0; j < span; j++) {
      for (int64_t i = 1; i < radix; i++) {
        double sine, cosine;
        tws_sincos_turns((double)(i * j) / (double)block, &sine, &cosine);
        tws_value_set(type, table, entry++, cosine);
        tws_value_set(type, table, entry++, sine);
      }
    }
    // This pass settles the next digit of each frequency.
    for (int64_t k = found; k < found * radix; k++)
      places[k] = places[k - found] + (uint32_t)span;
  }
}

static tws_status add_stage(tws_call *call, tws_fft_plan *plan, tws_fft_arguments stage) {
  const int64_t bytes = stage.length * (2 * tws_size_of(plan->type) + 4);
  char *table;
  TWS_TEMPORARY(call, table, bytes);
  fill_table(plan->type, stage.length, table);
  stage.block = stage.length;
  stage.turn = tws_kernel_number(plan->type, 1 / (double)(stage.length * stage.inner));
  plan->stages[plan->count] = stage;
  return tws_call_upload(call, table, bytes, &plan->tables[plan->count++]);
}

tws_status tws_planes_reserve(tws_call *call, tws_type type, int64_t count, tws_planes *planes) {
  const double bytes = (double)count * (double)tws_type_size(type);
  TWS_TRY(tws_call_buffer(call, bytes, &planes->real));
  return tws_call_buffer(call, bytes, &planes->imaginary);
}

tws_status tws_fft_plan_open(tws_call *call, tws_type type, const int64_t sizes[3],
                             const int64_t kept[3], tws_fft_plan *plan) {
  *plan = (tws_fft_plan){.type = type};
  for (int64_t axis = 0, values = sizes[0] * sizes[1] * sizes[2]; axis < 3; axis++) {
    const int64_t lines = values / sizes[axis], first = first_factor(sizes[axis], lines),
                  second = sizes[axis] / first;
    if (first > 1)
      TWS_TRY(add_stage(
          call, plan,
          (tws_fft_arguments){first, second * lines, 1, .kept = second > 1 ? first : kept[axis]}));
    if (second > 1)
      TWS_TRY(add_stage(call, plan, (tws_fft_arguments){second, lines, first, .kept = kept[axis]}));
    values = lines * kept[axis];
  }
  // No stage writes more than the one before it.
  if (plan->count == 1) return TWS_OK;
  return tws_planes_reserve(call, type, plan->stages[0].outer * plan->stages[0].kept, &plan->spare);
}

static bool is_aligned(tws_address on_host) {
  return ((uintptr_t)on_host.memory + (uintptr_t)on_host.offset) % LINE == 0;
}

// `launch` comes with its buffers.
static tws_status run_stage(tws_call *call, tws_type type, tws_fft_arguments args,
                            tws_launch launch) {
  const int64_t lanes = call->backend->lanes, lines = args.outer * args.inner;
  launch.arguments = &args;
  launch.argument_size = sizeof args;
  if (!call->backend->group_side) {
    launch.kernel = &line_kernels[type];
    // Memory is slow to give one vector from each of many rows, so short lines go several at a
    // time.
    const int64_t bytes = 2 * args.length * lanes * tws_size_of(type);
    args.vectors = tws_imax(tws_imin(MOST_VECTORS, CACHED_SCRATCH / bytes), 1);
    const int64_t row_bytes = args.kept * tws_size_of(type);
    args.nontemporal = call->backend->is_host && args.outer * row_bytes >= UNCACHED_PLANE &&
                       row_bytes % LINE == 0 && is_aligned(launch.buffers[2]) &&
                       (args.real_out || is_aligned(launch.buffers[3]));
    const int64_t span = args.vectors * lanes;
    launch.items =
        args.inner > 1 ? args.outer * tws_pieces(args.inner, span) : tws_pieces(lines, span);
    launch.scratch = args.vectors * bytes;
    launch.cost = 50 * (double)(args.length * args.vectors);
    return tws_call_launch(call, &launch);
  }
  launch.kernel = &pass_kernels[type];
  launch.cost = 10;
  for (; args.block > 1; args.block /= tws_fft_radix(args.block)) {
    launch.items = lines * (args.length / tws_fft_radix(args.block));
    TWS_TRY(tws_launch_on(call->backend, &launch));
  }
  launch.kernel = &reorder_kernels[type];
  launch.items = tws_pieces(lines, TWS_FFT_TILE_LINES) *
                 tws_pieces(tws_pieces(args.kept, args.inner), TWS_FFT_TILE_FREQUENCIES);
  launch.cost = 4000;
  launch.grouped = true;
  return tws_call_launch(call, &launch);
}

tws_status tws_fft_run(tws_call *call, const tws_fft_plan *plan, tws_fft_form form, tws_planes in,
                       tws_planes out) {
  const double start = call->progress_from, share = (call->progress_to - start) / plan->count;
  for (int32_t i = 0; i < plan->count; i++) {
    const bool last = i == plan->count - 1;
    const tws_planes from = i % 2 ? plan->spare : in, to = last ? out : i % 2 ? in : plan->spare;
    tws_fft_arguments args = plan->stages[i];
    args.scaled = i == 0 && form.scale.memory;
    args.real_in = i == 0 && form.real_in;
    args.real_out = last && form.real_out;
    tws_call_stage(call, start + share * i, start + share * (i + 1));
    TWS_TRY(run_stage(call, plan->type, args,
                      (tws_launch){.buffers = {from.real, from.imaginary, to.real, to.imaginary,
                                               plan->tables[i], form.scale}}));
  }
  return TWS_OK;
}
