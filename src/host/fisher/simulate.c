// Fisher's test: random tables with the observed margins, each reduced to its statistic.
#include <float.h>

#include "counts.h"
#include "host/sampling/family.h"
#include "kernels/distributions/table.h"
#include "kernels/math/quantile.h"
#include "kernels/fisher/tally.h"
#include "sorting.h"

TWS_ONE_KERNEL(tally_kernel, tws_tally, 64);

#define TIE_TOLERANCE (64 * DBL_EPSILON)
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

static double chisq_of(tws_counts table, margin rows, margin columns) {
  double total = 0;
  for (int64_t i = 0; i < rows.count; i++)
    total += rows.totals[i];
  tws_sum sum = {0, 0};
  for (int64_t i = 0; i < rows.count; i++)
    for (int64_t j = 0; j < columns.count; j++)
      if (rows.totals[i] > 0 && columns.totals[j] > 0)
        tws_sum_add(&sum, tws_chisq_term((double)table.values[i * table.columns + j],
                                         rows.totals[i], columns.totals[j], total));
  return sum.total;
}

// The largest row and column go last, where cells follow from the others and cost no walk.
static margin sorted_without_zeros(margin all) {
  qsort(all.totals, (size_t)all.count, sizeof *all.totals, tws_rising_doubles);
  while (all.count > 0 && all.totals[0] == 0)
    all = (margin){all.totals + 1, all.count - 1};
  return all;
}

static tws_status tally(tws_call *call, tws_address statistics, int64_t count, bool chisq,
                        double observed, tws_address counters) {
  const double slack = tws_times(fabs(observed), TIE_TOLERANCE);
  const tws_tally_arguments args = {count, COUNTERS,
                                    tws_kernel_number(TWS_F64, chisq ? observed - slack : -DBL_MAX),
                                    tws_kernel_number(TWS_F64, chisq ? DBL_MAX : observed + slack)};
  const int64_t items = COUNTERS / call->backend->lanes;
  return tws_launch_on(call->backend, &(tws_launch){.kernel = &tally_kernel,
                                                    TWS_ARGUMENTS(args),
                                                    .buffers = {statistics, counters},
                                                    .items = items,
                                                    .cost = (double)count / (double)items});
}

static tws_status plan(tws_call *call, margin rows, margin columns, bool chisq, tws_fill *fill) {
  const tws_distribution tables = tws_table(rows.totals, rows.count, columns.totals, columns.count);
  TWS_TRY(tws_fill_plan(&tables, NULL, TWS_I64, fill));
  TWS_TRY(tws_fill_load(call, &tables, &(tws_tiling){0}, fill));
  fill->arguments.width = 1;
  fill->arguments.sizes[2] = chisq ? TWS_TABLE_CHISQ : TWS_TABLE_LOG_FACTORIALS;
  return TWS_OK;
}

static tws_status simulate(tws_call *call, tws_streams *streams, const tws_fill *fill, bool chisq,
                           tws_array *kept, tws_fisher_result *result) {
  tws_backend *backend = call->backend;
  const int64_t total = result->replicates,
                chunk = tws_fill_chunk(call, fill, streams->count, total);
  double *counts;
  tws_address buffer, counters;
  tws_source source = {
      .set_size = streams->count, .used = streams->count, .generator = streams->creator.generator};
  TWS_TEMPORARY(call, counts, COUNTERS);
  TWS_TRY(tws_call_upload(call, counts, COUNTERS * sizeof *counts, &counters));
  TWS_TRY(tws_call_buffer(call, 8 * (double)chunk, &buffer));
  TWS_TRY(tws_call_states(call, streams, total, false, &source.states));
  for (int64_t first = 0; first < total; first += chunk) {
    const int64_t count = tws_imin(chunk, total - first);
    const tws_address to = kept && !kept->wrapped ? (tws_address){kept->memory, 8 * first} : buffer;
    TWS_TRY(tws_fill_run(call, fill, source, first, count, total, to));
    TWS_TRY(tally(call, to, count, chisq, result->statistic, counters));
    if (kept && kept->wrapped)
      TWS_TRY(
          backend->calls->read(backend, to, (double *)kept->memory + first, tws_whole(8 * count)));
  }
  TWS_TRY(backend->calls->read(backend, counters, counts, tws_whole(COUNTERS * sizeof *counts)));
  for (int64_t i = 0; i < COUNTERS; i++)
    result->count += (int64_t)counts[i];
  return TWS_OK;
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
  result->statistic = chisq ? chisq_of(table, rows, columns) : 0 - log_factorial_sum(table);
  rows = sorted_without_zeros(rows);
  columns = sorted_without_zeros(columns);
  if (rows.count > 1 && columns.count > 1) {
    tws_fill fill;
    TWS_TRY(plan(call, rows, columns, chisq, &fill));
    return simulate(call, streams, &fill, chisq, options->statistics, result);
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
