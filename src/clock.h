// The time, for progress reports and benchmarks.
#ifndef TWS_CLOCK_H
#define TWS_CLOCK_H

#include <time.h>

// Only differences mean anything. Setting the date does not disturb them.
static inline double seconds_now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

#endif
