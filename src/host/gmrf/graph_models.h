// The models whose precision is tau (T0 + rho T1 + rho^2 T2): those on a graph, the random walks,
// and AR(1).
#ifndef TWS_HOST_GMRF_GRAPH_MODELS_H
#define TWS_HOST_GMRF_GRAPH_MODELS_H

#include "host/sparse/csr.h"
#include "host/sparse/names.h"

#include <twinstream/gmrf.h>

// `terms` has T0, T1 and T2 as its sets. The rows of `null_space` span that of an intrinsic model.
tws_status tws_graph_terms(tws_call *call, tws_gmrf_model model, const tws_csr *graph,
                           const tws_names *names, tws_csr *terms, tws_csr *null_space);

tws_status tws_chain_terms(tws_call *call, tws_gmrf_model model, int32_t nodes, tws_csr *terms,
                           tws_csr *null_space);

#endif
