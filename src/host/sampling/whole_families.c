// Shapes and packings of the integer-valued distributions. Their kernels say what the entries mean.
#include "family.h"
#include "host/dense/dense.h"
#include "kernels/distributions/subset.h"
#include "kernels/distributions/table.h"

tws_status tws_integer_shape(const tws_given *given, tws_fill *fill) {
  fill->entries = 4;
  fill->entries_are_words = true;
  return TWS_OK;
}

tws_status tws_integer_pack(tws_call *call, const tws_given *given, const tws_fill *fill,
                            double *entries) {
  const int64_t min = given[0].integer, max = given[1].integer;
  TWS_REQUIRE(min <= max, "integer: %s is %" PRId64 ", above %s, %" PRId64, fill->names[0], min,
              fill->names[1], max);
  const uint64_t wholes[2] = {(uint64_t)min, (uint64_t)max - (uint64_t)min};
  for (int64_t i = 0; i < 2; i++) {
    entries[2 * i] = (uint32_t)(wholes[i] >> 32);
    entries[2 * i + 1] = (uint32_t)wholes[i];
  }
  return TWS_OK;
}

// A guide table has up to this many buckets for each category, and one for so many items.
enum { BUCKETS_PER_CATEGORY = 64, ITEMS_PER_BUCKET = 4, CACHED_BUCKETS = 1 << 16 };

tws_status tws_categorical_shape(const tws_given *given, tws_fill *fill) {
  fill->entries = fill->arguments.sizes[0] = given[0].count;
  fill->needs_table = true;
  return TWS_OK;
}

void tws_categorical_guide(int64_t items, tws_fill *fill) {
  const int64_t categories = fill->arguments.sizes[0],
                most = tws_imin(items / ITEMS_PER_BUCKET,
                                tws_imax(categories, tws_imin(BUCKETS_PER_CATEGORY * categories,
                                                              CACHED_BUCKETS)));
  if (most < tws_imax(categories / 16, 16)) return;
  int64_t buckets = 1;
  while (2 * buckets <= most)
    buckets *= 2;
  fill->arguments.sizes[1] = buckets;
  fill->entries += buckets + 1;
}

tws_status tws_categorical_pack(tws_call *call, const tws_given *given, const tws_fill *fill,
                                double *entries) {
  const int64_t categories = given[0].count, buckets = fill->arguments.sizes[1];
  const double *weights = given[0].values;
  double largest = 0, total = 0;
  for (int64_t i = 0; i < categories; i++)
    largest = weights[i] > largest ? weights[i] : largest;
  TWS_REQUIRE(largest > 0, "categorical: %s is all zero", fill->names[0]);
  for (int64_t i = 0; i < categories; i++)
    entries[i] = total += weights[i] / largest;
  for (int64_t j = 0, passed = 0; buckets > 0 && j <= buckets; j++) {
    const double target = (double)j / (double)buckets * total;
    while (passed < categories - 1 && entries[passed] <= target)
      passed++;
    entries[categories + j] = (double)passed;
  }
  return TWS_OK;
}

tws_status tws_subset_shape(const tws_given *given, tws_fill *fill) {
  const int64_t n = given[0].integer, k = given[1].integer;
  TWS_REQUIRE(k <= n, "subset: %s is %" PRId64 ", more than %s, %" PRId64, fill->names[1], k,
              fill->names[0], n);
  fill->columns = k;
  fill->arguments.sizes[0] = n;
  if (k <= TWS_SHORT_SUBSET && n <= TWS_NARROW_RANGE) {
    fill->arguments.sizes[1] = TWS_SWAPS_IN_LANES;
    fill->scratch_per_lane = 2 * k;
    return TWS_OK;
  }
  if (n <= UINT32_MAX && n <= 16 * k) {
    fill->arguments.sizes[1] = TWS_SWAPS_IN_ARRAY;
    fill->scratch_bytes = 4 * n;
    fill->cost = 5;
    return TWS_OK;
  }
  // A fuller table has collisions, whose branches are hard to predict. A large one stays half
  // empty.
  int64_t slots = 1;
  while (slots < (k <= 1 << 12 ? 4 : 2) * k)
    slots *= 2;
  fill->arguments.sizes[1] = TWS_SWAPS_IN_TABLE;
  fill->arguments.sizes[2] = slots;
  fill->scratch_bytes = 16 * slots;
  fill->cost = 20;
  return TWS_OK;
}

static double total_of(const tws_given *margin) {
  double total = 0;
  for (int64_t i = 0; i < margin->count; i++)
    total += margin->values[i];
  return total;
}

static int64_t tabled_count(double total) {
  return total >= 0 && total <= TWS_TABLED_TOTAL ? (int64_t)total + 1 : 0;
}

tws_status tws_table_shape(const tws_given *given, tws_fill *fill) {
  fill->rows = fill->arguments.sizes[0] = given[0].count;
  fill->columns = fill->arguments.sizes[1] = fill->scratch_per_lane = given[1].count;
  // The columns of a batch should stay in the level-2 cache.
  fill->batch = tws_imin(tws_imax((1 << 16) / fill->columns / 16, 1) * 16, TWS_BATCH_TABLES);
  const double total = total_of(&given[0]);
  fill->entries = 1 + fill->rows + fill->columns + tabled_count(total);
  // Few cells need a walk, but on a GPU a whole warp waits for it. It is about two standard
  // deviations long.
  if (total > 0 && total <= INT32_MAX)
    fill->cost += sqrt(total / (double)(fill->rows * fill->columns));
  fill->needs_table = true;
  return TWS_OK;
}

tws_status tws_table_pack(tws_call *call, const tws_given *given, const tws_fill *fill,
                          double *entries) {
  const double total = *entries++ = total_of(&given[0]);
  for (int32_t margin = 0; margin < 2; margin++) {
    for (int64_t i = 0; i < given[margin].count; i++) {
      const double value = *entries++ = given[margin].values[i];
      TWS_REQUIRE(value == floor(value), "table: %s holds %g, which is no whole number",
                  fill->names[margin], value);
    }
  }
  TWS_REQUIRE(total == total_of(&given[1]), "table: %s add up to %.0f, and %s to %.0f",
              fill->names[0], total, fill->names[1], total_of(&given[1]));
  TWS_REQUIRE(total <= INT32_MAX, "table: the total is %.0f; the limit is 2147483647", total);
  const int64_t count = tabled_count(total);
  for (int64_t n = 0; n < count; n++)
    entries[n] = (double)n;
  const tws_view numbers = tws_dense_view(tws_start_of(entries), TWS_F64, 1, 1, count);
  return tws_map_with(call->context->host, numbers, TWS_MAP_LOG_FACTORIAL, numbers, 0);
}
