// The choice of torus.
#ifndef TWS_HOST_EMBEDDING_TORUS_H
#define TWS_HOST_EMBEDDING_TORUS_H

#include "spectrum.h"

// How many cells the range spans along an axis, at most.
double tws_range_along(const tws_grid_field *field, int32_t axis);

// The number of cells that the torus is likely to have, found without much memory or time. It is
// infinite if none will do.
tws_status tws_torus_estimate(tws_call *call, const tws_grid_field *field, double tolerance,
                              double *cells);

// Takes the smallest torus within the tolerance, or `wanted` if that is not all 0.
tws_status tws_torus_choose(tws_call *call, const tws_grid_field *field, double tolerance,
                            const int64_t wanted[3], tws_embedding_info *info,
                            tws_address *amplitudes);

#endif
