// The search for the smallest torus that meets a tolerance.
#ifndef TWS_HOST_EMBEDDING_SEARCH_H
#define TWS_HOST_EMBEDDING_SEARCH_H

#include "grid_field.h"

// Finds the torus and its amplitudes, which last as long as the call. If `wanted` is not all 0,
// only that torus is tried.
tws_status tws_torus_choose(tws_call *call, const tws_grid_field *field, double tolerance,
                            const int64_t wanted[3], tws_embedding_info *info,
                            tws_address *amplitudes);

#endif
