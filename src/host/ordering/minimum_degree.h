// Greedy orderings: each step eliminates the node that seems to add the least to the factor.
#ifndef TWS_HOST_ORDERING_MINIMUM_DEGREE_H
#define TWS_HOST_ORDERING_MINIMUM_DEGREE_H

#include "graph.h"

typedef enum {
  TWS_LEAST_DEGREE, // Amestoy, Davis and Duff (1996)
  TWS_LEAST_FILL    // the approximate mean fill of Rothberg and Eisenstat (1998)
} tws_greedy_rule;

// Orders the first `inner` nodes. The other nodes are a halo: they count in degrees, but will be
// eliminated later (Pellegrini, Roman and Amestoy, 2000).
tws_status tws_minimum_degree(const tws_graph *graph, int32_t inner, tws_greedy_rule rule,
                              int32_t *order);

#endif
