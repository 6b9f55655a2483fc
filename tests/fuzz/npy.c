#include "cli/input/npy.h"

#include "fuzzer.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  npy_array array;
  if (npy_parse((const char *)bytes, size, &array) == TWS_OK)
    HOLDS(array.values + (size_t)array.count * tws_type_size(array.type) ==
          (const char *)bytes + size);
  return 0;
}
