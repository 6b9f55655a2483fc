#include "cli/input/npy.h"

#include "fuzzer.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  npy_array array;
  if (npy_parse((const char *)bytes, size, &array) != TWS_OK) return 0;
  HOLDS(array.values + array.count * array.size == (const char *)bytes + size);
  void *values = malloc((size_t)array.count * tws_type_size(npy_type(&array)) + 1);
  if (values) npy_convert(&array, npy_type(&array), values);
  free(values);
  return 0;
}
