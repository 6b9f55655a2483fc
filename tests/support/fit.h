// A goodness-of-fit statistic that is as keen in the tails as in the middle.
#ifndef TWS_TESTS_FIT_H
#define TWS_TESTS_FIT_H

#include "testing.h"

// Of some eighty standard normal deviations, one passes this about once in 10,000 runs.
#define FIT_LIMIT 4.8

typedef double (*distribution_function)(double x, double a, double b);

// P(X <= x) under GSL, or where that loses its digits, under an expansion that is exact enough
// there.
double gamma_cdf(double x, double shape, double rate);
double beta_cdf(double x, double a, double b);
double normal_cdf(double x, double mean, double sd);
double binomial_cdf(double x, double trials, double p);

// Holds every `stride`-th value to `cdf` at (a, b), and requires that it fail at (wrong_a,
// wrong_b).
void check_fit(const char *name, const double *values, int64_t count, int64_t stride,
               distribution_function cdf, double a, double b, double wrong_a, double wrong_b);

// Pearson's statistic, as a standard normal deviation.
double pearson_deviation(const double *observed, const double *probabilities, int64_t cells,
                         double total);

#endif
