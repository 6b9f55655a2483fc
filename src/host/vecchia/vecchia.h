// Vecchia's approximation (1988): the points are put in an order, and each point is regressed on
// its nearest neighbours among the earlier points. neighbours.c finds the order and the neighbours
// on the host, and regressions.c computes and applies the regressions on the backend.
//
// The list of points may start with data. Data serve as neighbours, but get no regression.
//
// Kernels see the points in another order, the kernel order: first the data, and then the other
// points by level. A point's level is one above the highest level of its neighbours, so all the
// points of one level can be drawn at once.
#ifndef TWS_HOST_VECCHIA_VECCHIA_H
#define TWS_HOST_VECCHIA_VECCHIA_H

#include "host/geometry/kd_tree.h"
#include "host/geometry/stations.h"
#include "host/matern/covariance.h"

enum { TWS_MAX_NEIGHBOURS = 1000 };

// Which points may be a point's neighbours.
typedef enum {
  TWS_AMONG_EARLIER, // the data, and the points that come earlier in the maximin order
  // The same, with near ties in the order shuffled. This is for drawing. Unshuffled ties would
  // sweep along a grid's rows, and a smooth field's regressions blow up along so long a chain.
  TWS_AMONG_SHUFFLED,
  TWS_AMONG_DATA
} tws_candidates;

// All that a search for neighbours depends on.
typedef struct {
  double aniso_ratio, aniso_angle, vertical_ratio;
  tws_candidates candidates;
  int64_t stride;
} tws_neighbour_search;

typedef struct {
  tws_covariance covariance; // group 0: the data and then the points, in the caller's order
  int64_t points;            // including the data
  int64_t data, neighbours;
  tws_stations noisy;  // the points that have the nugget: the data, or without data all the points
  int64_t regressions; // one for each point but the data, or for a sample of those points
  int32_t *indices;    // (points): the caller's index of each point of the kernel order
  int32_t *level_starts; // the first regression of each level, and then `regressions`
  tws_neighbour_search latest;

  // On the backend; kernels/vecchia/vecchia.h has the layouts of the table and the weights.
  tws_address table, weights;
  tws_address coordinates; // (4, points), in the kernel order

  // Room on the host for a search.
  tws_tree tree;
  int32_t *ranks, *by_rank; // (points): the maximin order, and its inverse
  int32_t *positions;       // (points): the inverse of `indices`
  uint32_t *found;          // (points - data, neighbours): the caller's indices of the neighbours
  uint32_t *host_table;
  double *host_coordinates;
} tws_vecchia;

// The neighbours that a fit or a prediction uses, given its option and the number of data. A result
// of 0 means dense work.
int64_t tws_neighbours_for(int64_t option, int64_t data);

// `noisy` are the data, and `others` are the points without a nugget that follow them. If `others`
// is NULL there are no data, and each noisy point gets a regression.
tws_status tws_vecchia_open(tws_call *call, const tws_stations *noisy, const tws_points *others,
                            int64_t neighbours, tws_vecchia *vecchia);

// Finds the order and the neighbours, with distances measured in the set's anisotropy. It does
// nothing if the latest search was the same. A `stride` above 1 keeps only every stride-th
// regression.
tws_status tws_vecchia_search(tws_call *call, tws_vecchia *vecchia, const tws_matern *set,
                              double vertical_ratio, tws_candidates candidates, int64_t stride);

// Computes the regressions' weights. `deviations`, unless NULL, receives each regression's residual
// standard deviation. With `strict`, a singular covariance gives a standard deviation of 0.
// Otherwise a redundant neighbour just gets no weight.
tws_status tws_vecchia_regress(tws_call *call, tws_vecchia *vecchia, const tws_matern *set,
                               double vertical_ratio, bool strict, double *deviations);

// Writes the standardised residual of each regression. A row of `values` has a value for each
// point, in the kernel order.
tws_status tws_vecchia_whiten(tws_call *call, const tws_vecchia *vecchia, tws_view values,
                              tws_view residuals);

// The inverse, in place: each point's standardised residual becomes its value.
tws_status tws_vecchia_unwhiten(tws_call *call, const tws_vecchia *vecchia, tws_view values);

#endif
