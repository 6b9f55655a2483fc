// Refusing an embedding that cannot be made, with advice on a tolerance that would serve.
#ifndef TWS_HOST_EMBEDDING_REFUSALS_H
#define TWS_HOST_EMBEDDING_REFUSALS_H

#include "torus.h"

// Refuses a torus that does not fit in memory.
tws_status tws_torus_check_size(tws_call *call, const tws_candidate_tori *candidates,
                                tws_torus torus);

// Refuses a tolerance that no candidate meets.
tws_status tws_refuse_tolerance(tws_call *call, const tws_candidate_tori *candidates);

// Refuses a torus that the caller chose, and whose error is above the tolerance.
tws_status tws_refuse_torus(tws_torus torus, double error, double tolerance);

#endif
