// Random tables against enumeration, and Fisher's test against R.
#include <gsl/gsl_cdf.h>

#include "fit.h"

static tws_counts read_table(const char *name) {
  char path[128];
  const bool births = strcmp(name, "month.csv") == 0 || strcmp(name, "week.csv") == 0;
  snprintf(path, sizeof path, "%s/%s", births ? "data" : "tests/data/tables", name);
  const csv file = read_csv(path);
  int64_t *counts = NEW(int64_t, file.rows * file.columns), *next = counts;
  for (int64_t i = 0; i < file.rows * file.columns; i++)
    if (!isnan(file.values[i])) *next++ = (int64_t)file.values[i];
  return (tws_counts){counts, file.rows, file.columns - births};
}

static tws_fisher_result test(tws_counts table, int64_t replicates,
                              const tws_fisher_options *options) {
  tws_fisher_result result;
  OK(tws_fisher_test(new_streams(1000), table, replicates, options, &result));
  return result;
}

TEST(reference_p_values) {
  const csv reference = read_csv("tests/data/reference/fisher.csv");
  assert_int_equal(reference.rows, 11);
  for (int64_t i = 0; i < reference.rows; i++) {
    const double p = reference.values[4 * i + 1], error = reference.values[4 * i + 2];
    const int64_t replicates = strcmp(reference.labels[i], "billions.csv") == 0 ? 50000 : 1000000;
    const tws_fisher_result result = test(read_table(reference.labels[i]), replicates, NULL);
    NEAR(result.p_value, p, 4 * sqrt(p * (1 - p) / (double)replicates + error * error));
    assert_true(result.p_value == (double)(1 + result.count) / (double)(replicates + 1) &&
                result.p_value <= 1);
  }
  NEAR(test((tws_counts){(const int64_t[]){12, 14, 18, 16}, 2, 2}, 1000000, NULL).p_value,
       0.794774525639, 0.0016);
}

TEST(observed_statistics) {
  double sum;
  OK(tws_log_factorial_sum(read_table("week.csv"), &sum));
  NEAR(sum, 54989.5569803095, 1e-9);
  NEAR(test(read_table("month.csv"), 1, NULL).statistic, -47954.7981441016, 1e-9);
  // By hand: every expected count is 2. Tables with 0, 1, 3 or 4 in the corner are as extreme.
  const tws_fisher_result tea =
      test(read_table("tea.csv"), 1000000, &(tws_fisher_options){.statistic = TWS_STATISTIC_CHISQ});
  assert_true(tea.statistic == 2);
  NEAR(tea.p_value, 34.0 / 70, 0.002);
}

// R: prop.test(30, 100, conf.level = 0.9, correct = FALSE)
TEST(wilsons_interval) {
  tws_fisher_result result = {.count = 30, .replicates = 100};
  OK(tws_fisher_summarise(&result, &(tws_fisher_options){.confidence = 0.9}));
  NEAR(result.conf_int[0], 0.230704954369145, 1e-12);
  NEAR(result.conf_int[1], 0.379832133944124, 1e-12);
  NEAR(result.std_error, sqrt(31.0 * 70) / 1010, 1e-15);
}

// Every 3 x 3 table with these margins, by its four free cells.
static void enumerate(const double *rows, const double *columns, double *chances) {
  for (int32_t code = 0; code < 1296; code++) {
    const int32_t free_cells[4] = {code % 6, code / 6 % 6, code / 36 % 6, code / 216};
    double cells[9] = {free_cells[0], free_cells[1], 0, free_cells[2], free_cells[3]},
           log_chance = -lgamma(rows[0] + rows[1] + rows[2] + 1);
    for (int64_t i = 0; i < 2; i++)
      cells[3 * i + 2] = rows[i] - cells[3 * i] - cells[3 * i + 1];
    for (int64_t j = 0; j < 3; j++) {
      cells[6 + j] = columns[j] - cells[j] - cells[3 + j];
      log_chance += lgamma(rows[j] + 1) + lgamma(columns[j] + 1);
    }
    for (int32_t i = 0; i < 9; i++)
      log_chance -= cells[i] < 0 ? HUGE_VAL : lgamma(cells[i] + 1);
    chances[code] = exp(log_chance);
  }
}

TEST(tables_follow_the_exact_distribution) {
  const int64_t count = 2000000;
  const double rows[3] = {5, 3, 4}, columns[3] = {4, 5, 3};
  double chances[1296], observed[1296] = {0};
  const double *tables =
      draw(new_streams(1000), tws_table(rows, 3, columns, 3), TWS_I64, 9 * count);
  for (const double *t = tables; t < tables + 9 * count; t += 9) {
    for (int64_t i = 0; i < 3; i++)
      assert_true(t[3 * i] + t[3 * i + 1] + t[3 * i + 2] == rows[i] &&
                  t[i] + t[3 + i] + t[6 + i] == columns[i]);
    observed[(int32_t)(t[0] + 6 * t[1] + 36 * t[3] + 216 * t[4])]++;
  }
  enumerate(rows, columns, chances);
  NEAR(pearson_deviation(observed, chances, 1296, (double)count), 0, 4);
  // The test must notice odds that are 3% off.
  double total = 0;
  for (int32_t code = 0; code < 1296; code++)
    total += chances[code] *= pow(1.03, code % 6);
  for (int32_t code = 0; code < 1296; code++)
    chances[code] /= total;
  assert_true(pearson_deviation(observed, chances, 1296, (double)count) > 4);
}

static double grand_total;

static double cell_cdf(double x, double row, double column) {
  return gsl_cdf_hypergeometric_P((unsigned)x, (unsigned)row, (unsigned)(grand_total - row),
                                  (unsigned)column);
}

// Both sides of the switch from tabled log-factorials, and lopsided margins.
TEST(cells_are_hypergeometric) {
  const double cases[][3] = {{65536, 30000, 700},         {65537, 30000, 700}, {65537, 3, 60000},
                             {5000000, 4999000, 4990000}, {40, 1, 13},         {300, 150, 150}};
  for (int64_t i = 0; i < LENGTH(cases); i++) {
    const double total = grand_total = cases[i][0], row = cases[i][1], column = cases[i][2];
    const double *tables = draw(
        new_streams(1000), tws_table(LIST(row, total - row), 2, LIST(column, total - column), 2),
        TWS_I64, 4000000);
    check_fit("cell", tables, 1000000, 4, cell_cdf, row, column, row,
              column + fmax(ceil(0.01 * fmin(column, total - column) * (i == 2 ? 4 : 1)), 1));
  }
}

TEST(replicates_take_a_fixed_number_of_steps) {
  tws_streams *streams = new_streams(10), *model = new_streams(10);
  tws_array *statistics = new_array(tws_vector(TWS_F64, 30), NULL);
  tws_fisher_result result;
  OK(tws_fisher_test(streams, read_table("empty-row-and-column.csv"), 30,
                     &(tws_fisher_options){.statistics = statistics}, &result));
  OK(tws_streams_advance(model, 3LL * 2 * 2));
  assert_true(same_states(streams, model));
  int64_t count = 0;
  for (int32_t i = 0; i < 30; i++)
    count += doubles_of(statistics)[i] <= result.statistic + 1e-9;
  assert_int_equal(count, result.count);
}

TEST(one_possible_table) {
  tws_streams *streams = new_streams(4);
  tws_fisher_result result;
  tws_array *statistics = new_array(tws_vector(TWS_F64, 99), NULL);
  OK(tws_fisher_test(streams, (tws_counts){(const int64_t[]){3, 4, 0, 0}, 2, 2}, 99,
                     &(tws_fisher_options){.statistics = statistics}, &result));
  NEAR(doubles_of(statistics)[98], -log(6 * 24), 1e-14);
  assert_true(result.p_value == 1 && result.count == 99 && unmoved(streams));
}

// Under independence, Pearson's statistic has the mean (r - 1)(c - 1) n / (n - 1).
TEST(two_hundred_square) {
  int64_t *counts = NEW(int64_t, 40000);
  for (int64_t i = 0; i < 40000; i++)
    counts[i] = (i / 200 + i % 200) % 3;
  tws_array *statistics = new_array(tws_vector(TWS_F64, 64), NULL);
  test((tws_counts){counts, 200, 200}, 64,
       &(tws_fisher_options){.statistic = TWS_STATISTIC_CHISQ, .statistics = statistics});
  double mean = 0;
  for (int32_t i = 0; i < 64; i++)
    mean += doubles_of(statistics)[i] / 64;
  NEAR(mean, 199.0 * 199, 4 * sqrt(2.0 * 199 * 199 / 64));
}

TEST(bad_tables) {
  tws_streams *streams = new_streams(4);
  tws_fisher_result result;
  REFUSED(tws_fisher_test(streams, (tws_counts){(const int64_t[]){3, 4, -1, 2}, 2, 2}, 9, NULL,
                          &result),
          TWS_ERROR_ARGUMENT, "row 2, column 1 is -1");
  REFUSED(tws_fisher_test(streams, (tws_counts){(const int64_t[]){INT32_MAX, 1, 0, 0}, 2, 2}, 9,
                          NULL, &result),
          TWS_ERROR_ARGUMENT, "2147483647");
  REFUSED(tws_fisher_test(streams, read_table("tea.csv"), 0, NULL, &result), TWS_ERROR_ARGUMENT,
          "replicates is 0");
  assert_true(unmoved(streams));
}

MAIN(CASE(reference_p_values), CASE(observed_statistics), CASE(wilsons_interval),
     CASE(tables_follow_the_exact_distribution), CASE(cells_are_hypergeometric),
     CASE(replicates_take_a_fixed_number_of_steps), CASE(one_possible_table),
     CASE(two_hundred_square), CASE(bad_tables))
