// Any bytes as a saved fit.
#include "cli/input/saved_fit.h"

#include "fuzzer.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  saved_fit saved;
  if (saved_fit_parse((const char *)bytes, size, &saved) == TWS_OK)
    HOLDS(json_array_size(saved.coefficients) > 0);
  json_decref(saved.report);
  return 0;
}
