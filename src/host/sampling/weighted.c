// tws_sample_weighted: sampling without replacement, with unequal weights.
//
// Each item gets an exponential clock whose rate is its weight. The clocks ring in the order of
// successive weighted draws (Efraimidis and Spirakis, 2006), so the sample is the k items that ring
// first. The backend draws the clocks, and the host selects with a heap.
#include <float.h>

#include "family.h"
#include "host/dense/view.h"
#include "kernels/math/log.h"

enum {
  BETWEEN_POLLS = 1 << 17, // items
  FEW_KEPT = 64            // if under one item in so many is kept, few need their logarithms
};

typedef struct {
  uint64_t time; // see ringing_time
  int64_t item;
} clock_time;

// A number that rises with exponential / weight, as rounded to a double. It is that double's bits,
// but with a wider exponent, so that no weight is so small or large that the quotient overflows.
static uint64_t ringing_time(double exponential, double weight) {
  int exponent;
  const double quotient = fabs(exponential) / frexp(weight, &exponent);
  uint64_t bits;
  memcpy(&bits, &quotient, sizeof bits);
  return bits + ((uint64_t)(1024 - exponent) << 52);
}

static bool rings_later(clock_time a, clock_time b) {
  return a.time > b.time || (a.time == b.time && a.item > b.item);
}

// Puts `entry` at a place of a heap, or further down. The heap's root rings last.
static void sift_down(clock_time *heap, int64_t size, int64_t place, clock_time entry) {
  for (int64_t child; (child = 2 * place + 1) < size; place = child) {
    child += child + 1 < size && rings_later(heap[child + 1], heap[child]);
    if (!rings_later(heap[child], entry)) break;
    heap[place] = heap[child];
  }
  heap[place] = entry;
}

// The k items that ring first, of those that have been offered.
typedef struct {
  clock_time *heap;
  int64_t size, k;
  double latest; // no item whose exponential is more than this times its weight can be among them
} selection;

static void offer(selection *kept, clock_time next) {
  if (kept->size == kept->k) {
    if (rings_later(kept->heap[0], next)) sift_down(kept->heap, kept->k, 0, next);
    return;
  }
  kept->heap[kept->size++] = next;
  for (int64_t place = kept->k / 2 - 1; kept->size == kept->k && place >= 0; place--)
    sift_down(kept->heap, kept->k, place, kept->heap[place]);
}

// A little more than the quotient of ringing_time, or infinity if that is near the ends of a
// double's range. Its product with a weight then errs only upwards, or is below any exponential.
static double bound_on(uint64_t time) {
  const int64_t exponent = (int64_t)(time >> 52) - 2047;
  if (exponent < -900 || exponent > 900) return HUGE_VAL;
  const uint64_t bits = time - ((uint64_t)1024 << 52);
  double quotient;
  memcpy(&quotient, &bits, sizeof quotient);
  return quotient * (1 + 0x1p-40);
}

// The items from `first` on. Most of them lose to the bound, and need no division. If the draws are
// the exponentials' uniforms, those items need no logarithm either, since -log u is at least 1 - u.
static void offer_items(selection *kept, const double *draws, bool are_uniforms,
                        const double *weights, int64_t first, int64_t count) {
  for (int64_t i = 0; i < count; i++) {
    const double weight = weights[first + i], least = are_uniforms ? 1 - draws[i] : draws[i];
    if (least > kept->latest * weight || weight == 0) continue;
    offer(kept, (clock_time){ringing_time(are_uniforms ? -tws_log(draws[i]) : draws[i], weight),
                             first + i});
    if (kept->size == kept->k) kept->latest = bound_on(kept->heap[0].time);
  }
}

// Writes the items in the order in which they ring, from 1.
static tws_status take_in_order(tws_call *call, selection *kept, int64_t *out) {
  while (kept->size-- > 0) {
    if ((kept->size + 1) % BETWEEN_POLLS == 0) TWS_TRY(tws_call_poll(call));
    out[kept->size] = kept->heap[0].item + 1;
    sift_down(kept->heap, kept->size, 0, kept->heap[kept->size]);
  }
  return TWS_OK;
}

// The clocks are drawn a few rounds at a time, so that they stay in the cache.
static tws_status sample(tws_call *call, tws_streams *streams, const double *weights, int64_t count,
                         int64_t k, int64_t samples, int64_t *out) {
  const bool by_uniforms = k < count / FEW_KEPT;
  const tws_distribution clocks =
      tws_with_method(by_uniforms ? tws_uniform(0, 1) : tws_exponential(1), TWS_METHOD_FINE);
  const int64_t chunk =
      call->backend->is_host
          ? tws_imin(count, tws_pieces(BETWEEN_POLLS, streams->count) * streams->count)
          : count;
  const double share = 1 / ((double)samples * (double)count);
  double *draws;
  clock_time *heap;
  TWS_TEMPORARY(call, draws, chunk);
  TWS_TEMPORARY(call, heap, k);
  for (int64_t i = 0; i < samples; i++) {
    selection kept = {heap, 0, k, HUGE_VAL};
    for (int64_t first = 0; first < count; first += chunk) {
      const int64_t size = tws_imin(chunk, count - first);
      const double done = share * ((double)i * (double)count + (double)first);
      tws_call_stage(call, done, done + share * (double)size / 2);
      TWS_TRY(tws_sample_to_host(call, streams, &clocks, size, draws));
      for (int64_t at = 0; at < size; at += BETWEEN_POLLS) {
        offer_items(&kept, draws + at, by_uniforms, weights, first + at,
                    tws_imin(BETWEEN_POLLS, size - at));
        TWS_TRY(tws_call_poll(call));
      }
    }
    TWS_TRY(take_in_order(call, &kept, out + i * k));
  }
  tws_call_stage(call, 1, 1);
  return tws_call_report(call, 1);
}

tws_status tws_sample_weighted(tws_streams *streams, const double *weights, int64_t count,
                               int64_t k, int64_t samples, int64_t *out) {
  TWS_GIVEN(streams);
  TWS_GIVEN(weights);
  TWS_REQUIRE(count > 0 && k >= 0 && samples >= 0,
              "there are %" PRId64 " weights, for %" PRId64 " samples of %" PRId64, count, samples,
              k);
  int64_t positive = 0;
  const bool are_valid = tws_all_within(weights, count, 0, DBL_MAX);
  for (int64_t i = 0; i < count && (positive < k || !are_valid); i++) {
    TWS_REQUIRE(weights[i] >= 0 && isfinite(weights[i]),
                "weight %" PRId64 " is %g; it must be finite, and not negative", i + 1, weights[i]);
    positive += weights[i] > 0;
  }
  TWS_REQUIRE(k <= positive,
              "a sample of size %" PRId64 " needs as many items with a weight above 0, and there "
              "are %" PRId64 " to choose from without replacement",
              k, positive);
  if (k == 0 || samples == 0) return TWS_OK;
  TWS_GIVEN(out);
  tws_call call;
  tws_call_begin(&call, streams->context);
  return tws_call_end(&call, sample(&call, streams, weights, count, k, samples, out));
}
