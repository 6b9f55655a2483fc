// What even the lowest parts of the command need. It depends on none of them.
#ifndef TWS_CLI_BASICS_H
#define TWS_CLI_BASICS_H

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <twinstream/models.h>

#include "any_type.h"
#include "clock.h"

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2 };

static inline int64_t imin(int64_t a, int64_t b) {
  return a < b ? a : b;
}

static inline int64_t imax(int64_t a, int64_t b) {
  return a > b ? a : b;
}

// The command's one type beyond the library's: a TWS_I32 that holds a generator's unsigned word.
#define TYPE_U32 ((tws_type)(TWS_I32 + 1))

static inline double value_at(tws_type type, const void *values, int64_t index) {
  return type == TYPE_U32 ? ((const uint32_t *)values)[index] : tws_value_at(type, values, index);
}

static inline const char *type_name(tws_type type) {
  return type == TYPE_U32 ? "u32" : tws_type_name(type);
}

#endif
