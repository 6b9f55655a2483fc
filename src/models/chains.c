// Diagnostics for Markov chains: split R-hat (Gelman and others, 2013), and the effective sample
// size by Geyer's initial positive sequence (1992).
#include <math.h>

#include "arena.h"

enum { MAX_LAGS = 32, BLOCK = 4 };

typedef struct {
  double *values; // a row for each half of a chain, centred on its own mean
  int64_t rows, length, pitch;
} halves;

static double autocovariance(halves x, int64_t lag) {
  double sums[4] = {0};
  for (const double *row = x.values; row < x.values + x.rows * x.pitch; row += x.pitch) {
    int64_t i = 0;
    for (; i + 4 + lag <= x.length; i += 4)
      for (int32_t j = 0; j < 4; j++)
        sums[j] += row[i + j] * row[i + j + lag];
    for (; i + lag < x.length; i++)
      sums[0] += row[i] * row[i + lag];
  }
  return (sums[0] + sums[1] + sums[2] + sums[3]) / (double)(x.rows * x.length);
}

// The variance of the mean of all draws. `between`, the variance of the halves' means, counts as
// correlation at every lag. Where that lasts long, block averages have the same mean and fewer
// lags.
static double variance_of_mean(halves x, double between) {
  double sum = -(autocovariance(x, 0) + between);
  const int64_t lags = x.length >= (int64_t)2 * MAX_LAGS ? MAX_LAGS : x.length - 1;
  int64_t lag = 0;
  for (double last = HUGE_VAL; lag < lags; lag += 2) {
    last = fmin(last, autocovariance(x, lag) + autocovariance(x, lag + 1) + 2 * between);
    if (last <= 0) break;
    sum += 2 * last;
  }
  if (lag < lags || x.length < (int64_t)2 * MAX_LAGS) return sum / (double)(x.rows * x.length);
  x.length /= BLOCK;
  for (double *row = x.values; row < x.values + x.rows * x.pitch; row += x.pitch)
    for (int64_t i = 0; i < x.length; i++)
      row[i] = (row[4 * i] + row[4 * i + 1] + row[4 * i + 2] + row[4 * i + 3]) / BLOCK;
  return variance_of_mean(x, between);
}

// `values` has a row for each chain, and is overwritten.
static tws_chain_summary summarise(double *values, int64_t chains, int64_t iterations) {
  const double count = (double)(chains * iterations);
  double total = 0, squares = 0;
  for (int64_t i = 0; i < chains * iterations; i++)
    total += values[i];
  const double mean = total / count;
  for (int64_t i = 0; i < chains * iterations; i++)
    squares += (values[i] - mean) * (values[i] - mean);
  tws_chain_summary summary = {mean, sqrt(squares / fmax(count - 1, 1)), (double)NAN, (double)NAN};
  if (iterations < 4) return summary;

  const halves x = {values, 2 * chains, iterations / 2, iterations / 2};
  double means = 0, mean_squares = 0;
  for (int64_t half = 0; half < x.rows; half++) {
    const double *from = values + half / 2 * iterations + half % 2 * x.length;
    double offset = 0;
    for (int64_t i = 0; i < x.length; i++)
      offset += (from[i] - mean) / (double)x.length;
    for (int64_t i = 0; i < x.length; i++)
      values[half * x.pitch + i] = from[i] - mean - offset;
    means += offset;
    mean_squares += offset * offset;
  }
  const double between =
      fmax(mean_squares - means * means / (double)x.rows, 0) / (double)(x.rows - 1);
  const double pooled = autocovariance(x, 0) + between,
               within = (pooled - between) * (double)x.length / (double)(x.length - 1);
  const bool constant = summary.sd <= 1e-12 * fabs(mean);
  summary.rhat = constant ? 1 : sqrt(pooled / within);
  // Antithetic chains beat independent draws, but an estimate far above them is noise.
  summary.ess =
      constant ? count : pooled / fmax(variance_of_mean(x, between), pooled / (4 * count));
  return summary;
}

static tws_status summarise_all(tws_arena *arena, const tws_array *draws,
                                tws_chain_summary *summaries) {
  const tws_shape shape = tws_array_shape(draws);
  const int64_t count = shape.batch * shape.rows;
  TWS_REQUIRE(shape.type <= TWS_F32 && count > 0, "draws must be real, and not empty");
  double *all, *one;
  TWS_ARENA_ALLOCATE(arena, all, count * shape.columns);
  TWS_ARENA_ALLOCATE(arena, one, count);
  TWS_TRY(tws_doubles_read(draws, all));
  for (int64_t parameter = 0; parameter < shape.columns; parameter++) {
    for (int64_t i = 0; i < count; i++)
      one[i] = all[i * shape.columns + parameter];
    summaries[parameter] = summarise(one, shape.batch, shape.rows);
  }
  return TWS_OK;
}

tws_status tws_chains_summarise(const tws_array *draws, tws_chain_summary *summaries) {
  TWS_GIVEN(draws);
  TWS_GIVEN(summaries);
  tws_arena arena = tws_arena_begin(NULL);
  return tws_arena_end(&arena, summarise_all(&arena, draws, summaries));
}
