// Stand-ins for the allocator and OpenCL, put in by the linker's --wrap. They fail on demand, and
// count what is held.
#ifndef TWS_TESTS_INJECTION_H
#define TWS_TESTS_INJECTION_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  int64_t countdown;  // the call that brings this to 0 fails
  const char *failed; // its name, once it has
  int64_t held;       // blocks and OpenCL objects
  int64_t compiled;   // programs made from source
  bool flips_bits;    // what is read from a device has one bit wrong
  bool claims_to_be_gpu;
} injection;

extern injection inject;

#endif
