#include "supernodal.h"

#include "kernels/math/log.h"
#include "kernels/sparse/block_cpu.h"
#include "kernels/sparse/factor_sets.h"
#include "kernels/sparse/permute.h"
#include "kernels/sparse/solve.h"

#include <math.h>

TWS_ONE_KERNEL(factor_kernel, tws_sparse_factorise, 64);
TWS_ONE_KERNEL(factor_sets_kernel, tws_sparse_factorise_sets, 64);
TWS_ONE_KERNEL(solve_kernel, tws_sparse_solve, 64);
TWS_ONE_KERNEL(inverse_kernel, tws_sparse_invert, 64);
TWS_ONE_KERNEL(permute_kernel, tws_sparse_permute, 64);

static tws_task_arguments arguments_for(const tws_analysis *analysis, int32_t first,
                                        int32_t tasks) {
  return (tws_task_arguments){.lists = analysis->offsets,
                              .first_task = first,
                              .tasks = tasks,
                              .nodes = analysis->nodes,
                              .stored = analysis->stored,
                              .nonzeros = tws_nonzeros(&analysis->pattern.rows)};
}

// Runs some tasks of a level in every set. `cost` is that of all these tasks in one set.
static tws_status run_tasks(tws_call *call, const tws_supernodal *factor, tws_launch launch,
                            int64_t tasks, int64_t pieces, double cost) {
  if (tasks == 0) return TWS_OK;
  launch.buffers[0] = factor->analysis->device_lists;
  launch.buffers[1] = factor->l;
  launch.items = factor->sets * tasks * pieces;
  launch.cost = cost / (double)(tasks * pieces);
  launch.grouped = call->backend->group_side != 0;
  if (launch.grouped) launch.scratch = 0;
  return tws_call_launch_part(call, &launch);
}

static double total_cost(const tws_analysis *analysis) {
  double total = 0;
  for (int32_t at = 0; at < analysis->level_count; at++)
    total += analysis->levels[at].cost;
  return total;
}

// The logarithm of the square of the pivots' product, or the column of the first pivot that failed.
static int32_t sum_logarithms(const double *pivots, int32_t count, double *logdet) {
  double product = 1;
  int64_t exponent = 0;
  for (int32_t column = 0; column < count; column++) {
    if (!(pivots[column] > 0 && pivots[column] < HUGE_VAL)) return column;
    // A pivot is a square root, so its exponent is within 540 of 0.
    product *= pivots[column];
    if (product > 0x1p-400 && product < 0x1p400) continue;
    int shift;
    product = frexp(product, &shift);
    exponent += shift;
  }
  *logdet = 2 * (tws_log(product) + (double)exponent * TWS_LOG_2);
  return -1;
}

void tws_supernodal_release(tws_context *context, tws_supernodal *factor) {
  tws_resources_release(context, factor->resources);
  *factor = (tws_supernodal){.analysis = factor->analysis};
}

static tws_status factorise_by_levels(tws_call *call, const tws_supernodal *factor,
                                      tws_address matrix, tws_address pivots) {
  const tws_analysis *analysis = factor->analysis;
  const double total = total_cost(analysis);
  double done = 0;
  for (const tws_level *level = analysis->levels; level < analysis->levels + analysis->level_count;
       level++) {
    tws_task_arguments args = arguments_for(analysis, level->first, level->whole + level->below);
    const tws_launch launch = {.kernel = &factor_kernel,
                               TWS_ARGUMENTS(args),
                               .buffers = {[2] = matrix, [3] = pivots},
                               .scratch = 8 * (int64_t)TWS_SPARSE_SCRATCH};
    TWS_TRY(run_tasks(call, factor, launch, args.tasks, 1, level->cost));
    args = arguments_for(analysis, level->first + level->whole, level->below);
    args.finishes = 1;
    TWS_TRY(run_tasks(call, factor, launch, args.tasks, 1, 4 * level->entries));
    done += level->cost;
    TWS_TRY(tws_call_report(call, done / total));
  }
  return TWS_OK;
}

// Sets go in lanes if L has at most so many values, and so many for each node.
enum { LARGEST_IN_LANES = 1 << 19, WIDEST_IN_LANES = 32, FEWEST_IN_LANES = 4 };

static tws_status factorise_in_lanes(tws_call *call, const tws_supernodal *factor,
                                     tws_address matrix, tws_address pivots) {
  const tws_analysis *analysis = factor->analysis;
  const int64_t lanes = call->backend->lanes;
  const tws_factor_sets_arguments args = {arguments_for(analysis, 0, 1), factor->sets,
                                          analysis->panel_count};
  const tws_launch launch = {.kernel = &factor_sets_kernel,
                             TWS_ARGUMENTS(args),
                             .buffers = {analysis->device_lists, factor->l, matrix, pivots},
                             .items = tws_pieces(factor->sets, lanes),
                             .scratch = 8 * lanes * (analysis->stored + args.task.nonzeros),
                             .cost = 2 * total_cost(analysis)};
  return tws_call_launch(call, &launch);
}

static tws_status factorise(tws_call *call, tws_supernodal *factor, const double *values,
                            int64_t sets, double *logdets, tws_breakdown *breakdown) {
  const tws_analysis *analysis = factor->analysis;
  if (sets > factor->room) {
    const double size = (double)sets * (double)analysis->stored;
    TWS_TRY(tws_check_room(call, "the Cholesky factor", size, 0));
    tws_supernodal_release(call->context, factor);
    TWS_TRY(tws_call_buffer(call, 8 * size, &factor->l));
    tws_call_keep(call, &factor->resources);
    factor->room = sets;
    const double zeros[TWS_OVERRUN] = {0};
    for (int64_t set = 1; set <= sets; set++)
      TWS_TRY(call->backend->calls->write(
          call->backend, tws_after(factor->l, 8 * (set * analysis->stored - TWS_OVERRUN)), zeros,
          tws_whole(sizeof zeros)));
  }
  factor->sets = sets;
  factor->is_on_host = call->backend->is_host;
  tws_address matrix;
  tws_view pivots;
  TWS_TRY(tws_call_upload(call, values, 8 * sets * tws_nonzeros(&analysis->pattern.rows), &matrix));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, sets, analysis->nodes, &pivots));
  const bool has_lanes = call->backend->lanes > 1 && !call->backend->group_side;
  const bool is_small =
      analysis->stored <= tws_imin(LARGEST_IN_LANES, WIDEST_IN_LANES * (int64_t)analysis->nodes);
  TWS_TRY((has_lanes && is_small && sets >= FEWEST_IN_LANES
               ? factorise_in_lanes
               : factorise_by_levels)(call, factor, matrix, pivots.at));
  double *diagonal;
  TWS_TEMPORARY(call, diagonal, analysis->nodes);
  *breakdown = (tws_breakdown){0, -1};
  for (int64_t set = 0; set < sets && breakdown->node < 0; set++) {
    TWS_TRY(tws_view_read(call, tws_block(pivots, set, 0, 1, analysis->nodes), diagonal));
    const int32_t column = sum_logarithms(diagonal, analysis->nodes, logdets + set);
    if (column >= 0) *breakdown = (tws_breakdown){set, analysis->order[column]};
  }
  return TWS_OK;
}

tws_status tws_supernodal_factorise(tws_call *call, tws_supernodal *factor, const double *values,
                                    int64_t sets, double *logdets, tws_breakdown *breakdown) {
  tws_call inner;
  tws_call_nest(call, &inner);
  return tws_call_end(&inner, factorise(&inner, factor, values, sets, logdets, breakdown));
}

static int64_t pitch_for(const tws_call *call, int64_t columns) {
  if (columns == 1 || call->backend->group_side) return columns;
  return TWS_OVERRUN * tws_pieces(columns, TWS_OVERRUN);
}

tws_status tws_new_sides(tws_call *call, const tws_supernodal *factor, int64_t columns,
                         tws_view *sides) {
  TWS_TRY(tws_new_view(call, TWS_F64, factor->sets, factor->analysis->nodes,
                       pitch_for(call, columns), sides));
  sides->columns = columns;
  return TWS_OK;
}

tws_view tws_narrower_sides(const tws_call *call, tws_view sides, int64_t columns) {
  sides = tws_dense_view(sides.at, TWS_F64, sides.batch, sides.rows, pitch_for(call, columns));
  sides.columns = columns;
  return sides;
}

int64_t tws_columns_at_once(const tws_supernodal *factor, int64_t columns) {
  // A small factor stays in the cache, and then so should the sides. A large one is worth fewer
  // passes, as long as the sides take no more than half of its memory.
  enum { SMALL = 1 << 20, FEW = 3, MOST = 64 };
  const tws_analysis *analysis = factor->analysis;
  if (columns <= FEW) return 1;
  const bool is_cached = analysis->stored < SMALL && factor->is_on_host;
  const int64_t room =
      is_cached ? 0 : tws_imax(SMALL / factor->sets, analysis->stored / 2) / analysis->nodes;
  return tws_imin(columns, tws_imax(TWS_OVERRUN, tws_imin(MOST, room / TWS_OVERRUN * TWS_OVERRUN)));
}

static tws_status permute(tws_call *call, tws_view array, tws_address positions, tws_view sides,
                          bool outward, const tws_view *means) {
  const tws_permute_arguments args = {.nodes = array.rows,
                                      .columns = array.columns,
                                      .span = tws_span(call->backend, 1024),
                                      .padded = sides.strides.row,
                                      .outward = outward,
                                      .has_means = means != NULL,
                                      .array = array.strides,
                                      .sides = sides.strides,
                                      .means = means ? means->strides : array.strides};
  const tws_launch launch = {
      .kernel = &permute_kernel,
      TWS_ARGUMENTS(args),
      .buffers = {array.at, sides.at, positions, means ? means->at : array.at},
      .items = sides.batch * tws_pieces(args.nodes, args.span),
      .cost = (double)(tws_imin(args.span, args.nodes) * array.columns)};
  return tws_call_launch_part(call, &launch);
}

tws_status tws_enter_sides(tws_call *call, tws_view array, tws_address positions, tws_view sides) {
  return permute(call, array, positions, sides, false, NULL);
}

tws_status tws_leave_sides(tws_call *call, tws_view sides, tws_address positions,
                           const tws_view *means, tws_view array) {
  return permute(call, array, positions, sides, true, means);
}

static tws_status sweep(tws_call *call, const tws_supernodal *factor, bool backward,
                        tws_view sides) {
  const tws_analysis *analysis = factor->analysis;
  const int64_t pitch = sides.strides.row;
  for (int32_t at = 0; at < analysis->level_count; at++) {
    const tws_level *level = analysis->levels + (backward ? analysis->level_count - 1 - at : at);
    // A level with too few tasks for the units shares out its columns too.
    const int64_t pieces = tws_pieces(call->backend->info.units, factor->sets * level->whole);
    const tws_solve_arguments args = {
        .task = arguments_for(analysis, level->first, level->whole),
        .backward = backward,
        .pitch = pitch,
        .span =
            tws_imin(pitch, TWS_OVERRUN * tws_pieces(pitch, TWS_OVERRUN * tws_imax(pieces, 1)))};
    const tws_launch launch = {.kernel = &solve_kernel,
                               TWS_ARGUMENTS(args),
                               .buffers = {[2] = sides.at},
                               .scratch = 8 * (int64_t)TWS_WIDEST_PANEL * TWS_PACKED_SIDES};
    TWS_TRY(run_tasks(call, factor, launch, level->whole, tws_pieces(pitch, args.span),
                      level->entries * (0.5 + (double)pitch / 16)));
  }
  return TWS_OK;
}

tws_status tws_supernodal_solve(tws_call *call, const tws_supernodal *factor, tws_solve_steps steps,
                                tws_view sides) {
  if (steps == TWS_SOLVE_BOTH) TWS_TRY(sweep(call, factor, false, sides));
  return sweep(call, factor, true, sides);
}

tws_status tws_supernodal_invert(tws_call *call, const tws_supernodal *factor, tws_view *inverse,
                                 tws_view *diagonal) {
  const tws_analysis *analysis = factor->analysis;
  const double size = (double)factor->sets * (double)analysis->stored, total = total_cost(analysis);
  TWS_TRY(tws_check_room(call, "the inverse on the factor's pattern", size, size));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, factor->sets, analysis->stored, inverse));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, factor->sets, analysis->nodes, diagonal));
  double done = 0;
  for (int32_t at = analysis->level_count - 1; at >= 0; at--) {
    const tws_level *level = analysis->levels + at;
    tws_task_arguments args = arguments_for(analysis, level->first + level->whole, level->below);
    const tws_launch launch = {.kernel = &inverse_kernel,
                               TWS_ARGUMENTS(args),
                               .buffers = {[2] = inverse->at, [3] = diagonal->at},
                               .scratch = 8 * (int64_t)TWS_SPARSE_SCRATCH};
    TWS_TRY(run_tasks(call, factor, launch, args.tasks, 1, 2 * level->cost));
    args = arguments_for(analysis, level->first, level->whole);
    TWS_TRY(run_tasks(call, factor, launch, args.tasks, 1, level->cost));
    done += level->cost;
    TWS_TRY(tws_call_report(call, done / total));
  }
  return TWS_OK;
}
