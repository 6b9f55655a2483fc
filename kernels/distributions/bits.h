// The generator's own word. One step.
#ifndef TWS_KERNELS_BITS_H
#define TWS_KERNELS_BITS_H

#include "../sampling/item.h"

#if TWS_REAL_BITS == 32
typedef int32_t tws_bits_plan;

#define TWS_FAMILY bits
#define TWS_FAMILY_PLAN(parameter) 0
#define TWS_FAMILY_STAGES 1
#define TWS_FAMILY_STAGE(stage, plans, from, partial, values)                                      \
  ((values)[0] = tws_as_real((from)->words[0][0]))
#include "../sampling/fill.h"
#endif

#endif
