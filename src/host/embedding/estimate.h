// Estimating which candidate torus will meet a tolerance, with little time or memory.
//
// Negative eigenvalues belong to long waves, which a coarse grid shows too. So a coarse copy of
// each candidate is tried in place of the candidate itself.
#ifndef TWS_HOST_EMBEDDING_ESTIMATE_H
#define TWS_HOST_EMBEDDING_ESTIMATE_H

#include "torus.h"

// *number receives the first candidate whose coarse copy meets the tolerance, or -1 if none does.
// Both kinds of taper are tried, and `candidates` is set to the kind that needs the smaller torus.
tws_status tws_first_likely_candidate(tws_call *call, tws_candidate_tori *candidates,
                                      int64_t *number);

// The number of cells that the torus is likely to have. It is infinite if no torus will do.
tws_status tws_torus_estimate(tws_call *call, const tws_grid_field *field, double tolerance,
                              double *cells);

#endif
