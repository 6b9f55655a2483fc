// How a run of numbers goes. Labels that are numbers come sorted, and often evenly spaced.
#ifndef TWS_NUMBER_RUNS_H
#define TWS_NUMBER_RUNS_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

// Each pattern needs two numbers or more.
typedef struct {
  int64_t count;
  bool rises, falls, monotone;
  bool even;        // three or more, at equal steps
  bool consecutive; // at steps of 1
  bool round;       // multiples of 5, rising
  bool years;
  double first, last, step, sum;
} number_run;

static inline void run_add(number_run *run, double value) {
  const double step = value - run->last;
  const bool second = ++run->count == 2;
  if (run->count == 1) run->first = value;
  run->rises = (second || run->rises) && step > 0;
  run->falls = (second || run->falls) && step < 0;
  run->monotone = run->rises || run->falls;
  run->even = run->monotone && (run->count == 3 || run->even) && step == run->step;
  run->consecutive = run->monotone && (second || run->consecutive) && fabs(step) == 1;
  run->round =
      run->rises && (second ? fmod(run->first, 5) == 0 : run->round) && fmod(value, 5) == 0;
  run->years = run->monotone && fmin(run->first, value) >= 1800 && fmax(run->first, value) <= 2100;
  run->sum += value;
  run->last = value;
  run->step = step;
}

// 0, 1, 2 or 1, 2, 3, and at least so many.
static inline bool counts_up(number_run run, int64_t fewest) {
  return run.consecutive && run.rises && run.first <= 1 && run.count >= fewest;
}

// Numbers in a pattern that counts rarely make.
static inline bool looks_like_levels(number_run run) {
  const bool binary = run.consecutive && run.count == 2 && run.sum == 1;
  return counts_up(run, 2) || binary || run.even || run.years || (run.rises && run.count >= 5);
}

// Whether a column only numbers its rows, going by its values.
static inline bool numbers_the_rows(number_run run) {
  return run.consecutive && run.rises && run.first == floor(run.first) && run.count >= 10;
}

#endif
