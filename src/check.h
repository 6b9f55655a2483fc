// Refusing arguments, and passing failures up. It needs the public API alone, so all layers use it.
#ifndef TWS_CHECK_H
#define TWS_CHECK_H

#include <stdbool.h>
#include <twinstream/status.h>

#define TWS_TRY(call)                                                                              \
  do {                                                                                             \
    const tws_status tried = (call);                                                               \
    if (tried != TWS_OK) return tried;                                                             \
  } while (0)

// The comma shows analysers that the status is the one given.
#define TWS_FAIL(status, ...) (tws_error_set(status, __VA_ARGS__), status)

#define TWS_REQUIRE(condition, ...)                                                                \
  do {                                                                                             \
    if (!(condition)) return TWS_FAIL(TWS_ERROR_ARGUMENT, __VA_ARGS__);                            \
  } while (0)

#define TWS_GIVEN(pointer) TWS_REQUIRE((pointer) != NULL, "%s is NULL", #pointer)

// Gives NULL options their defaults. A later release may give `reserved` a meaning.
#define TWS_OPTIONS(type, options)                                                                 \
  static const type default_options;                                                               \
  if (!(options)) (options) = &default_options;                                                    \
  TWS_REQUIRE(tws_all_zero((options)->reserved, sizeof(options)->reserved),                        \
              "options.reserved is not zero")

#define TWS_LENGTH(array) ((int64_t)(sizeof(array) / sizeof((array)[0])))

static inline bool tws_all_zero(const void *values, size_t bytes) {
  unsigned char any = 0;
  for (size_t i = 0; i < bytes; i++)
    any |= ((const unsigned char *)values)[i];
  return any == 0;
}

#endif
