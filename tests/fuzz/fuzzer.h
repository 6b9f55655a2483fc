// libFuzzer's entry point. A target aborts where a parser breaks its contract.
#ifndef TWS_TESTS_FUZZER_H
#define TWS_TESTS_FUZZER_H

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#define HOLDS(condition)                                                                           \
  do {                                                                                             \
    if (!(condition)) abort();                                                                     \
  } while (0)

#endif
