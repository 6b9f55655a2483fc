#include "box_cox.h"

#include "kernels/math/exp.h"

// The trapezoid rule, out to 8 standard deviations.
enum { SIDE = 32, NODES = 2 * SIDE + 1 };
#define NODE_STEP 0.25

double tws_untransform(tws_box_cox how, double value) {
  const double product = how.power * value;
  if (!(product > -1)) return how.power > 0 ? 0 : how.cap;
  // The quotient restores the digits that adding 1 loses.
  const double sum = 1 + product,
               image = tws_exp(sum == 1 ? value : value * tws_log(sum) / (sum - 1));
  return how.power < 0 ? fmin(image, how.cap) : image;
}

static bool moments_of(tws_box_cox how, const double *weights, double *mean, double *deviation) {
  if (how.power == 0) {
    double whole;
    const double variance = fmin(*deviation * *deviation, 700);
    *mean = tws_exp(*mean + variance / 2);
    *deviation = *mean * sqrt(tws_expm1(variance, &whole));
    return false;
  }
  double images[NODES], sum = 0, squares = 0, from_cap = 0;
  for (int32_t i = 0; i < NODES; i++) {
    images[i] = tws_untransform(how, *mean + *deviation * NODE_STEP * (i - SIDE));
    sum += weights[i] * images[i];
  }
  for (int32_t i = 0; i < NODES; i++) {
    const double square = weights[i] * (images[i] - sum) * (images[i] - sum);
    squares += square;
    if (how.power < 0 && images[i] == how.cap) from_cap += square;
  }
  *mean = sum;
  *deviation = sqrt(squares);
  return from_cap > 0.02 * squares;
}

int64_t tws_untransform_moments(tws_box_cox how, int64_t count, int threads, double *means,
                                double *deviations) {
  double weights[NODES];
  _Atomic int64_t capped = 0;
  for (int32_t i = 0; i < NODES; i++)
    weights[i] = NODE_STEP * 0.3989422804014327 *
                 tws_exp(-NODE_STEP * NODE_STEP / 2 * (i - SIDE) * (i - SIDE));
#pragma omp parallel for schedule(dynamic, 256) num_threads(threads) if (count > 1000)
  for (int64_t i = 0; i < count; i++) {
    const uint64_t mode = tws_ieee_begin();
    if (moments_of(how, weights, &means[i], &deviations[i])) capped++;
    tws_ieee_end(mode);
  }
  return capped;
}
