// The private counterpart of tws_ieee_begin.
#ifndef TWS_HOST_CORE_IEEE_H
#define TWS_HOST_CORE_IEEE_H

#include <stdint.h>

// Flushes subnormals to zero until tws_ieee_end, for work whose bits are not promised.
uint64_t tws_flushing_begin(void);

#endif
