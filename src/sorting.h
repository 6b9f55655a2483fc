// Orders for qsort and bsearch.
#ifndef TWS_SORTING_H
#define TWS_SORTING_H

#include <stdint.h>

#define TWS_RISING(name, type)                                                                     \
  static inline int name(const void *a, const void *b) {                                           \
    return (*(const type *)a > *(const type *)b) - (*(const type *)a < *(const type *)b);          \
  }

TWS_RISING(tws_rising_doubles, double)
TWS_RISING(tws_rising_i64, int64_t)
TWS_RISING(tws_rising_u32, uint32_t)

#undef TWS_RISING

#endif
