// The generator's own output z, from 1 to 2^31 - 1. One step.
#ifndef TWS_KERNELS_BITS_H
#define TWS_KERNELS_BITS_H

#include "../item.h"

#if TWS_REAL_BITS == 32
typedef int32_t tws_bits_plan;

#define TWS_FAMILY bits
#define TWS_FAMILY_PLAN(parameter) 0
#define TWS_FAMILY_VALUE(stream, plan) tws_as_real(tws_next_bits(stream))
#include "../fill.h"
#endif

#endif
