#include "call.h"

// Maps a value's bits to a line on which neighbouring values are one apart, as are -0 and +0.
static uint64_t rank_of(tws_type type, const void *values, int64_t index) {
  const size_t size = tws_type_size(type);
  uint64_t bits = 0;
  memcpy(&bits, (const char *)values + (size_t)index * size, size);
  const uint64_t sign = (uint64_t)1 << (8 * size - 1);
  const bool negative_real = type <= TWS_F32 && (bits & sign);
  return negative_real ? ~bits & (sign - 1) : bits ^ sign;
}

static tws_status compare(tws_call *call, const tws_array *a, const tws_array *b,
                          tws_comparison *result) {
  const tws_type type = a->shape.type;
  void *left, *right;
  TWS_TRY(tws_call_download(call, a, &left));
  TWS_TRY(tws_call_download(call, b, &right));
  *result = (tws_comparison){.count = tws_value_count(a->shape), .first = -1};
  for (int64_t i = 0; i < result->count; i++) {
    const uint64_t x = rank_of(type, left, i), y = rank_of(type, right, i);
    if (x == y) continue;
    const uint64_t ulps = x > y ? x - y : y - x;
    if (ulps > result->most_ulps) result->most_ulps = ulps;
    if (result->mismatches++ > 0) continue;
    result->first = i;
    result->first_a = tws_value_at(type, left, i);
    result->first_b = tws_value_at(type, right, i);
    result->first_ulps = ulps;
  }
  return TWS_OK;
}

tws_status tws_array_compare(const tws_array *a, const tws_array *b, tws_comparison *result) {
  TWS_GIVEN(a);
  TWS_GIVEN(b);
  TWS_GIVEN(result);
  TWS_REQUIRE(a->shape.type == b->shape.type, "a is %s and b is %s", tws_type_name(a->shape.type),
              tws_type_name(b->shape.type));
  TWS_REQUIRE(tws_value_count(a->shape) == tws_value_count(b->shape),
              "a has %" PRId64 " values and b has %" PRId64, tws_value_count(a->shape),
              tws_value_count(b->shape));
  tws_call call;
  tws_call_begin(&call, a->context);
  return tws_call_end(&call, compare(&call, a, b, result));
}
