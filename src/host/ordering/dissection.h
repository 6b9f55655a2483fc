// Nested dissection (George, 1973): order the two sides of a separator first, and each in this way.
#ifndef TWS_HOST_ORDERING_DISSECTION_H
#define TWS_HOST_ORDERING_DISSECTION_H

#include "graph.h"

// `is_grid` tells whether the graph was cut as a regular grid is, where no greedy order does
// better. The order does not depend on the number of threads.
tws_status tws_dissect(tws_call *call, const tws_graph *graph, int32_t *order, bool *is_grid);

#endif
