// What the pins add to the diagonal; corrections.h says why.
//
// A pinned node's diagonal is doubled. That is too little for a node with a vague prior, such as an
// intercept, that constraints tie to precise nodes. Kriging would take nearly all its variance
// away, and leave only rounding errors. So such a node is pinned as firmly as the constraints hold
// it.
#ifndef TWS_HOST_GMRF_PINS_H
#define TWS_HOST_GMRF_PINS_H

#include "plane.h"

// `weights` receives a number for each set and node, which depends on that set alone. A free node
// that gets a weight becomes a TWS_VAGUE_NODE.
tws_status tws_weigh_pins(tws_call *call, const tws_symmetric *pattern, const tws_csr *precision,
                          tws_plane *plane, double **weights);

#endif
