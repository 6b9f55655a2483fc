// Judging one case: the CPU against its known answer, and a device against the CPU.
#ifndef TWS_CROSSVAL_VERDICT_H
#define TWS_CROSSVAL_VERDICT_H

#include "cases.h"

typedef struct {
  const char *status; // "ok", "mismatch", "error" or "skipped"
  char detail[1024];
  bool compared, failed;
  tws_comparison difference; // of values that must be equal
  int64_t stream;            // that gave the first different value or ended elsewhere, or -1
  bool has_error;            // the case has a bound, and this is the error beside it
  double error;
} crossval_verdict;

// `device` may be NULL. With `quick`, it runs only the cases marked so. A mismatch is no error.
tws_status crossval_check(const crossval_case *spec, tws_context *cpu, tws_context *device,
                          bool quick, crossval_verdict *verdict);

#endif
