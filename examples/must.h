// The examples stop at the first error.
#ifndef TWS_EXAMPLES_MUST_H
#define TWS_EXAMPLES_MUST_H

#include <stdio.h>
#include <stdlib.h>
#include <twinstream/twinstream.h>

static inline void must(tws_status status) {
  if (status == TWS_OK) return;
  fprintf(stderr, "%s\n", tws_error_message());
  exit(1);
}

#endif
