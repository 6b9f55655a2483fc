// The Matérn field as the solution of (kappa^2 - div H grad)^(alpha / 2) x = noise, by finite
// volumes on a grid (Lindgren, Rue and Lindström, 2011). In d dimensions, alpha is shape + d / 2.
//
// The equation reflects the field at its edges, which would double the variance there. So the grid
// is padded. The cells of the padding grow outwards, so that a fixed number of them serves any
// range. The padding's nodes come after those of the grid.
#ifndef TWS_HOST_GMRF_SPDE_H
#define TWS_HOST_GMRF_SPDE_H

#include "host/sparse/csr.h"
#include "host/sparse/names.h"

#include <twinstream/embedding.h>

// The nodes of the padded grid.
tws_status tws_spde_nodes(const tws_grid *grid, int32_t *nodes);

tws_status tws_spde_check(const tws_grid *grid, const tws_matern *sets, int64_t count,
                          int64_t sets_before);

// A pattern that holds the precisions of all these sets.
tws_status tws_spde_pattern(tws_call *call, const tws_grid *grid, const tws_matern *sets,
                            int64_t count, tws_csr *pattern);

tws_status tws_spde_precision(tws_call *call, const tws_grid *grid, const tws_matern *set,
                              tws_csr *precision);

// Warns of a range that the grid cannot resolve.
void tws_spde_review(const tws_grid *grid, const tws_matern *sets, int64_t count,
                     const tws_names *names, tws_listener listener);

#endif
