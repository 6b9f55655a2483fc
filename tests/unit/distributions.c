// Each distribution of one value against an independent distribution function, on both sides of
// every switch of method and at its extremes. Every row must also reject slightly wrong parameters.
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sf_erf.h>

#include "fit.h"

enum { DRAWS = 1000000, STREAMS = 4096 };

static double uniform_cdf(double x, double min, double max) {
  return (x - min) / (max - min);
}
static double exponential_cdf(double x, double rate, double unused) {
  return -expm1(-x * rate);
}
static double lognormal_cdf(double x, double meanlog, double sdlog) {
  return normal_cdf(log(x), meanlog, sdlog);
}
static double chisq_cdf(double x, double df, double unused) {
  return gamma_cdf(x, df / 2, 0.5);
}
static double t_cdf(double x, double df, double unused) {
  return gsl_cdf_tdist_P(x, df);
}
static double cauchy_cdf(double x, double location, double scale) {
  return gsl_cdf_cauchy_P(x - location, scale);
}
static double poisson_cdf(double x, double mean, double unused) {
  return 1 - gamma_cdf(mean, x + 1, 1);
}
static double integer_cdf(double x, double min, double max) {
  return (x - min + 1) / (max - min + 1);
}

static double invgauss_cdf(double x, double mean, double shape) {
  const double root = sqrt(shape / x);
  return normal_cdf(root * (x / mean - 1), 0, 1) +
         exp(2 * shape / mean + gsl_sf_log_erfc(root * (x / mean + 1) / M_SQRT2)) / 2;
}

typedef struct {
  const char *family;
  distribution_function cdf;
  double a, b, wrong_a, wrong_b;
  bool f64_only; // f32 is too coarse for it
} row;

static void check_rows(const row *rows, int64_t count, tws_type type) {
  for (const row *at = rows; at < rows + count; at++) {
    if (type == TWS_F32 && at->f64_only) continue;
    tws_distribution distribution = tws_distribution_of(at->family, at->a, at->b);
    if (at->cdf == binomial_cdf) distribution = tws_binomial((int64_t)at->a, at->b);
    if (at->cdf == integer_cdf) distribution = tws_integer((int64_t)at->a, (int64_t)at->b);
    tws_streams *streams = new_streams(STREAMS);
    OK(tws_streams_seek_substream(streams, at - rows));
    check_fit(at->family, draw(streams, distribution, type, DRAWS), DRAWS, 1, at->cdf, at->a, at->b,
              at->wrong_a, at->wrong_b);
    release_all(NULL);
  }
}

TEST(continuous) {
  static const row rows[] = {{"uniform", uniform_cdf, -1, 3, -1, 3.01, false},
                             {"normal", normal_cdf, 2, 3, 2, 3.04, false},
                             {"exponential", exponential_cdf, 0.7, 0, 0.71, 0, false},
                             {"lognormal", lognormal_cdf, 0.5, 2, 0.53, 2, false},
                             {"gamma", gamma_cdf, 1e-4, 1, 1.3e-4, 1, false},
                             {"gamma", gamma_cdf, 0.3, 2, 0.304, 2, false},
                             {"gamma", gamma_cdf, 0.999, 1, 1.01, 1, false},
                             {"gamma", gamma_cdf, 1, 1, 0.99, 1, false},
                             {"gamma", gamma_cdf, 2.5, 3, 2.52, 3, false},
                             {"gamma", gamma_cdf, 1e5, 1, 1e5 + 5, 1, false},
                             {"gamma", gamma_cdf, 1e12, 1, 1e12 + 2e4, 1, true},
                             {"beta", beta_cdf, 2, 5, 2.02, 5, false},
                             {"beta", beta_cdf, 0.999, 1, 0.999, 1.02, false},
                             {"beta", beta_cdf, 0.3, 40, 0.305, 40, false},
                             {"beta", beta_cdf, 0.001, 0.003, 0.00103, 0.003, false},
                             {"beta", beta_cdf, 1e10, 3e10, 1e10 + 2e3, 3e10, true},
                             {"chisq", chisq_cdf, 0.1, 0, 0.102, 0, false},
                             {"chisq", chisq_cdf, 1.99, 0, 2.02, 0, false},
                             {"chisq", chisq_cdf, 2, 0, 1.98, 0, false},
                             {"chisq", chisq_cdf, 1000, 0, 1000.6, 0, false},
                             {"t", t_cdf, 0.3, 0, 0.306, 0, false},
                             {"t", t_cdf, 1.99, 0, 2.1, 0, false},
                             {"t", t_cdf, 2, 0, 1.9, 0, false},
                             {"t", t_cdf, 1e9, 0, 50, 0, false},
                             {"cauchy", cauchy_cdf, 1, 0.3, 1, 0.308, false},
                             {"invgauss", invgauss_cdf, 1.5, 2.25, 1.52, 2.25, false},
                             {"invgauss", invgauss_cdf, 1e8, 2.25, 1e8, 2.3, false},
                             {"invgauss", invgauss_cdf, 2, 1e4, 2.0004, 1e4, false}};
  check_rows(rows, LENGTH(rows), TWS_F64);
  check_rows(rows, LENGTH(rows), TWS_F32);
}

// The rows above go by name. A constructor must reach the same family, with its parameters in
// order.
TEST(constructors) {
  const struct {
    tws_distribution made;
    const char *family;
  } pairs[] = {{tws_uniform(2, 3), "uniform"},
               {tws_normal(2, 3), "normal"},
               {tws_exponential(2), "exponential"},
               {tws_lognormal(2, 3), "lognormal"},
               {tws_gamma(2, 3), "gamma"},
               {tws_beta(2, 3), "beta"},
               {tws_chisq(2), "chisq"},
               {tws_t(2), "t"},
               {tws_cauchy(2, 3), "cauchy"},
               {tws_invgauss(2, 3), "invgauss"}};
  for (int64_t i = 0; i < LENGTH(pairs); i++)
    assert_memory_equal(
        draw(new_streams(8), pairs[i].made, TWS_F64, 8),
        draw(new_streams(8), tws_distribution_of(pairs[i].family, 2, 3), TWS_F64, 8),
        8 * sizeof(double));
}

TEST(discrete) {
  static const row rows[] = {{"poisson", poisson_cdf, 0.01, 0, 0.011, 0, false},
                             {"poisson", poisson_cdf, 9.999, 0, 10.04, 0, false},
                             {"poisson", poisson_cdf, 10, 0, 9.96, 0, false},
                             {"poisson", poisson_cdf, 14.05, 0, 14.1, 0, false},
                             {"poisson", poisson_cdf, 5000.5, 0, 5001.3, 0, false},
                             {"poisson", poisson_cdf, 1e14, 0, 1e14 + 1e5, 0, false},
                             {"poisson", poisson_cdf, 1e15, 0, 1e15 + 4e5, 0, false},
                             {"binomial", binomial_cdf, 1, 0.5, 1, 0.505, false},
                             {"binomial", binomial_cdf, 19, 0.5, 19, 0.502, false},
                             {"binomial", binomial_cdf, 20, 0.5, 20, 0.502, false},
                             {"binomial", binomial_cdf, 1000, 0.9901, 1000, 0.99005, false},
                             {"binomial", binomial_cdf, 1000, 0.9899, 1000, 0.98995, false},
                             {"binomial", binomial_cdf, 1459, 0.4, 1459, 0.4002, false},
                             {"binomial", binomial_cdf, 5e14, 1e-14, 5e14, 1.01e-14, false},
                             {"binomial", binomial_cdf, 1e15, 0.3, 1e15, 0.3 + 2e-10, false},
                             {"integer", integer_cdf, -3, 99, -3, 100, false},
                             {"integer", integer_cdf, 1, 0x1p30, 1, 1.002 * 0x1p30, false},
                             {"integer", integer_cdf, 0, 0x1p30, 0, 1.002 * 0x1p30, false},
                             {"integer", integer_cdf, -4e18, 5e18, -4e18, 5.02e18, false}};
  check_rows(rows, LENGTH(rows), TWS_I64);
}

// Scaling one uniform would favour some residues, or leave low bits empty.
TEST(wide_integers_are_exactly_uniform) {
  const int64_t ranges[][2] = {
      {0, 2999999999}, {0, 1499999999}, {0, 805306367}, {INT64_MIN, INT64_MAX}};
  int64_t *values = NEW(int64_t, DRAWS);
  for (int64_t r = 0; r < LENGTH(ranges); r++) {
    double residues[840] = {0}, equal[840], ones[64] = {0};
    OK(tws_sample_i64(new_streams(STREAMS), tws_integer(ranges[r][0], ranges[r][1]), DRAWS,
                      values));
    for (int64_t i = 0; i < DRAWS; i++) {
      assert_true(values[i] >= ranges[r][0] && values[i] <= ranges[r][1]);
      residues[(uint64_t)values[i] % 840]++;
      for (int32_t bit = 0; bit < 64 && r == 3; bit++)
        ones[bit] += (double)((uint64_t)values[i] >> bit & 1);
    }
    for (int32_t i = 0; i < 840; i++)
      equal[i] = 1.0 / 840;
    NEAR(pearson_deviation(residues, equal, 840, DRAWS), 0, 4);
    for (int32_t bit = 0; bit < 64 && r == 3; bit++)
      NEAR(ones[bit], DRAWS / 2.0, FIT_LIMIT * 500);
  }
}

TEST(categorical) {
  const double weights[2][5] = {{0.33, 0.34, 0, 0.33, 0}, {0, 0.1, 0.2, 0.3, 0.4}},
               wrong[5] = {0.335, 0.335, 0, 0.33, 0};
  double *rows = NEW(double, 5LL * DRAWS), counts[3][5] = {0};
  for (int64_t i = 0; i < 5LL * DRAWS; i++)
    rows[i] = 1e200 * weights[i / 5 % 2][i % 5];
  const double *shared = draw(new_streams(STREAMS), tws_categorical(weights[0], 5), TWS_I64, DRAWS);
  const double *varied = draw(new_streams(1001),
                              tws_per_item(tws_categorical(NULL, 0), 0,
                                           wrapped(context, tws_matrix(TWS_F64, DRAWS, 5), rows)),
                              TWS_I64, DRAWS);
  for (int64_t i = 0; i < DRAWS; i++) {
    counts[2][(int32_t)shared[i] - 1]++;
    counts[i % 2][(int32_t)varied[i] - 1]++;
  }
  for (int32_t i = 0; i < 3; i++)
    NEAR(pearson_deviation(counts[i], weights[i % 2], 5, i < 2 ? DRAWS / 2 : DRAWS), 0, 4);
  assert_true(pearson_deviation(counts[2], wrong, 5, DRAWS) > 4);
}

TEST(parameters_for_each_item) {
  double *values = NEW(double, DRAWS);
  for (int64_t i = 0; i < DRAWS; i++)
    values[i] = i % 2 ? 30 : 0.5;
  const tws_array *array = new_array(tws_vector(TWS_F32, DRAWS), values);
  const double *gammas =
      draw(new_streams(1001), tws_per_item(tws_gamma(0, 2), 0, array), TWS_F64, DRAWS);
  const double *counts =
      draw(new_streams(1001), tws_per_item(tws_poisson(0), 0, array), TWS_I64, DRAWS);
  const double *normals =
      draw(new_streams(1002), tws_per_item(tws_normal(1, 0), 1, array), TWS_F32, DRAWS);
  for (int32_t i = 0; i < 2; i++) {
    check_fit("gamma", gammas + i, DRAWS / 2, 2, gamma_cdf, values[i], 2, 1.03 * values[i], 2);
    check_fit("poisson", counts + i, DRAWS / 2, 2, poisson_cdf, values[i], 0, 1.03 * values[i], 0);
    check_fit("normal", normals + i, DRAWS / 2, 2, normal_cdf, 1, values[i], 1, 1.03 * values[i]);
  }
}

static void check_moments(const double *values, int64_t count, double mean, double variance,
                          double kurtosis) {
  double sum = 0, squares = 0;
  for (int64_t i = 0; i < count; i++) {
    sum += values[i] - mean;
    squares += (values[i] - mean) * (values[i] - mean);
  }
  NEAR(sum / (double)count, 0, 4 * sqrt(variance / (double)count));
  NEAR(squares / (double)count / variance, 1, 4 * sqrt((kurtosis - 1) / (double)count));
}

TEST(moments_at_the_extremes) {
  const int64_t many = 20000000;
  check_moments(draw(new_streams(STREAMS), tws_gamma(1e-4, 1), TWS_F64, many), many, 1e-4, 1e-4,
                6e4);
  check_moments(draw(new_streams(STREAMS), tws_gamma(1e12, 1), TWS_F64, DRAWS), DRAWS, 1e12, 1e12,
                3);
  check_moments(draw(new_streams(STREAMS), tws_poisson(1e14), TWS_I64, DRAWS), DRAWS, 1e14, 1e14,
                3);
  check_moments(draw(new_streams(STREAMS), tws_binomial(50000000000, 5e-17), TWS_I64, many), many,
                2.5e-6, 2.5e-6, 4e5);
}

// Every corner of what is accepted must end, and give no NaN and nothing outside the support.
TEST(corners_of_the_parameters) {
  const char *const families[] = {"gamma",     "beta", "chisq",  "invgauss", "exponential",
                                  "lognormal", "t",    "cauchy", "normal"};
  for (tws_type type = TWS_F64; type <= TWS_F32; type++) {
    const double reach = type == TWS_F64 ? 1e300 : 1e30,
                 corners[3] = {type == TWS_F64 ? 1e-300 : 1e-30, 1, reach};
    for (int64_t i = 0; i < 9 * LENGTH(families); i++) {
      const double a = corners[i % 3], b = corners[i / 3 % 3];
      if (i / 9 == 3 && a / b >= 0.9 * reach) continue;
      const double *x =
          draw(new_streams(64), tws_distribution_of(families[i / 9], a, b), type, 2000);
      for (int32_t j = 0; j < 2000; j++)
        EXPECT(!isnan(x[j]) && (i / 9 > 5 || x[j] >= 0) && (i / 9 != 1 || x[j] <= 1),
               "%s (%g, %g) gave %g", families[i / 9], a, b, x[j]);
    }
  }
  const tws_distribution sure[] = {tws_poisson(0), tws_binomial(0, 0.5), tws_binomial(7, 0),
                                   tws_binomial(7, 1), tws_integer(7, 7)};
  for (int64_t i = 0; i < LENGTH(sure); i++)
    assert_true(draw(new_streams(4), sure[i], TWS_I64, 9)[8] == (i < 3 ? 0 : 7));
  const double *roots = draw(new_streams(STREAMS), tws_invgauss(1e8, 2.25), TWS_F32, DRAWS);
  for (int64_t i = 0; i < DRAWS; i++)
    assert_true(roots[i] > 0);
}

TEST(bad_parameters) {
  tws_streams *streams = new_streams(4);
  double reals[4];
  int64_t wholes[4];
  const double bad[] = {(double)NAN, HUGE_VAL, -1};
  for (int32_t i = 0; i < 3; i++) {
    REFUSED(tws_sample_f64(streams, tws_gamma(bad[i], 1), 4, reals), TWS_ERROR_ARGUMENT,
            "gamma: shape is");
    REFUSED(tws_sample_f64(streams, tws_normal(0, bad[i]), 4, reals), TWS_ERROR_ARGUMENT,
            "normal: sd is");
    REFUSED(tws_sample_i64(streams, tws_binomial(3, bad[i]), 4, wholes), TWS_ERROR_ARGUMENT,
            "binomial: p is");
    REFUSED(tws_sample_i64(streams, tws_categorical(LIST(1, bad[i]), 2), 4, wholes),
            TWS_ERROR_ARGUMENT, "weights holds");
    const tws_array *each = new_array(tws_vector(TWS_F64, 4), LIST(1, 2, 3, bad[i]));
    REFUSED(tws_sample_f64(streams, tws_per_item(tws_beta(1, 0), 1, each), 4, reals),
            TWS_ERROR_ARGUMENT, "(item 3)");
    REFUSED(tws_sample_f64(streams, tws_per_item(tws_beta(1, 0), 1, each), 3, reals),
            TWS_ERROR_ARGUMENT, "b has 4 values");
  }
  REFUSED(tws_sample_i64(streams, tws_poisson(2e15), 4, wholes), TWS_ERROR_ARGUMENT, "1e+15");
  REFUSED(tws_sample_i64(streams, tws_integer(2, 1), 4, wholes), TWS_ERROR_ARGUMENT, "above max");
  REFUSED(tws_sample_i64(streams, tws_categorical(LIST(0, 0), 2), 4, wholes), TWS_ERROR_ARGUMENT,
          "all zero");
  REFUSED(tws_sample_f32(streams, tws_exponential(1e-40), 4, (float *)reals), TWS_ERROR_ARGUMENT,
          "in f32");
  REFUSED(tws_sample_f64(streams, tws_distribution_of("gauss", 0, 1), 4, reals), TWS_ERROR_ARGUMENT,
          "'gauss'");
  assert_true(unmoved(streams));
}

MAIN(CASE(continuous), CASE(constructors), CASE(discrete), CASE(wide_integers_are_exactly_uniform),
     CASE(categorical), CASE(parameters_for_each_item), CASE(moments_at_the_extremes),
     CASE(corners_of_the_parameters), CASE(bad_parameters))
