// Timing for the benchmark programs, which print nanoseconds for each unit of work.
#ifndef TWS_BENCH_TIMING_H
#define TWS_BENCH_TIMING_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../src/clock.h"

// Values in the "in cache" jobs: 256 kB of doubles.
#define IN_CACHE 32768
#define SWISS_POINTS 5130

// Runs once to warm up, then for a fifth of a second or more. `reset`, if any, is not timed.
static inline void report(void (*reset)(void), void (*work)(void), double units) {
  double spent = 0;
  int64_t runs = 0;
  for (int64_t group = 0; spent < 0.2; group = reset || group == 0 ? 1 : 2 * group) {
    if (reset) reset();
    const double start = seconds_now();
    for (int64_t i = 0; i < (group ? group : 1); i++)
      work();
    if (group) spent += seconds_now() - start;
    runs += group;
  }
  printf("%.6g\n", 1e9 * spent / (double)runs / units);
}

// A well-conditioned matrix without small entries, which could turn subnormal.
static inline void fill_positive_definite(double *a, int64_t order) {
  for (int64_t i = 0; i < order; i++)
    for (int64_t j = 0; j < order; j++)
      a[i * order + j] = (i == j) + 1 / (1 + 0.01 * (double)llabs(i - j));
}

#endif
