// Weighted sampling without replacement, against the enumerated chances of successive draws.
#include "fit.h"

enum { ITEMS = 5, K = 3, ORDERS = ITEMS * ITEMS * ITEMS, SAMPLES = 20000 };

// The chance of drawing the items of `order`, a number in base ITEMS, in that order.
static double chance_of(int64_t order, const double *weights) {
  double left[ITEMS], chance = 1;
  memcpy(left, weights, sizeof left);
  for (int32_t i = 0; i < K; i++, order /= ITEMS) {
    double total = 0;
    for (int32_t item = 0; item < ITEMS; item++)
      total += left[item];
    chance *= left[order % ITEMS] / total;
    left[order % ITEMS] = 0;
  }
  return chance;
}

static double deviation_from(const double *weights, const int64_t *samples) {
  double counts[ORDERS] = {0}, chances[ORDERS];
  int64_t possible = 0;
  for (const int64_t *sample = samples; sample < samples + (int64_t)K * SAMPLES; sample += K)
    counts[(sample[0] - 1) + ITEMS * ((sample[1] - 1) + ITEMS * (sample[2] - 1))]++;
  for (int64_t order = 0; order < ORDERS; order++) {
    chances[possible] = chance_of(order, weights);
    counts[possible] = counts[order];
    if (chances[possible] > 0)
      possible++;
    else
      assert_true(counts[order] == 0);
  }
  return pearson_deviation(counts, chances, possible, SAMPLES);
}

TEST(ordered_samples_have_the_chances_of_successive_draws) {
  const double weights[ITEMS] = {1, 4, 0, 2, 3};
  int64_t *samples = NEW(int64_t, (int64_t)K * SAMPLES);
  OK(tws_sample_weighted(new_streams(ITEMS), weights, ITEMS, K, SAMPLES, samples));
  NEAR(deviation_from(weights, samples), 0, FIT_LIMIT);
  assert_true(deviation_from(LIST(1.2, 4, 0, 2, 3), samples) > FIT_LIMIT);
}

// A plain quotient of exponential and weight would overflow, or lose its digits.
TEST(the_scale_of_the_weights_has_no_effect) {
  enum { REPEATS = 200 };
  int64_t samples[3][K * REPEATS];
  const int exponents[] = {0, -1074, 1021};
  for (int32_t i = 0; i < 3; i++) {
    double weights[ITEMS] = {1, 4, 0, 2, 3};
    for (int32_t item = 0; item < ITEMS; item++)
      weights[item] = ldexp(weights[item], exponents[i]);
    OK(tws_sample_weighted(new_streams(2), weights, ITEMS, K, REPEATS, samples[i]));
    assert_memory_equal(samples[i], samples[0], sizeof samples[0]);
  }
}

// Release 706c530's packages drew in this way, so it fixes the values of a seed.
TEST(a_sample_is_the_first_of_the_exponentials_over_the_weights) {
  enum { COUNT = 3000, TAKEN = 700 };
  tws_streams *streams = new_streams(100), *twins = new_streams(100);
  const double *weights = draw(new_streams(7), tws_uniform(0, 9), TWS_F64, COUNT);
  double *times = draw(twins, tws_with_method(tws_exponential(1), TWS_METHOD_FINE), TWS_F64, COUNT);
  int64_t sample[TAKEN];
  OK(tws_sample_weighted(streams, weights, COUNT, TAKEN, 1, sample));
  assert_true(same_states(streams, twins));
  for (int64_t i = 0; i < TAKEN; i++) {
    int64_t first = 0;
    for (int64_t item = 0; item < COUNT; item++)
      if (times[item] / weights[item] < times[first] / weights[first]) first = item;
    assert_int_equal(sample[i], first + 1);
    times[first] = HUGE_VAL;
  }
}

TEST(bad_weights_move_no_stream) {
  tws_streams *streams = new_streams(2);
  int64_t out[3];
  REFUSED(tws_sample_weighted(streams, LIST(1, -1), 2, 1, 1, out), TWS_ERROR_ARGUMENT, "weight 2");
  REFUSED(tws_sample_weighted(streams, LIST((double)NAN, 1), 2, 1, 1, out), TWS_ERROR_ARGUMENT,
          "weight 1");
  REFUSED(tws_sample_weighted(streams, LIST(1, 0, 1), 3, 3, 1, out), TWS_ERROR_ARGUMENT,
          "there are 2 to choose from");
  assert_true(unmoved(streams));
}

MAIN(CASE(ordered_samples_have_the_chances_of_successive_draws),
     CASE(the_scale_of_the_weights_has_no_effect),
     CASE(a_sample_is_the_first_of_the_exponentials_over_the_weights),
     CASE(bad_weights_move_no_stream))
