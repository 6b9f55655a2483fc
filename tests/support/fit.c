#include "fit.h"

#include <gsl/gsl_cdf.h>

enum { PILOT = 4096, MAX_CUTS = 96 };

double normal_cdf(double x, double mean, double sd) {
  return gsl_cdf_ugaussian_P((x - mean) / sd);
}

double gamma_cdf(double x, double shape, double rate) {
  // Wilson and Hilferty's error falls as 1 / shape.
  if (shape > 1e4)
    return normal_cdf(cbrt(x * rate / shape), 1 - 1 / (9 * shape), sqrt(1 / (9 * shape)));
  return gsl_cdf_gamma_P(x, shape, 1 / rate);
}

double beta_cdf(double x, double a, double b) {
  return a > 1e6 && b > 1e6 ? normal_cdf(x, a / (a + b), sqrt(a * b / (a + b + 1)) / (a + b))
                            : gsl_cdf_beta_P(x, a, b);
}

double binomial_cdf(double x, double trials, double p) {
  if (trials * p > 1e7) return normal_cdf(x + 0.5, trials * p, sqrt(trials * p * (1 - p)));
  return trials > 1e9 ? 1 - gamma_cdf(trials * p, x + 1, 1)
                      : gsl_cdf_binomial_P((unsigned)x, p, (unsigned)trials);
}

static int compare(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

// Cuts come from the first values, which are then left out. Values that have underflowed,
// overflowed or rounded to within a hair of 1 make no cuts.
static int32_t choose_cuts(const double *values, int64_t stride, double *cuts) {
  double pilot[PILOT];
  for (int64_t i = 0; i < PILOT; i++)
    pilot[i] = values[i * stride];
  qsort(pilot, PILOT, sizeof *pilot, compare);
  int32_t count = 0;
  for (int32_t rank = 0; rank < PILOT; rank++) {
    const int32_t from_end = rank < PILOT / 2 ? rank + 1 : PILOT - rank;
    const double x = pilot[rank];
    const bool wanted = rank % 64 == 0 || (from_end < 64 && (from_end & (from_end - 1)) == 0);
    const bool sharp = fabs(x) > 1e-30 && fabs(x) < 1e30 && (x < 0.999 || x > 1);
    if (wanted && (sharp || x == floor(x)) && isfinite(x) && (count == 0 || x > cuts[count - 1]))
      cuts[count++] = x;
  }
  return count;
}

static double largest_deviation(const double *cuts, const double *below, int32_t count,
                                double total, bool whole, distribution_function cdf, double a,
                                double b) {
  double largest = -1;
  for (int32_t i = 0; i < count; i++) {
    if (!whole && (cuts[i] == 0 || cuts[i] == 1 || fabs(cuts[i]) > 1e30)) continue;
    const double p = cdf(cuts[i], a, b), variance = total * p * (1 - p);
    EXPECT(!isnan(p), "the distribution function is NaN at %g", cuts[i]);
    largest = fmax(largest, fabs(below[i] - total * p) / sqrt(fmax(variance, 25)));
  }
  EXPECT(largest >= 0, "there is nothing to compare");
  return largest;
}

void check_fit(const char *name, const double *values, int64_t count, int64_t stride,
               distribution_function cdf, double a, double b, double wrong_a, double wrong_b) {
  double cuts[MAX_CUTS] = {0}, below[MAX_CUTS + 1] = {0};
  const int32_t cut_count = choose_cuts(values, stride, cuts);
  bool whole = true;
  for (int64_t i = PILOT; i < count; i++) {
    const double x = values[i * stride];
    EXPECT(!isnan(x), "%s (%g, %g) gave NaN", name, a, b);
    whole = whole && x == floor(x);
    int32_t passed = 0;
    for (int32_t step = 64; step > 0; step /= 2)
      passed += passed + step <= cut_count && cuts[passed + step - 1] < x ? step : 0;
    below[passed]++;
  }
  for (int32_t i = 1; i < cut_count; i++)
    below[i] += below[i - 1];
  const double right =
      largest_deviation(cuts, below, cut_count, (double)(count - PILOT), whole, cdf, a, b);
  const double wrong = largest_deviation(cuts, below, cut_count, (double)(count - PILOT), whole,
                                         cdf, wrong_a, wrong_b);
  EXPECT(right < FIT_LIMIT, "%s (%g, %g) is %.1f standard errors off", name, a, b, right);
  EXPECT(wrong > FIT_LIMIT, "%s (%g, %g) also passes for (%g, %g), at %.1f", name, a, b, wrong_a,
         wrong_b, wrong);
}

double pearson_deviation(const double *observed, const double *probabilities, int64_t cells,
                         double total) {
  double sum = 0, used = -1;
  for (int64_t i = 0; i < cells; i++) {
    EXPECT(probabilities[i] > 0 || observed[i] == 0, "an impossible outcome, number %d, was drawn",
           (int)i);
    if (probabilities[i] == 0) continue;
    sum += pow(observed[i] - total * probabilities[i], 2) / (total * probabilities[i]);
    used++;
  }
  return (cbrt(sum / used) - 1 + 2 / (9 * used)) / sqrt(2 / (9 * used));
}
