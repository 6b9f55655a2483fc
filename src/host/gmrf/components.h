// The connected components of a sparse matrix. An entry that is 0 in all sets connects nothing.
#ifndef TWS_HOST_GMRF_COMPONENTS_H
#define TWS_HOST_GMRF_COMPONENTS_H

#include "host/sparse/csr.h"

typedef struct {
  int32_t count;    // in the order of their first nodes
  int32_t *of_node; // -1 for a node outside the range
  int32_t *sizes;
} tws_components;

// Looks only at the nodes from `first` up to `end`.
tws_status tws_find_components(tws_call *call, const tws_csr *matrix, int32_t first, int32_t end,
                               tws_components *found);

// A row of ones for each component of two or more nodes.
tws_status tws_component_sums(tws_call *call, const tws_components *components, int32_t nodes,
                              tws_csr *sums);

#endif
