// Our elementary functions against the C library's long double ones. Built for f64 and for f32.
#include <twinstream/draw.h>

#include "testing.h"

#define TYPE TWS_BY_PRECISION(TWS_F64, TWS_F32)
#define PI_LONG 3.141592653589793238462643383279502884L
enum { TRIALS = 400000 };

// Evenly spread over [low, high], but never on round numbers.
static tws_real spread(int32_t i, double low, double high) {
  return (tws_real)(low + (high - low) * fmod(i * 0.6180339887498949 + 0.1, 1));
}

static tws_real spread_in_size(int32_t i, double low_power, double high_power) {
  return (tws_real)exp2((double)spread(i, low_power, high_power));
}

#define WITHIN(bound, value, truth)                                                                \
  EXPECT(ulps((double)(value), truth, TYPE) <= (bound), "%s is %.3g ulp off at %.17g", #value,     \
         ulps((double)(value), truth, TYPE), (double)x)

TEST(logarithm) {
  for (int32_t i = 0; i < TRIALS; i++) {
    tws_real x =
        i % 2 ? spread(i, 0.3, 3)
              : spread_in_size(i, TWS_BY_PRECISION(-1020, -125), TWS_BY_PRECISION(1023, 127));
    WITHIN(1.5, tws_log(x), logl((long double)x));
    x = i % 2 ? spread(i, -0.99, 2) : spread_in_size(i, -40, -2);
    const long double t = (long double)x;
    long double series = 0;
    for (int32_t k = 30; k >= 2; k--)
      series = 1.0L / k - t * series;
    WITHIN(12, tws_log1p_minus(x), fabsl(t) < 0.1L ? -t * t * series : log1pl(t) - t);
  }
  assert_true(tws_log(1) == 0);
}

TEST(exponential) {
  for (int32_t i = 0; i < TRIALS; i++) {
    tws_real x = i % 2 ? spread(i, -2, 2)
                       : spread(i, (double)TWS_EXP_LOWEST, (double)TWS_EXP_HIGHEST),
             whole;
    WITHIN(1.5, tws_exp(x), expl((long double)x));
    x = i % 2 ? spread(i, -5, 5) : spread_in_size(i, -40, 0);
    WITHIN(TWS_BY_PRECISION(3, 5), tws_expm1(x, &whole), expm1l((long double)x));
  }
  assert_true(tws_exp(0) == 1 && tws_exp(-800) == 0 && isinf(tws_exp(800)) &&
              tws_exp(-(tws_real)INFINITY) == 0);
}

// Reflected into the first quarter turn, where long double keeps its digits near the zeros.
static long double sine_of_turns(long double turns) {
  const long double near = remainderl(turns, 1);
  return sinl(2 * PI_LONG * (fabsl(near) <= 0.25L ? near : copysignl(0.5L, near) - near));
}

TEST(sine_and_cosine) {
  for (int32_t i = 0; i < TRIALS; i++) {
    const tws_real x = i < 9 ? (tws_real)i / 4 : spread(i, -1, i % 2 ? 1 : 1000);
    tws_real sine, cosine;
    tws_sincos_turns(x, &sine, &cosine);
    WITHIN(2, sine, sine_of_turns((long double)x));
    WITHIN(2, cosine, sine_of_turns((long double)x + 0.25L));
  }
}

TEST(division_and_root) {
  for (int32_t i = 0; i < TRIALS; i++) {
    const tws_real x = spread_in_size(i, -120, 120);
    WITHIN(2, tws_divide(TWS_K(1.7), x), (long double)TWS_K(1.7) / (long double)x);
    WITHIN(2, tws_sqrt(x), sqrtl((long double)x));
  }
  assert_true(tws_sqrt(0) == 0);
}

// A Newton step in long double finds the truth from our value.
TEST(normal_quantile) {
  for (int32_t i = 0; i < TRIALS; i++) {
    const tws_real x =
        i % 3 == 0 ? spread(i, 1e-6, 1 - 1e-6)
                   : spread_in_size(i, i % 3 == 1 ? -30 : TWS_BY_PRECISION(-1074, -126), -1);
    const long double q = (long double)tws_inverse_normal(x), p = (long double)x, root_2 = sqrtl(2);
    const long double excess = fabsl(q) < 1 ? erfl(q / root_2) / 2 - (p - 0.5L)
                               : q < 0      ? erfcl(-q / root_2) / 2 - p
                                            : 1 - p - erfcl(q / root_2) / 2;
    WITHIN(5, tws_inverse_normal(x), q - excess * sqrtl(2 * PI_LONG) * expl(q * q / 2));
  }
}

#if TWS_REAL_BITS == 64
TEST(factorials) {
  for (int32_t i = 0; i < TRIALS; i++) {
    double x = i < 5000 ? i : floor(spread_in_size(i, 4, 50));
    WITHIN(3, tws_log_factorial(x), lgammal((long double)x + 1));
    x = i < 200 ? i : spread(i, 0.01, 1000);
    const long double t = (long double)x;
    assert_true(x != floor(x) ||
                tws_whole_factorial_rest(x, tws_log(fmax(x, 1))) == tws_factorial_rest(x));
    NEAR(tws_factorial_rest(x), (double)(lgammal(t + 1) - (x > 0 ? t * logl(t) : 0) + t), 2e-14);
  }
}

// Transformed rejection is exact only if the hat lies above the probabilities and the region of
// sure acceptance below them. The published Poisson constants miss both by about 0.5%.
static void check_hat(tws_count_plan plan, bool binomial) {
  for (int32_t i = 1; i < 4000; i++) {
    const double u = i / 4000.0 - 0.5, margin = 0.5 - fabs(u);
    const double k = plan.whole + floor((2 * plan.a / margin + plan.b) * u + plan.centre);
    const bool inside = k >= 0 && k <= plan.trials;
    const double share = inside ? exp(tws_count_log_weight(plan, k, binomial) - plan.log_scale) *
                                      (plan.a / margin / margin + plan.b)
                                : 0;
    EXPECT(share <= 1 && (margin < 0.07 || share >= plan.sure),
           "the hat fails at mean %g, count %g", plan.whole + plan.fraction, k);
  }
}

TEST(rejection_hats) {
  for (int32_t i = 0; i < 600; i++) {
    const double mean = i < 500 ? spread(i, 10, 40) : spread_in_size(i, 5, 45),
                 p = spread(7 * i, 0.01, 0.5);
    check_hat(tws_plan_poisson(mean), false);
    check_hat(tws_plan_binomial(ceil(mean / p), p).rarer, true);
  }
}

MAIN(CASE(logarithm), CASE(exponential), CASE(sine_and_cosine), CASE(division_and_root),
     CASE(normal_quantile), CASE(factorials), CASE(rejection_hats))
#else
MAIN(CASE(logarithm), CASE(exponential), CASE(sine_and_cosine), CASE(division_and_root),
     CASE(normal_quantile))
#endif
