// Parallel tempering on the examples' two problems, and on a density that returns NaN.
#include "../../examples/tempering/targets.h"
#include "testing.h"

extern const char half_normal_source[];
TWS_DECLARE_KERNEL(half_normal, 64);
static const tws_kernel half_normal_kernel = TWS_KERNEL_OF(half_normal, 64, half_normal_source);

TEST(five_modes_in_equal_shares) {
  const int64_t ladders = 256, kept = 100;
  tws_array *draws = new_array(tws_batch(TWS_F64, ladders, kept, 2), NULL);
  const tws_target target = {&five_modes_kernel, 2, LIST(0, 0),
                             new_array(tws_vector(TWS_F64, 10), five_centres)};
  double best[2], shares[5] = {0}, spread = 0;
  tws_tempering_result result;
  OK(tws_tempering_run(new_streams(ladders), &target, 20000,
                       &(tws_tempering_options){.warmup = 5000, .draws = draws}, best, &result));
  const double *x = doubles_of(draws);
  for (int64_t i = 0; i < ladders * kept; i++) {
    const int64_t mode = nearest_centre(x + 2 * i);
    shares[mode] += 1.0 / (double)(ladders * kept);
    spread += pow(x[2 * i] - five_centres[2 * mode], 2) / (double)(ladders * kept);
  }
  for (int32_t mode = 0; mode < 5; mode++)
    NEAR(shares[mode], 0.2, 0.02);
  NEAR(spread, 0.001, 0.00004);
  // For a normal in two dimensions, the acceptance rate is 1 - step / sqrt(step^2 + 4 variance).
  NEAR(result.acceptance[0], 1 - 0.1 / sqrt(0.01 + 0.004), 0.002);
  // There, swaps between temperatures in the ratio r succeed at the rate 2r / (1 + r).
  NEAR(result.swaps[0], 2 / (1 + pow(0.005, -0.2)), 0.005);
  assert_int_equal(result.invalid, 0);
}

TEST(finds_the_minimum) {
  double best;
  tws_tempering_result result;
  OK(tws_tempering_run(new_streams(64), &(tws_target){&ripples_kernel, 1, LIST(50), NULL}, 20000,
                       &(tws_tempering_options){.step = 1}, &best, &result));
  NEAR(best, -15.81515, 1e-4);
  NEAR(-result.best_log_density,
       10 * sin(0.3 * best) * sin(1.3 * best * best) + 0.00001 * pow(best, 4) + 0.2 * best + 80,
       1e-11);
}

TEST(nan_is_rejected_and_counted) {
  tws_streams *streams = new_streams(500);
  tws_array *draws = new_array(tws_batch(TWS_F64, 500, 50, 1), NULL);
  const tws_tempering_options options = {
      .replicas = 2, .lowest_beta = 0.5, .step = 1, .warmup = 100, .draws = draws};
  double best, mean = 0;
  tws_tempering_result result;
  REFUSED(tws_tempering_run(streams, &(tws_target){&half_normal_kernel, 1, LIST(-1), NULL}, 1000,
                            &options, &best, &result),
          TWS_ERROR_ARGUMENT, "at the start");
  REFUSED(tws_tempering_run(streams, &(tws_target){&half_normal_kernel, 2, LIST(1, 1), NULL}, 1000,
                            NULL, &best, &result),
          TWS_ERROR_ARGUMENT, "dimension 2");
  assert_true(unmoved(streams));
  OK(tws_tempering_run(streams, &(tws_target){&half_normal_kernel, 1, LIST(1), NULL}, 1000,
                       &options, &best, &result));
  const double *x = doubles_of(draws);
  for (int32_t i = 0; i < 25000; i++)
    mean += x[i] / 25000;
  NEAR(mean, sqrt(2 / M_PI), 0.016);
  assert_true(result.invalid > 100000);
}

MAIN(CASE(five_modes_in_equal_shares), CASE(finds_the_minimum), CASE(nan_is_rejected_and_counted))
