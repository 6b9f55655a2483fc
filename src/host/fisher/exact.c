// The public exact test, and its tail sums for 2 x 2 tables.
#include "exact.h"

#include "counts.h"
#include "host/core/call.h"
#include "kernels/math/exp.h"
#include "kernels/math/log_gamma.h"
#include "sorting.h"

static double log_margin_factor(const tws_margins *table) {
  double sum = -tws_factorial_rest((double)table->total);
  for (int64_t i = 0; i < table->rows; i++)
    sum += tws_factorial_rest((double)table->row_totals[i]);
  for (int64_t j = 0; j < table->columns; j++)
    sum += tws_factorial_rest((double)table->column_totals[j]);
  return sum;
}

// A 2 x 2 table follows from its first count, x.
static tws_cell_terms terms_at(const tws_margins *table, int64_t x) {
  const int64_t row = table->row_totals[0], column = table->column_totals[0];
  const int64_t counts[4] = {x, row - x, column - x, table->total - row - column + x};
  tws_cell_terms sum = {0};
  for (int32_t i = 0; i < 4; i++) {
    const tws_cell_terms cell = tws_cell_terms_of(table, i / 2, i % 2, counts[i]);
    sum.cost += cell.cost;
    sum.score += cell.score;
  }
  return sum;
}

static int64_t last_count(const tws_margins *table, int64_t direction) {
  const int64_t row = table->row_totals[0], column = table->column_totals[0];
  return direction > 0 ? tws_imin(row, column) : tws_imax(row + column - table->total, 0);
}

// The chance of x or beyond, in the direction 1 or -1.
static double tail(const tws_margins *table, int64_t x, int64_t direction) {
  const int64_t row = table->row_totals[0], column = table->column_totals[0],
                rest = table->total - row - column, last = last_count(table, direction);
  if ((x - last) * direction > 0) return 0;
  // The terms must fall from the first on, so a tail that holds the mode comes from the other one.
  const int64_t mode = (row + 1) * (column + 1) / (table->total + 2);
  if ((mode - x) * direction > 0) return 1 - tail(table, x - direction, -direction);
  const double first = tws_exp(log_margin_factor(table) - terms_at(table, x).cost);
  double sum = 1;
  for (double term = 1; x != last && term > 1e-22 * sum; x += direction) {
    const int64_t lower = x - (direction < 0);
    const double above = (double)((row - lower) * (column - lower)),
                 below = (double)((lower + 1) * (rest + lower + 1));
    term = tws_times(term, direction > 0 ? above / below : below / above);
    sum += term;
  }
  return fmin(first * sum, 1);
}

// The score is convex in x. So on each side of its minimum, the extreme tables are one tail.
static double two_sided(const tws_margins *table) {
  int64_t centre = table->row_totals[0] * table->column_totals[0] / tws_imax(table->total, 1);
  for (int64_t step = -1; step <= 1; step += 2)
    while (centre != last_count(table, step) &&
           terms_at(table, centre + step).score < terms_at(table, centre).score)
      centre += step;
  if (terms_at(table, centre).score >= table->least_extreme) return 1;
  double sum = 0;
  for (int64_t direction = -1; direction <= 1; direction += 2) {
    int64_t mild = centre, extreme = last_count(table, direction) + direction;
    while ((extreme - mild) * direction > 1) {
      const int64_t middle = (mild + extreme) / 2;
      *(terms_at(table, middle).score >= table->least_extreme ? &extreme : &mild) = middle;
    }
    sum += tail(table, extreme, direction);
  }
  return fmin(sum, 1);
}

// Moves the totals that are not zero to the front, and returns how many they are.
static int64_t drop_zeros(int64_t *totals, int64_t count) {
  int64_t kept = 0;
  for (int64_t i = 0; i < count; i++)
    if (totals[i] > 0) totals[kept++] = totals[i];
  return kept;
}

static tws_status test(tws_counts counts, bool chisq, int64_t *totals,
                       tws_fisher_exact_result *result) {
  int64_t *rows = totals, *columns = totals + counts.rows, first_count = -1;
  tws_margins table = {counts.rows, counts.columns, 0, rows, columns, chisq, 0, 0};
  for (int64_t i = 0; i < counts.rows * counts.columns; i++) {
    rows[i / counts.columns] += counts.values[i];
    columns[i % counts.columns] += counts.values[i];
    table.total += counts.values[i];
  }
  tws_sum score = {0, 0}, cost = {0, 0};
  for (int64_t i = 0; i < counts.rows * counts.columns; i++) {
    const int64_t row = i / counts.columns, column = i % counts.columns;
    if (rows[row] == 0 || columns[column] == 0) continue;
    const tws_cell_terms cell = tws_cell_terms_of(&table, row, column, counts.values[i]);
    tws_sum_add(&score, cell.score);
    tws_sum_add(&cost, cell.cost);
    if (first_count < 0) first_count = counts.values[i];
  }
  table.rows = drop_zeros(rows, counts.rows);
  table.columns = drop_zeros(columns, counts.columns);
  table.least_extreme = tws_least_extreme(score.total, chisq);
  table.log_chance = log_margin_factor(&table) - cost.total;
  if (table.rows < 2 || table.columns < 2) {
    result->p_value = 1;
    if (counts.rows == 2 && counts.columns == 2) result->less = result->greater = 1;
    return TWS_OK;
  }
  if (table.rows == 2 && table.columns == 2) {
    result->p_value = two_sided(&table);
    result->less = tail(&table, first_count, -1);
    result->greater = tail(&table, first_count, 1);
    return TWS_OK;
  }
  qsort(rows, (size_t)table.rows, sizeof *rows, tws_rising_i64);
  qsort(columns, (size_t)table.columns, sizeof *columns, tws_rising_i64);
  if (table.rows > table.columns)
    table = (tws_margins){table.columns, table.rows, table.total,         columns,
                          rows,          chisq,      table.least_extreme, table.log_chance};
  return tws_enumerate_tables(&table, &result->p_value);
}

tws_status tws_fisher_exact(tws_counts table, const tws_fisher_options *options,
                            tws_fisher_exact_result *result) {
  TWS_GIVEN(result);
  TWS_OPTIONS(tws_fisher_options, options);
  TWS_TRY(tws_counts_check(table));
  TWS_TRY(tws_statistic_check(options->statistic));
  int64_t *totals;
  TWS_ALLOCATE(totals, table.rows + table.columns);
  *result = (tws_fisher_exact_result){
      .p_value = (double)NAN, .less = (double)NAN, .greater = (double)NAN};
  const uint64_t mode = tws_ieee_begin();
  const tws_status status = test(table, options->statistic == TWS_STATISTIC_CHISQ, totals, result);
  tws_ieee_end(mode);
  free(totals);
  return status;
}
