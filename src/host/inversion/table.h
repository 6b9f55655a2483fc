// Tables of quantiles, as kernels/sampling/inversion.h reads them.
//
// The values of a table are promised, so no constant or order of arithmetic in this folder may
// change.
#ifndef TWS_HOST_INVERSION_TABLE_H
#define TWS_HOST_INVERSION_TABLE_H

#include "densities.h"
#include "host/core/call.h"

// The density's table for the words of this generator, which the context keeps for later calls.
// `*table` is NULL if no table meets the tolerance.
tws_status tws_quantile_table_for(tws_call *call, const tws_density *density,
                                  tws_generator generator, const tws_quantile_table **table);

#endif
