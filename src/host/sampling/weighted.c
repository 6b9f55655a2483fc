// tws_sample_weighted: sampling without replacement, with unequal weights.
//
// Each item gets an exponential clock whose rate is its weight. The clocks ring in the order of
// successive weighted draws (Efraimidis and Spirakis, 2006), so the sample is the k items that ring
// first. The backend draws the exponentials, and the host selects with a heap.
#include "family.h"
#include "host/dense/view.h"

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

// Writes the k items that ring first, from 1. At least k of the weights must be positive.
static tws_status select_first(tws_call *call, const double *exponentials, const double *weights,
                               int64_t count, int64_t k, clock_time *heap, int64_t *out) {
  int64_t size = 0;
  for (int64_t item = 0; item < count; item++) {
    if ((item + 1) % (1 << 18) == 0) TWS_TRY(tws_call_poll(call));
    if (weights[item] == 0) continue;
    const clock_time next = {ringing_time(exponentials[item], weights[item]), item};
    if (size == k) {
      if (rings_later(heap[0], next)) sift_down(heap, k, 0, next);
      continue;
    }
    heap[size++] = next;
    for (int64_t place = k / 2 - 1; size == k && place >= 0; place--)
      sift_down(heap, k, place, heap[place]);
  }
  while (size-- > 0) {
    if ((size + 1) % (1 << 18) == 0) TWS_TRY(tws_call_poll(call));
    out[size] = heap[0].item + 1;
    sift_down(heap, size, 0, heap[size]);
  }
  return TWS_OK;
}

static tws_status sample(tws_call *call, tws_streams *streams, const double *weights, int64_t count,
                         int64_t k, int64_t samples, int64_t *out) {
  const tws_distribution exponential = tws_with_method(tws_exponential(1), TWS_METHOD_FINE);
  double *exponentials;
  clock_time *heap;
  TWS_TEMPORARY(call, exponentials, count);
  TWS_TEMPORARY(call, heap, k);
  for (int64_t i = 0; i < samples; i++) {
    tws_call_stage(call, (double)i / (double)samples, ((double)i + 0.5) / (double)samples);
    TWS_TRY(tws_sample_to_host(call, streams, &exponential, count, exponentials));
    TWS_TRY(select_first(call, exponentials, weights, count, k, heap, out + i * k));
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
  for (int64_t i = 0; i < count; i++) {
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
