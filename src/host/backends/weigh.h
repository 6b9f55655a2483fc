// Whether a job is worth a GPU. This is the rule of the backend "auto".
#ifndef TWS_HOST_BACKENDS_WEIGH_H
#define TWS_HOST_BACKENDS_WEIGH_H

#include "host/core/handles.h"

// A GPU's thread is about a hundred times slower than a core, and opening a GPU takes a while. Each
// part of the cost is 0 if it is unknown.
static inline bool tws_repays_a_gpu(const tws_context *context, tws_cost cost) {
  enum { FEWEST_LANES = 1024 };
  const double cpu_seconds = cost.seconds / context->host->info.units;
  return (cost.lanes == 0 || cost.lanes >= FEWEST_LANES) &&
         (cpu_seconds == 0 || cpu_seconds >= 0.05);
}

#endif
