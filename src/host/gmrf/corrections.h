// The matrix M that is factorised is not the field's precision P. It differs in three ways:
//
// - A node that data fix is cut off from all others.
// - A pinned node has a weight added to its diagonal. That makes an intrinsic precision positive
//   definite without any jitter.
// - A hub is cut off too, so that the components which it joins fall apart.
//
// Three corrections of low rank then turn a draw with precision M into one of the field. The first
// meets the constraints by kriging. The second takes the pins out again, and the third puts the
// hubs back. Each is x -= U K (B x), where B has few rows and U is the covariance so far times B'.
//
// A block is a set of nodes that neither M nor a constraint joins to any other. Blocks share the
// columns of U, so that hundreds of components need no more solves than one.
#ifndef TWS_HOST_GMRF_CORRECTIONS_H
#define TWS_HOST_GMRF_CORRECTIONS_H

#include "host/sparse/conditioning.h"
#include "host/sparse/product.h"
#include "plane.h"

typedef enum { TWS_KRIGING, TWS_UNPINNING, TWS_REJOINING, TWS_CORRECTIONS } tws_correction_kind;

// What the pattern alone decides.
typedef struct {
  tws_csr b;              // its rows go block by block, and its columns are in the factor's order
  int32_t *sources;       // for each row of B: a row of the plane's basis, or a node
  int32_t width;          // the most rows that a block has
  tws_csr square;         // the pattern of K: a full square for each block
  tws_address first_rows; // on the backend: for each column of B, the first row of its block
} tws_correction_plan;

// The plans belong to `call`.
tws_status tws_plan_corrections(tws_call *call, tws_call *scratch, const tws_analysis *analysis,
                                const tws_plane *plane, tws_correction_plan plans[TWS_CORRECTIONS]);

// The correction takes U G U' from the covariance. A mean has G in place of K.
typedef struct {
  const tws_correction_plan *plan;
  tws_device_csr b, u, g, k;
  tws_device_csr refinement; // G for a second pass, and 0 in the sets that need none; or no sets
  const double *host_g;
} tws_correction;

typedef struct {
  int count; // of those that are ready
  tws_correction all[TWS_CORRECTIONS];
} tws_corrections;

// The values of M. `pins` are the weights of pins.h.
tws_status tws_matrix_to_factorise(tws_call *call, const tws_symmetric *pattern,
                                   const tws_plane *plane, const tws_csr *precision,
                                   const double *pins, const double **values);

// What the corrections are made from, and what they find besides.
typedef struct {
  const tws_supernodal *factor; // of M
  const tws_correction_plan *plans;
  const tws_csr *precision;
  const double *pins;
  double *logdets;              // M's at first, and then those on the plane
  tws_breakdown breakdown;      // the work stops there
  tws_conditioning constraints; // of their covariance
} tws_correction_job;

// The corrections belong to `call`, and refer to the plans.
tws_status tws_make_corrections(tws_call *call, tws_correction_job *job,
                                tws_corrections *corrections);

typedef enum { TWS_CORRECT_MEANS, TWS_CORRECT_DRAWS } tws_correction_use;

// `targets` are those of the constraints, by set and by row of the kriging's B. NULL means zeros.
tws_status tws_correct(tws_call *call, const tws_corrections *corrections, tws_correction_use use,
                       const double *targets, tws_view sides);

// `variances` are those of M's inverse, by set and in the factor's order.
tws_status tws_correct_variances(tws_call *call, const tws_corrections *corrections, int64_t sets,
                                 double *variances);

#endif
