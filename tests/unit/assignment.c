// The Hungarian method against every permutation.
#include "../../src/models/assignment.h"
#include "testing.h"

static double cheapest(const double *costs, int32_t n, int32_t row, uint32_t taken) {
  double best = row == n ? 0 : HUGE_VAL;
  for (int32_t column = 0; row < n && column < n; column++)
    if (!(taken >> column & 1))
      best =
          fmin(best, costs[row * n + column] + cheapest(costs, n, row + 1, taken | 1u << column));
  return best;
}

TEST(finds_the_cheapest) {
  const double *all = draw(new_streams(8), tws_integer(-5, 12), TWS_I64, 49LL * 700);
  for (int64_t trial = 0; trial < 700; trial++) {
    const int32_t n = (int32_t)(1 + trial % 7);
    const double *costs = all + 49 * trial;
    uint8_t rows[7];
    uint32_t used = 0;
    double total = 0;
    tws_assign(costs, n, rows);
    for (int32_t column = 0; column < n; column++) {
      used |= 1u << rows[column];
      total += costs[rows[column] * n + column];
    }
    assert_true(used == (1u << n) - 1 && total == cheapest(costs, n, 0, 0));
  }
}

MAIN(CASE(finds_the_cheapest))
