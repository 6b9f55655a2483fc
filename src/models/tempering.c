// Parallel tempering: checking, launching steps, and adding up the ladders' counters.
#include <stdio.h>
#include <twinstream/tempering.h>

#include "arena.h"

extern const char tws_tempering_source[];

typedef struct {
  tws_kernel kernel;
  tws_kernel_job job;
  tws_tempering_arguments args;
  double *state;
} ladders;

static double *row_of(const ladders *run, int64_t replica, int64_t row) {
  return run->state + (replica * (TWS_POINT + run->args.dimension) + row) * run->args.ladders;
}

static tws_status check(const tws_target *target, int64_t count, int64_t steps,
                        const tws_tempering_options *options) {
  const tws_type type = target->kernel->type;
  TWS_REQUIRE(target->kernel->source && (uint32_t)type <= TWS_F32,
              "the target's kernel lacks its source, or is not real");
  TWS_REQUIRE(target->dimension <= 1024, "the dimension is %" PRId64 "; the limit is 1024",
              target->dimension);
  TWS_TRY(tws_data_check((tws_data){target->start, 1, target->dimension}, "the start", 1e30));
  TWS_REQUIRE(!target->data || tws_array_shape(target->data).type == type,
              "the target's data must have the kernel's type");
  TWS_REQUIRE(steps > 0 && steps < (int64_t)1 << 60, "steps is %" PRId64 "; it must be positive",
              steps);
  TWS_REQUIRE(
      options->warmup >= 0 && options->warmup < (int64_t)1 << 60 && options->swap_every >= 0,
      "warmup is %" PRId64 " and swap_every is %" PRId64, options->warmup, options->swap_every);
  TWS_REQUIRE(options->replicas >= 0 && options->replicas <= TWS_MOST_REPLICAS,
              "replicas is %" PRId64 "; it must be from 1 to %d", options->replicas,
              TWS_MOST_REPLICAS);
  TWS_REQUIRE(options->lowest_beta == 0 ||
                  (options->lowest_beta >= 1e-30 && options->lowest_beta <= 1),
              "lowest_beta is %g; it must be from 1e-30 to 1", options->lowest_beta);
  TWS_REQUIRE(options->step >= 0 && options->step <= 1e30, "step is %g; it must be positive",
              options->step);
  const tws_shape draws = tws_array_shape(options->draws);
  TWS_REQUIRE(!options->draws ||
                  (draws.type == type && draws.batch == count &&
                   draws.columns == target->dimension && draws.row_stride == draws.columns &&
                   draws.rows > 0 && steps % draws.rows == 0),
              "draws must have the kernel's type and the shape (%" PRId64 ", a divisor of %" PRId64
              ", %" PRId64 "), without padding",
              count, steps, target->dimension);
  return TWS_OK;
}

static tws_status prepare(tws_arena *arena, const tws_target *target,
                          const tws_tempering_options *options, ladders *run) {
  const tws_tempering_arguments *args = &run->args;
  const tws_type type = target->kernel->type;
  const size_t size = strlen(target->kernel->source) + strlen(tws_tempering_source) + 2;
  char *source;
  TWS_ARENA_ALLOCATE(arena, source, size);
  snprintf(source, size, "%s\n%s", target->kernel->source, tws_tempering_source);
  run->kernel = *target->kernel;
  run->kernel.source = source;

  const int64_t rows = (args->replicas + 1) * (TWS_POINT + args->dimension);
  run->job = (tws_kernel_job){.arguments = args,
                              .argument_size = sizeof *args,
                              .streams = arena->streams,
                              .lanes = args->ladders,
                              .scratch = rows};
  run->job.arrays[TWS_TEMPERING_DATA - 1] = target->data;
  run->job.arrays[TWS_TEMPERING_DRAWS - 1] = options->draws;
  TWS_ARENA_ALLOCATE(arena, run->state, rows * args->ladders);
  double betas[TWS_MOST_REPLICAS] = {1};
  const double lowest = tws_log(options->lowest_beta > 0 ? options->lowest_beta : 0.005);
  for (int64_t r = 0; r < args->replicas; r++) {
    if (r > 0) betas[r] = tws_exp(lowest * (double)r / (double)(args->replicas - 1));
    for (int64_t i = 0; i < args->dimension * args->ladders; i++)
      row_of(run, r, TWS_POINT)[i] = target->start[i / args->ladders];
  }
  TWS_TRY(tws_arena_array(arena, tws_vector(type, args->replicas), betas,
                          &run->job.arrays[TWS_TEMPERING_BETAS - 1]));
  return tws_arena_array(arena, tws_matrix(type, rows, args->ladders), NULL,
                         &run->job.arrays[TWS_TEMPERING_STATE - 1]);
}

// Empties a row of counters, which in f32 must stay small, and returns its total.
static double collect(const ladders *run, int64_t replica, int64_t row) {
  double total = 0, *counters = row_of(run, replica, row);
  for (int64_t i = 0; i < run->args.ladders; i++)
    total += counters[i];
  memset(counters, 0, (size_t)run->args.ladders * sizeof *counters);
  return total;
}

static tws_status launch(tws_context *context, ladders *run, double cost,
                         tws_tempering_result *result) {
  tws_array *state = run->job.arrays[TWS_TEMPERING_STATE - 1];
  const int64_t replicas = run->args.replicas;
  run->job.cost = cost * (double)(run->args.end - run->args.first);
  TWS_TRY(tws_doubles_write(state, run->state));
  TWS_TRY(tws_kernel_run(context, &run->kernel, &run->job));
  TWS_TRY(tws_doubles_read(state, run->state));
  TWS_REQUIRE(*row_of(run, replicas, TWS_BUILT_FOR) > 0,
              "the kernel was not built for dimension %" PRId64, run->args.dimension);
  TWS_REQUIRE(isfinite(*row_of(run, 0, TWS_LEVEL)),
              "the log density at the start is %g; it must be finite", *row_of(run, 0, TWS_LEVEL));
  result->invalid += (int64_t)collect(run, replicas, TWS_INVALID);
  for (int64_t r = 0; r < replicas; r++) {
    const double accepted = collect(run, r, TWS_ACCEPTED), swapped = collect(run, r, TWS_SWAPPED);
    if (run->args.first < 0) continue;
    result->acceptance[r] += accepted;
    result->swaps[r] += swapped;
  }
  return TWS_OK;
}

static void conclude(const ladders *run, int64_t steps, double *best,
                     tws_tempering_result *result) {
  const tws_tempering_arguments *args = &run->args;
  const int64_t swaps = steps / args->swap_every;
  for (int64_t r = 0; r < args->replicas; r++) {
    result->acceptance[r] /= (double)steps * (double)args->ladders;
    result->swaps[r] /= fmax((double)swaps, 1) * (double)args->ladders;
  }
  const double *levels = row_of(run, args->replicas, TWS_LEVEL);
  int64_t winner = 0;
  for (int64_t i = 1; i < args->ladders; i++)
    if (levels[i] > levels[winner]) winner = i;
  result->best_log_density = levels[winner];
  for (int64_t i = 0; i < args->dimension; i++)
    best[i] = row_of(run, args->replicas, TWS_POINT + i)[winner];
}

static tws_status temper(tws_arena *arena, tws_streams *streams, const tws_target *target,
                         int64_t steps, const tws_tempering_options *options, double *best,
                         tws_tempering_result *result) {
  const int64_t count = tws_streams_count(streams), draws = tws_array_shape(options->draws).rows;
  TWS_TRY(check(target, count, steps, options));
  ladders run = {.args = {.ladders = count,
                          .replicas = options->replicas ? options->replicas : 6,
                          .dimension = target->dimension,
                          .swap_every = options->swap_every ? options->swap_every : 5,
                          .first = -options->warmup - 1,
                          .end = -options->warmup,
                          .fresh = 1,
                          .draw_every = draws ? steps / draws : 0,
                          .draws = draws,
                          .step = tws_kernel_number(target->kernel->type,
                                                    options->step > 0 ? options->step : 0.1)}};
  TWS_TRY(tws_streams_slice(streams, 0, count, arena->context, &arena->streams));
  TWS_TRY(prepare(arena, target, options, &run));
  *result = (tws_tempering_result){0};
  tws_tempering_arguments *args = &run.args;
  // The density's own cost is unknown; the size of its data is a hint.
  const tws_shape data = tws_array_shape(target->data);
  const double cost =
      (double)(args->replicas * (20 + 5 * args->dimension + data.batch * data.rows * data.columns));
  const int64_t stride = tws_steps_per_launch(arena->context, count, cost);
  while (args->first < steps) {
    TWS_TRY(launch(arena->context, &run, cost, result));
    TWS_TRY(tws_context_report(arena->context, (double)(args->end + options->warmup) /
                                                   (double)(steps + options->warmup)));
    args->fresh = 0;
    args->first = args->end;
    args->end = tws_imin(args->first + stride, args->first < 0 ? 0 : steps);
  }
  conclude(&run, steps, best, result);
  return tws_streams_assign(streams, 0, arena->streams);
}

tws_status tws_tempering_run(tws_streams *streams, const tws_target *target, int64_t steps,
                             const tws_tempering_options *options, double *best,
                             tws_tempering_result *result) {
  TWS_GIVEN(streams);
  TWS_GIVEN(target);
  TWS_GIVEN(target->kernel);
  TWS_GIVEN(best);
  TWS_GIVEN(result);
  TWS_OPTIONS(tws_tempering_options, options);
  tws_arena arena = tws_arena_begin(tws_streams_context(streams));
  return tws_arena_end(&arena, temper(&arena, streams, target, steps, options, best, result));
}
