// Numbers that stand for a missing value, such as -9999.
#ifndef TWS_MISSING_CODES_H
#define TWS_MISSING_CODES_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

// Nines, as in -999 or 9999.9, and the customary codes of well logs, 16-bit rasters and GSLIB.
static inline bool is_customary_code(double value) {
  char digits[32];
  snprintf(digits, sizeof digits, "%.10g", fabs(value));
  // The host program's locale may write a decimal comma.
  const bool nines = strspn(digits, "9.,") == strlen(digits) && fabs(value) >= 99;
  return nines || value == -999.25 || value == -32768 || value == -32767 || fabs(value) >= 1e20;
}

// A code lies at one end of its column, further from the other values than they spread. `sign` is 1
// for the upper end and -1 for the lower. Returns how many of the values are that code, or 0.
static inline int64_t count_missing_code(const double *values, int64_t rows, int64_t stride,
                                         double sign, double *code) {
  double extreme = -HUGE_VAL, next = -HUGE_VAL, lowest = HUGE_VAL;
  int64_t count = 0;
  for (int64_t row = 0; row < rows; row++)
    extreme = fmax(extreme, sign * values[row * stride]);
  for (int64_t row = 0; row < rows; row++) {
    const double value = sign * values[row * stride];
    count += value == extreme;
    if (value < extreme) next = fmax(next, value);
    lowest = fmin(lowest, value);
  }
  const bool only_negative = sign < 0 && next <= 0;
  const bool apart = (only_negative || extreme - next > next - lowest) &&
                     extreme > 2 * fabs(next) * !only_negative;
  const bool beyond_scale = extreme < 1e20 || extreme > 1e6 * fmax(fabs(next), fabs(lowest));
  *code = sign * extreme;
  return count < rows && extreme > 0 && isfinite(extreme) && apart && beyond_scale &&
                 is_customary_code(extreme)
             ? count
             : 0;
}

#endif
