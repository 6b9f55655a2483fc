// Distributions, as values to pass to tws_sample. docs/distributions.md has their methods and
// limits.
#ifndef TWINSTREAM_DISTRIBUTIONS_H
#define TWINSTREAM_DISTRIBUTIONS_H

#include "array.h"

TWS_BEGIN

#define TWS_MAX_PARAMETERS 4

// Set the field that the parameter's kind names, or `per_item`.
typedef struct tws_parameter {
  double value;         // TWS_PARAMETER_REAL
  int64_t integer;      // TWS_PARAMETER_INTEGER
  const double *values; // TWS_PARAMETER_VECTOR and _MATRIX (row-major), with their number
  int64_t count;
  // A value, vector or matrix for each item of the output in turn. Any type, on any context.
  const tws_array *per_item;
} tws_parameter;

// The values of a method never change.
typedef enum tws_method {
  TWS_METHOD_STANDARD = 0,
  // Uniform, normal and exponential in f64: each uniform takes two steps, and has at least 52
  // random bits.
  TWS_METHOD_FINE = 1,
  // Continuous distributions of one variable: item i is the quantile of the uniform that
  // tws_uniform would have drawn there, to within 2^-31 / 10 in probability. So the tails end at a
  // chance of about 2^-31. All items must have the same shape parameters. It needs fp64, in f32
  // too.
  TWS_METHOD_INVERSION = 2
} tws_method;

typedef struct tws_distribution {
  const char *family;
  int64_t method; // a tws_method
  tws_parameter parameters[TWS_MAX_PARAMETERS];
} tws_distribution;

typedef enum tws_parameter_kind {
  TWS_PARAMETER_REAL = 0,
  TWS_PARAMETER_INTEGER = 1,
  TWS_PARAMETER_VECTOR = 2,
  TWS_PARAMETER_MATRIX = 3
} tws_parameter_kind;

typedef struct tws_parameter_info {
  const char *name; // NULL after the last parameter
  tws_parameter_kind kind;
  double usual;     // the customary default, or NaN
  double low, high; // the values allowed
} tws_parameter_info;

typedef struct tws_family {
  const char *name, *summary;
  tws_type type; // of its values; TWS_F64 stands for TWS_F32 too
  tws_parameter_info parameters[TWS_MAX_PARAMETERS];
  const tws_distribution *examples; // their parameters, to cover each method; `family` is NULL
  int64_t example_count;
} tws_family;

// The families in turn, from 0, and then NULL.
TWS_API const tws_family *tws_family_at(int64_t index);

static inline tws_distribution tws_distribution_of(const char *family, double first,
                                                   double second) {
  const tws_distribution distribution = {family,
                                         0,
                                         {{first, 0, NULL, 0, NULL},
                                          {second, 0, NULL, 0, NULL},
                                          {0, 0, NULL, 0, NULL},
                                          {0, 0, NULL, 0, NULL}}};
  return distribution;
}

static inline tws_distribution tws_with_integer(tws_distribution distribution, int32_t parameter,
                                                int64_t integer) {
  distribution.parameters[parameter].integer = integer;
  return distribution;
}

// `values` must last until the distribution has been used.
static inline tws_distribution tws_with_values(tws_distribution distribution, int32_t parameter,
                                               const double *values, int64_t count) {
  distribution.parameters[parameter].values = values;
  distribution.parameters[parameter].count = count;
  return distribution;
}

static inline tws_distribution tws_with_method(tws_distribution distribution, tws_method method) {
  distribution.method = method;
  return distribution;
}

// Gives parameter number `parameter`, from 0, a value for each item.
static inline tws_distribution tws_per_item(tws_distribution distribution, int32_t parameter,
                                            const tws_array *values) {
  distribution.parameters[parameter].per_item = values;
  return distribution;
}

// Real values, in TWS_F64 or TWS_F32.
static inline tws_distribution tws_uniform(double min, double max) {
  return tws_distribution_of("uniform", min, max);
}
static inline tws_distribution tws_normal(double mean, double sd) {
  return tws_distribution_of("normal", mean, sd);
}
static inline tws_distribution tws_exponential(double rate) {
  return tws_distribution_of("exponential", rate, 0);
}
static inline tws_distribution tws_lognormal(double meanlog, double sdlog) {
  return tws_distribution_of("lognormal", meanlog, sdlog);
}
static inline tws_distribution tws_gamma(double shape, double rate) {
  return tws_distribution_of("gamma", shape, rate);
}
static inline tws_distribution tws_beta(double a, double b) {
  return tws_distribution_of("beta", a, b);
}
static inline tws_distribution tws_chisq(double df) {
  return tws_distribution_of("chisq", df, 0);
}
static inline tws_distribution tws_t(double df) {
  return tws_distribution_of("t", df, 0);
}
static inline tws_distribution tws_cauchy(double location, double scale) {
  return tws_distribution_of("cauchy", location, scale);
}
static inline tws_distribution tws_invgauss(double mean, double shape) {
  return tws_distribution_of("invgauss", mean, shape);
}

// Real vectors of d values, and matrices of d x d.
static inline tws_distribution tws_dirichlet(const double *alpha, int64_t d) {
  return tws_with_values(tws_distribution_of("dirichlet", 0, 0), 0, alpha, d);
}
// `cov` may be singular. The mean is zero; for another, tws_with_values(..., 1, mean, d).
static inline tws_distribution tws_mvnormal(const double *cov, int64_t d) {
  return tws_with_values(tws_distribution_of("mvnormal", 0, 0), 0, cov, d * d);
}
static inline tws_distribution tws_wishart(double df, const double *scale, int64_t d) {
  return tws_with_values(tws_distribution_of("wishart", df, 0), 1, scale, d * d);
}
static inline tws_distribution tws_invwishart(double df, const double *scale, int64_t d) {
  return tws_with_values(tws_distribution_of("invwishart", df, 0), 1, scale, d * d);
}

// The generator's own words, in TWS_I32. Read them as unsigned: all but MRG31k3p's have 32 bits.
static inline tws_distribution tws_bits(void) {
  return tws_distribution_of("bits", 0, 0);
}

// Whole numbers, in TWS_I64. Both ends of tws_integer are included; categories count from 1.
static inline tws_distribution tws_integer(int64_t min, int64_t max) {
  return tws_with_integer(tws_with_integer(tws_distribution_of("integer", 0, 0), 0, min), 1, max);
}
static inline tws_distribution tws_poisson(double mean) {
  return tws_distribution_of("poisson", mean, 0);
}
static inline tws_distribution tws_binomial(int64_t trials, double p) {
  return tws_with_integer(tws_distribution_of("binomial", 0, p), 0, trials);
}
static inline tws_distribution tws_categorical(const double *weights, int64_t count) {
  return tws_with_values(tws_distribution_of("categorical", 0, 0), 0, weights, count);
}

// k of 1..n without replacement, in the order drawn. With k = n it is a permutation.
static inline tws_distribution tws_subset(int64_t n, int64_t k) {
  return tws_with_integer(tws_with_integer(tws_distribution_of("subset", 0, 0), 0, n), 1, k);
}

// A rows x columns table with these margins, under independence.
static inline tws_distribution tws_table(const double *row_totals, int64_t rows,
                                         const double *column_totals, int64_t columns) {
  return tws_with_values(tws_with_values(tws_distribution_of("table", 0, 0), 0, row_totals, rows),
                         1, column_totals, columns);
}

TWS_END

#endif
