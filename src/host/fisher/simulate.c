// Fisher's test: random tables with the observed margins, each reduced to its statistic.
#include <float.h>

#include "counts.h"
#include "exact.h"
#include "host/sampling/family.h"
#include "kernels/distributions/table.h"
#include "kernels/math/quantile.h"
#include "kernels/fisher/tally.h"
#include "sorting.h"

TWS_ONE_KERNEL(tally_kernel, tws_tally, 64);

// Rounding can move a statistic by this share. Where that is at most PLAIN_TIE, statistics that lie
// so close together are ties. With larger counts they may only be near ties, so their tables are
// drawn again and compared by their costs.
#define ROUNDING (64 * DBL_EPSILON)
#define PLAIN_TIE 1e-9
enum { COUNTERS = 4096 };

typedef struct {
  double *totals;
  int64_t count;
} margin;

static double log_factorial_sum(tws_counts table) {
  tws_sum sum = {0, 0};
  for (int64_t i = 0; i < table.rows * table.columns; i++)
    tws_sum_add(&sum, tws_log_factorial((double)table.values[i]));
  return sum.total;
}

tws_status tws_log_factorial_sum(tws_counts table, double *sum) {
  TWS_GIVEN(sum);
  TWS_TRY(tws_counts_check(table));
  const uint64_t mode = tws_ieee_begin();
  *sum = log_factorial_sum(table);
  tws_ieee_end(mode);
  return TWS_OK;
}

// Pearson's statistic, or the table's cost.
static double sum_of_terms(tws_counts table, margin rows, margin columns, tws_table_output output) {
  double total = 0;
  for (int64_t i = 0; i < rows.count; i++)
    total += rows.totals[i];
  tws_sum sum = {0, 0};
  for (int64_t i = 0; i < rows.count; i++)
    for (int64_t j = 0; j < columns.count; j++)
      if (rows.totals[i] > 0 && columns.totals[j] > 0)
        tws_sum_add(&sum, (output == TWS_TABLE_CHISQ ? tws_chisq_term : tws_cost_term)(
                              (double)table.values[i * table.columns + j], rows.totals[i],
                              columns.totals[j], total));
  return sum.total;
}

// The largest row and column go last, where cells follow from the others and cost no walk.
static margin sorted_without_zeros(margin all) {
  qsort(all.totals, (size_t)all.count, sizeof *all.totals, tws_rising_doubles);
  while (all.count > 0 && all.totals[0] == 0)
    all = (margin){all.totals + 1, all.count - 1};
  return all;
}

typedef struct {
  tws_fill fill;
  tws_source source;
  int64_t total, chunk;  // replicates
  double observed, cost; // the observed table's statistic, and its cost
  double rounding;       // of a statistic
  tws_address buffer;    // for a chunk of statistics
  tws_address extreme;   // counters of the tables that are at least as extreme
  // These exist only if a statistic's rounding is above PLAIN_TIE.
  tws_address near;         // counters of the statistics within rounding of the observed one
  tws_address first_states; // as they were before the present chunk
  int64_t near_ties;        // the sum of `near` so far
} simulation;

// Adds to the counters the number of values that lie from `lowest` to `highest`.
static tws_status tally(tws_call *call, tws_address values, int64_t count, double lowest,
                        double highest, tws_address counters) {
  const tws_tally_arguments args = {count, COUNTERS, tws_kernel_number(TWS_F64, lowest),
                                    tws_kernel_number(TWS_F64, highest)};
  const int64_t items = COUNTERS / call->backend->lanes;
  return tws_launch_on(call->backend, &(tws_launch){.kernel = &tally_kernel,
                                                    TWS_ARGUMENTS(args),
                                                    .buffers = {values, counters},
                                                    .items = items,
                                                    .cost = (double)count / (double)items});
}

static tws_status new_counters(tws_call *call, tws_address *counters) {
  double *zeros;
  TWS_TEMPORARY(call, zeros, COUNTERS);
  return tws_call_upload(call, zeros, COUNTERS * sizeof *zeros, counters);
}

static tws_status add_up(tws_call *call, tws_address counters, int64_t *sum) {
  double counts[COUNTERS];
  TWS_TRY(call->backend->calls->read(call->backend, counters, counts, tws_whole(sizeof counts)));
  *sum = 0;
  for (int64_t i = 0; i < COUNTERS; i++)
    *sum += (int64_t)counts[i];
  return TWS_OK;
}

static tws_status plan(tws_call *call, margin rows, margin columns, bool chisq, tws_fill *fill) {
  const tws_distribution tables = tws_table(rows.totals, rows.count, columns.totals, columns.count);
  TWS_TRY(tws_fill_plan(&tables, NULL, TWS_I64, fill));
  TWS_TRY(tws_fill_load(call, &tables, &(tws_tiling){0}, fill));
  fill->arguments.width = 1;
  fill->arguments.sizes[2] = chisq ? TWS_TABLE_CHISQ : TWS_TABLE_LOG_FACTORIALS;
  return TWS_OK;
}

static bool is_chisq(const simulation *run) {
  return run->fill.arguments.sizes[2] == TWS_TABLE_CHISQ;
}

static bool may_have_near_ties(const simulation *run) {
  return !is_chisq(run) && run->rounding > PLAIN_TIE;
}

static int64_t bytes_of_states(const simulation *run) {
  return 24 * tws_state_pitch(run->source.set_size);
}

static tws_status reserve(tws_call *call, tws_streams *streams, simulation *run) {
  run->chunk = tws_fill_chunk(call, &run->fill, streams->count, run->total);
  run->rounding = tws_times(fabs(run->observed), ROUNDING);
  run->source = (tws_source){
      .set_size = streams->count, .used = streams->count, .generator = streams->creator.generator};
  TWS_TRY(new_counters(call, &run->extreme));
  TWS_TRY(tws_call_buffer(call, 8 * (double)run->chunk, &run->buffer));
  if (may_have_near_ties(run)) {
    TWS_TRY(new_counters(call, &run->near));
    TWS_TRY(tws_call_buffer(call, (double)bytes_of_states(run), &run->first_states));
  }
  return tws_call_states(call, streams, run->total, false, &run->source.states);
}

// Draws a chunk of tables, and counts the extreme ones by their costs.
static tws_status count_by_costs(tws_call *call, const simulation *run, int64_t first,
                                 int64_t count) {
  tws_fill fill = run->fill;
  fill.arguments.sizes[2] = TWS_TABLE_COSTS;
  TWS_TRY(tws_fill_run(call, &fill, run->source, first, count, run->total, run->buffer));
  return tally(call, run->buffer, count, tws_least_extreme(run->cost, false), DBL_MAX,
               run->extreme);
}

// The same by their statistics, which the caller may keep. If there are near ties, the streams go
// back, and the costs decide.
static tws_status count_by_statistics(tws_call *call, simulation *run, int64_t first, int64_t count,
                                      tws_array *kept) {
  tws_backend *backend = call->backend;
  const tws_address to =
      kept && !kept->wrapped ? (tws_address){kept->memory, 8 * first} : run->buffer;
  const double low = run->observed - run->rounding, high = run->observed + run->rounding;
  const int64_t earlier_ties = run->near_ties;
  if (may_have_near_ties(run))
    TWS_TRY(
        backend->calls->copy(backend, run->first_states, run->source.states, bytes_of_states(run)));
  TWS_TRY(tws_fill_run(call, &run->fill, run->source, first, count, run->total, to));
  if (kept && kept->wrapped)
    TWS_TRY(
        backend->calls->read(backend, to, (double *)kept->memory + first, tws_whole(8 * count)));
  if (may_have_near_ties(run)) {
    TWS_TRY(tally(call, to, count, low, high, run->near));
    TWS_TRY(add_up(call, run->near, &run->near_ties));
  }
  if (run->near_ties == earlier_ties)
    return is_chisq(run) ? tally(call, to, count, low, DBL_MAX, run->extreme)
                         : tally(call, to, count, -DBL_MAX, high, run->extreme);
  TWS_TRY(
      backend->calls->copy(backend, run->source.states, run->first_states, bytes_of_states(run)));
  const double start = call->progress_from, end = call->progress_to;
  tws_call_stage(call, call->reported, call->reported);
  TWS_TRY(count_by_costs(call, run, first, count));
  tws_call_stage(call, start, end);
  return TWS_OK;
}

static tws_status simulate(tws_call *call, simulation *run, tws_array *kept, int64_t *extreme) {
  for (int64_t first = 0; first < run->total; first += run->chunk) {
    const int64_t count = tws_imin(run->chunk, run->total - first);
    // After one chunk with near ties, the later ones will have some too.
    TWS_TRY(run->near_ties && !kept ? count_by_costs(call, run, first, count)
                                    : count_by_statistics(call, run, first, count, kept));
  }
  return add_up(call, run->extreme, extreme);
}

static tws_status test(tws_call *call, tws_streams *streams, tws_counts table,
                       const tws_fisher_options *options, tws_fisher_result *result) {
  margin rows = {.count = table.rows}, columns = {.count = table.columns};
  TWS_TEMPORARY(call, rows.totals, rows.count);
  TWS_TEMPORARY(call, columns.totals, columns.count);
  for (int64_t i = 0; i < table.rows * table.columns; i++) {
    rows.totals[i / table.columns] += (double)table.values[i];
    columns.totals[i % table.columns] += (double)table.values[i];
  }
  const bool chisq = options->statistic == TWS_STATISTIC_CHISQ;
  result->statistic =
      chisq ? sum_of_terms(table, rows, columns, TWS_TABLE_CHISQ) : 0 - log_factorial_sum(table);
  const double cost = chisq ? 0 : sum_of_terms(table, rows, columns, TWS_TABLE_COSTS);
  rows = sorted_without_zeros(rows);
  columns = sorted_without_zeros(columns);
  if (rows.count > 1 && columns.count > 1) {
    simulation run = {.total = result->replicates, .observed = result->statistic, .cost = cost};
    TWS_TRY(plan(call, rows, columns, chisq, &run.fill));
    TWS_TRY(reserve(call, streams, &run));
    return simulate(call, &run, options->statistics, &result->count);
  }
  // Only one table has these margins.
  result->count = result->replicates;
  if (!options->statistics) return TWS_OK;
  double *same;
  TWS_TEMPORARY(call, same, result->replicates);
  for (int64_t i = 0; i < result->replicates; i++)
    same[i] = result->statistic;
  return tws_array_write(options->statistics, same);
}

static tws_status check_confidence(const tws_fisher_options *options) {
  TWS_REQUIRE(options->confidence >= 0 && options->confidence < 1,
              "confidence is %g; it must lie between 0 and 1", options->confidence);
  return TWS_OK;
}

tws_status tws_fisher_summarise(tws_fisher_result *result, const tws_fisher_options *options) {
  TWS_GIVEN(result);
  TWS_OPTIONS(tws_fisher_options, options);
  TWS_TRY(check_confidence(options));
  TWS_REQUIRE(result->replicates > 0 && result->count >= 0 && result->count <= result->replicates,
              "the count is %" PRId64 " of %" PRId64 " replicates", result->count,
              result->replicates);
  const uint64_t mode = tws_ieee_begin();
  const double n = (double)result->replicates, count = (double)result->count;
  const double z =
      -tws_inverse_normal((1 - (options->confidence > 0 ? options->confidence : 0.95)) / 2);
  const double square = tws_times(z, z),
               reach = tws_times(z, sqrt(count * (n - count) / n + square / 4));
  result->p_value = (1 + count) / (n + 1);
  result->std_error = sqrt(result->p_value * (1 - result->p_value) / n);
  result->conf_int[0] = result->count == 0 ? 0 : (count + square / 2 - reach) / (n + square);
  result->conf_int[1] =
      result->count == result->replicates ? 1 : (count + square / 2 + reach) / (n + square);
  tws_ieee_end(mode);
  return TWS_OK;
}

tws_status tws_fisher_test(tws_streams *streams, tws_counts table, int64_t replicates,
                           const tws_fisher_options *options, tws_fisher_result *result) {
  TWS_GIVEN(streams);
  TWS_GIVEN(result);
  TWS_OPTIONS(tws_fisher_options, options);
  TWS_TRY(check_confidence(options));
  TWS_TRY(tws_counts_check(table));
  TWS_REQUIRE(replicates > 0 && replicates <= (int64_t)1 << 53,
              "replicates is %" PRId64 "; it must be from 1 to 2^53", replicates);
  TWS_TRY(tws_statistic_check(options->statistic));
  const tws_array *kept = options->statistics;
  TWS_REQUIRE(!kept || (kept->context == streams->context && kept->shape.type == TWS_F64 &&
                        tws_is_dense(kept->shape) && tws_value_count(kept->shape) == replicates),
              "statistics must be %" PRId64 " f64 values without padding, on the streams' context",
              replicates);
  tws_fisher_result found = {.replicates = replicates};
  tws_call call;
  tws_call_begin(&call, streams->context);
  TWS_TRY(tws_call_end(&call, test(&call, streams, table, options, &found)));
  *result = found;
  return tws_fisher_summarise(result, options);
}
