#include "cli/numbers.h"

#include "fuzzer.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  char text[512] = {0};
  memcpy(text, bytes, size % sizeof text);
  int64_t whole;
  double value;
  looks_like_number(text);
  if (whole_from_text(text, &whole))
    HOLDS(number_from_text(text, '.', &value) && value == (double)whole);
  return 0;
}
