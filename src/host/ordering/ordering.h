// The order of elimination. It decides the values that a seed gives, so it must never change. It is
// found in integers, and depends on the pattern alone.
#ifndef TWS_HOST_ORDERING_ORDERING_H
#define TWS_HOST_ORDERING_ORDERING_H

#include "graph.h"

// `order` receives the nodes as they are to be eliminated. The graph may list a node as its own
// neighbour.
tws_status tws_order_graph(tws_call *call, const tws_graph *graph, int32_t *order);

#endif
