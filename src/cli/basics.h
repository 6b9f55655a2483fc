// What even the lowest parts of the command need. It depends on none of them.
#ifndef TWS_CLI_BASICS_H
#define TWS_CLI_BASICS_H

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <twinstream/models.h>

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2 };

static inline double seconds_now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static inline int64_t imin(int64_t a, int64_t b) {
  return a < b ? a : b;
}

static inline int64_t imax(int64_t a, int64_t b) {
  return a > b ? a : b;
}

#endif
