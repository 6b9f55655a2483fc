// Our fused multiply-add for processors without one, against glibc's, which is exact.
#include <float.h>
#include <twinstream/fma.h>

#include "testing.h"

static uint64_t random_bits(void) {
  static uint64_t state = 1;
  state = state * 6364136223846793005u + 1442695040888963407u;
  return state ^ state >> 29;
}

// A number near 2^exponent. Many have few bits set, or few clear, so that sums tie.
static double random_number(int digits, int exponent) {
  const uint64_t kind = random_bits() % 4, sparse = (uint64_t)1 << random_bits() % 64,
                 bits = kind == 0   ? sparse
                        : kind == 1 ? ~sparse
                                    : random_bits();
  const double whole = (double)((bits | (uint64_t)1 << 63) >> (64 - digits));
  return ldexp(random_bits() >> 40 & 1 ? whole : -whole, exponent - digits);
}

static void expect_exact(double a, double b, double c) {
  const double ours[] = {tws_soft_fma_f64(a, b, c),
                         (double)tws_soft_fma_f32((float)a, (float)b, (float)c)},
               right[] = {fma(a, b, c), (double)fmaf((float)a, (float)b, (float)c)};
  for (int32_t i = 0; i < 2; i++)
    if (isnan(right[i]) ? !isnan(ours[i])
                        : ours[i] != right[i] || !signbit(ours[i]) != !signbit(right[i]))
      fail_msg("%a * %a + %a is %a, and not %a", a, b, c, right[i], ours[i]);
}

static int random_within(int reach) {
  return (int)(random_bits() % (uint64_t)(2 * reach + 1)) - reach;
}

TEST(random_numbers_from_the_subnormals_to_overflow) {
  for (int32_t i = 0; i < 2000000; i++) {
    const int digits = i % 2 ? 53 : 24, reach = i % 2 ? 560 : 80, first = random_within(reach),
              second = random_within(reach);
    const double a = random_number(digits, first), b = random_number(digits, second);
    expect_exact(a, b,
                 random_number(digits, first + second + random_within(i % 3 ? 3 * digits : 2)));
    expect_exact(a, b, -a * b);
  }
}

TEST(special_values) {
  const double values[] = {0, 0x1p-1074,       0x1p-149, DBL_MIN,  0.5,        1 - 0x1p-53,
                           1, (double)FLT_MAX, DBL_MAX,  HUGE_VAL, (double)NAN};
  const int64_t count = LENGTH(values);
  for (int64_t i = 0; i < 4 * count * count * count; i++)
    expect_exact(values[i / 4 % count], values[i / 4 / count % count] * (i & 1 ? -1 : 1),
                 values[i / 4 / count / count] * (i & 2 ? -1 : 1));
}

MAIN(CASE(random_numbers_from_the_subnormals_to_overflow), CASE(special_values))
