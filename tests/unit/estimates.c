// The estimates that decide a table's cells, against the plain walk that defines them.
#include <twinstream/draw.h>

#include "testing.h"

extern const char estimates_source[];
TWS_DECLARE_KERNEL(try_estimates, 64);

static const double *log_factorials(void) {
  double *values = NEW(double, TWS_TABLED_TOTAL + 1);
  for (int32_t i = 0; i <= TWS_TABLED_TOTAL; i++)
    values[i] = tws_log_factorial(i);
  return values;
}

// A margin: an even share of the total, a tiny one, or nearly all.
static double margin_of(double total, const double *u) {
  const double part = floor(u[0] < 0.5 ? u[1] * total : pow(total, u[1]));
  return u[2] < 0.2 ? total - part : part;
}

typedef struct {
  double wrong[3], sure[3]; // by method: series, expansion, doubles
} verdicts;

// Totals lie from `least` to `most`, which no change of arithmetic lies between.
static verdicts try_on(tws_context *where, int64_t count, double least, double most,
                       double caution) {
  static const tws_kernel kernel = TWS_KERNEL_OF(try_estimates, 64, estimates_source);
  const double *u = draw(new_streams(1000), tws_uniform(0, 1), TWS_F64, 8 * count);
  double *cells = NEW(double, 4 * count);
  for (int64_t i = 0; i < count; i++, u += 8) {
    const double total = floor(least * pow(most / least, u[0]));
    cells[i] = margin_of(total, u + 1);
    cells[count + i] = margin_of(total, u + 4);
    cells[2 * count + i] = total;
    // Near 1/2, the walk's order of outcomes reaches both tails.
    cells[3 * count + i] = i % 2 ? u[7] : 0.475 + 0.05 * u[7];
  }
  const int64_t arguments[4] = {count, most <= TWS_TABLED_TOTAL, most <= TWS_SINGLE_TOTAL,
                                (int64_t)tws_kernel_number(TWS_F64, caution)};
  tws_array *out = array_on(where, tws_vector(TWS_F64, 6 * count), NULL);
  OK(tws_kernel_run(
      where, &kernel,
      &(tws_kernel_job){
          arguments, sizeof arguments,
          .arrays = {array_on(where, tws_vector(TWS_F64, 4 * count), cells),
                     array_on(where, tws_vector(TWS_F64, TWS_TABLED_TOTAL + 1), log_factorials()),
                     out},
          .lanes = count, .cost = 1e4}));
  const double *found = doubles_of(out);
  verdicts sums = {{0}, {0}};
  for (int64_t i = 0; i < 6 * count; i++)
    (i / count % 2 ? sums.sure : sums.wrong)[i / count / 2] += found[i];
  return sums;
}

static void check_margins(tws_context *where, int64_t count) {
  const double ends[] = {
      2, TWS_TABLED_TOTAL, TWS_TABLED_TOTAL + 1, TWS_SINGLE_TOTAL, TWS_SINGLE_TOTAL + 1, INT32_MAX};
  for (int32_t range = 0; range < 3; range++) {
    const int64_t cells = count >> 2 * range;
    const double *end = ends + 2LL * range;
    const verdicts kept = try_on(where, cells, end[0], end[1], 0.25),
                   reckless = try_on(where, cells / 4, end[0], end[1], 0.001);
    for (int32_t method = 0; method < 3; method++) {
      EXPECT(kept.wrong[method] == 0, "method %d is wrong %g times up to a total of %g", method,
             kept.wrong[method], end[1]);
      // The trial can fail, and the method does decide cells.
      if (range > 0 || method < 2)
        assert_true(reckless.wrong[method] > 0 && kept.sure[method] > 0.02 * (double)cells);
    }
  }
}

// Each instruction set has its own rough inverses and roots.
TEST(a_quarter_of_each_margin_is_enough) {
  if (strcmp(backend, "cpu") != 0) {
    check_margins(context, 1 << 17);
    check_margins(open_context(backend, (tws_context_options){.gpu_kernels = 1}), 1 << 16);
    return;
  }
  for (tws_isa isa = TWS_ISA_SCALAR; isa <= TWS_ISA_NEON; isa++) {
    tws_context *where;
    if (tws_context_create("cpu", &(tws_context_options){.isa = isa}, &where) != TWS_OK) continue;
    tws_context_destroy(where);
    check_margins(open_context("cpu", (tws_context_options){.isa = isa}),
                  isa == TWS_ISA_SCALAR ? 1 << 15 : 1 << 19);
  }
}

enum { MAX_SIDE = 5, TABLES = 531 };

// Splits the total at random, often very unevenly.
static void split(double total, int64_t parts, const double *u, double *sizes) {
  for (int64_t i = 0; i < parts; total -= sizes[i++], u += 3)
    sizes[i] = i < parts - 1 ? fmin(fmax(margin_of(fmax(total, 1), u), 0), total) : total;
}

// Patefield's method, with the uniforms of one stream of a flat layout.
static void check_table(const double *table, const double *u, const double *row_totals,
                        int64_t rows, const double *column_totals, int64_t columns, double total,
                        const double *logarithms) {
  double left[MAX_SIDE], unplaced = total;
  memcpy(left, column_totals, sizeof left);
  for (int64_t row = 0; row < rows; unplaced -= row_totals[row++]) {
    double in_row = row_totals[row], in_table = unplaced;
    for (int64_t column = 0; column < columns; column++, table++) {
      double count = row == rows - 1 ? left[column] : in_row;
      if (row < rows - 1 && column < columns - 1) {
        count = tws_hypergeometric(*u, in_row, left[column], in_table, logarithms,
                                   total <= TWS_TABLED_TOTAL);
        u += TABLES;
      }
      EXPECT(*table == count,
             "a cell with margins %.0f, %.0f and %.0f is %.0f, and the walk gives %.0f", in_row,
             left[column], in_table, *table, count);
      in_table -= left[column];
      left[column] -= count;
      in_row -= count;
    }
  }
}

TEST(tables_equal_the_plain_walk) {
  const double *logarithms = log_factorials();
  tws_streams *chooser = new_streams(7), *drawn = new_streams(TABLES),
              *walked = new_streams(TABLES);
  for (int32_t trial = 0; trial < 600; trial++) {
    const double *u = draw(chooser, tws_uniform(0, 1), TWS_F64, 6 * MAX_SIDE + 1);
    const double total = trial == 0 ? INT32_MAX : floor(pow(trial % 3 ? 1e5 : INT32_MAX, *u++));
    const int64_t rows = 2 + trial % 4, columns = 2 + trial / 4 % 4;
    double row_totals[MAX_SIDE] = {0}, column_totals[MAX_SIDE] = {0};
    split(total, rows, u, row_totals);
    split(total, columns, u + 3 * rows, column_totals);
    const double *tables = draw(drawn, tws_table(row_totals, rows, column_totals, columns), TWS_I64,
                                TABLES * rows * columns),
                 *uniforms =
                     draw(walked, tws_uniform(0, 1), TWS_F64, TABLES * (rows - 1) * (columns - 1));
    for (int64_t i = 0; i < TABLES; i++)
      check_table(tables + i * rows * columns, uniforms + i, row_totals, rows, column_totals,
                  columns, total, logarithms);
  }
  assert_true(same_states(drawn, walked));
}

MAIN(CASE(a_quarter_of_each_margin_is_enough), CASE(tables_equal_the_plain_walk))
