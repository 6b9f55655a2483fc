#include "box_cox.h"

#include "kernels/math/exp.h"
#include "system/threads.h"

// The moments are integrals over a normal, by the trapezoid rule. Its nodes lie NODE_STEP standard
// deviations apart, and there are NODES_A_SIDE of them on each side of the mean.
enum { NODES_A_SIDE = 32 };
enum { NODES = 2 * NODES_A_SIDE + 1 };
#define NODE_STEP 0.25

// A result depends on the cap if capped nodes make up more than this share of its variance.
#define CAPPED_SHARE 0.02

double tws_box_cox_of_log(double logarithm, double power) {
  double exponential;
  return power == 0 ? logarithm
                    : tws_expm1(fmax(fmin(power * logarithm, 700), -700), &exponential) / power;
}

double tws_back_transform(tws_box_cox box_cox, double value) {
  value /= box_cox.scale;
  const double product = box_cox.power * value;
  if (!(product > -1)) return box_cox.power > 0 ? 0 : box_cox.cap;
  // The result is exp(log1p(product) / power). Dividing by sum - 1 in place of the product makes up
  // for the digits that adding 1 loses.
  const double sum = 1 + product,
               result = box_cox.unit * tws_exp(sum == 1 ? value : value * tws_log(sum) / (sum - 1));
  return box_cox.power < 0 ? fmin(result, box_cox.cap) : result;
}

// Returns whether the moments depend on the cap.
static bool back_transform_normal(tws_box_cox box_cox, const double *weights, double *mean,
                                  double *deviation) {
  // The moments of a lognormal have a closed form.
  if (box_cox.power == 0) {
    double exponential;
    const double variance = fmin(*deviation * *deviation, 700);
    *mean = tws_exp(*mean + variance / 2);
    *deviation = *mean * sqrt(tws_expm1(variance, &exponential));
    return false;
  }
  double values[NODES], average = 0, variance = 0, from_cap = 0;
  for (int32_t i = 0; i < NODES; i++) {
    values[i] = tws_back_transform(box_cox, *mean + *deviation * NODE_STEP * (i - NODES_A_SIDE));
    average += weights[i] * values[i];
  }
  for (int32_t i = 0; i < NODES; i++) {
    const double term = weights[i] * (values[i] - average) * (values[i] - average);
    variance += term;
    if (box_cox.power < 0 && values[i] == box_cox.cap) from_cap += term;
  }
  *mean = average;
  *deviation = sqrt(variance);
  return from_cap > CAPPED_SHARE * variance;
}

typedef struct {
  tws_box_cox box_cox;
  double weights[NODES]; // the normal density, times the step
  double *means, *deviations;
  tws_chunks normals;
  _Atomic int64_t capped;
} back_transformation;

static void back_transform_share(int thread, void *user) {
  back_transformation *job = user;
  const uint64_t mode = tws_ieee_begin();
  for (int64_t i, end; tws_take_chunk(&job->normals, &i, &end);)
    for (; i < end; i++)
      if (back_transform_normal(job->box_cox, job->weights, &job->means[i], &job->deviations[i]))
        job->capped++;
  tws_ieee_end(mode);
}

int64_t tws_back_transform_moments(tws_box_cox box_cox, int64_t count, int threads, double *means,
                                   double *deviations) {
  back_transformation job = {box_cox, {0}, means, deviations, {0, count, 256}, 0};
  for (int32_t i = 0; i < NODES; i++)
    job.weights[i] = NODE_STEP * 0.3989422804014327 *
                     tws_exp(-NODE_STEP * NODE_STEP / 2 * (i - NODES_A_SIDE) * (i - NODES_A_SIDE));
  tws_in_parallel(count > 1000 ? threads : 1, back_transform_share, &job);
  return job.capped;
}
