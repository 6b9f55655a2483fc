#include "counts.h"

#include <inttypes.h>

#include "check.h"

tws_status tws_counts_check(tws_counts table) {
  TWS_GIVEN(table.values);
  TWS_REQUIRE(table.rows > 0 && table.columns > 0 && table.rows <= INT32_MAX / table.columns,
              "the table is %" PRId64 " x %" PRId64, table.rows, table.columns);
  int64_t total = 0;
  for (int64_t i = 0; i < table.rows * table.columns; i++) {
    const int64_t count = table.values[i];
    TWS_REQUIRE(count >= 0,
                "the count in row %" PRId64 ", column %" PRId64 " is %" PRId64
                "; it must not be negative",
                i / table.columns + 1, i % table.columns + 1, count);
    TWS_REQUIRE(count <= INT32_MAX - total, "the table's total exceeds the limit of 2147483647");
    total += count;
  }
  return TWS_OK;
}

tws_status tws_statistic_check(int64_t statistic) {
  TWS_REQUIRE((uint64_t)statistic <= TWS_STATISTIC_CHISQ,
              "statistic is %" PRId64 ", which is no tws_statistic", statistic);
  return TWS_OK;
}
