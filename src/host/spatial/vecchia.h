// Nearest-neighbour regressions on the backend. The first `given` points are data that the others
// are conditioned on, and get no regression themselves.
//
// Kernels see the points in another order: the given ones, and then the rest by level, where a
// point's neighbours all have lower levels than its own. So a level can be drawn at once.
#ifndef TWS_HOST_SPATIAL_VECCHIA_H
#define TWS_HOST_SPATIAL_VECCHIA_H

#include "host/fields/covariance.h"
#include "tree.h"

enum { TWS_MAX_NEIGHBOURS = 1000 };

typedef enum {
  TWS_AMONG_EARLIER, // in the farthest-first order
  // The same with near ties shuffled, for drawing. By index they would sweep along a grid's rows,
  // and a smooth field's regressions, fed their own results in so long a chain, would blow up.
  TWS_AMONG_SHUFFLED,
  TWS_AMONG_GIVEN
} tws_candidates;

// What a search for neighbours is for.
typedef struct {
  double aniso_ratio, aniso_angle, vertical_ratio;
  tws_candidates candidates;
  int64_t stride;
} tws_search;

typedef struct {
  tws_call *call;
  tws_covariance covariance; // its first group is all the points, in the caller's order
  int64_t points, given, neighbours;
  int64_t count;         // of regressions: all points but the given, or a sample of them
  int32_t *indices;      // the caller's, in the kernels' order
  int32_t *level_starts; // among the regressions; the last is `count`
  tws_search search;     // the latest
  tws_tree tree;
  int32_t *ranks, *places, *by_rank;
  uint32_t *found, *host_table;
  double *coordinates;
  tws_address table, ordered_points, weights;
} tws_vecchia;

// `given` may be NULL.
tws_status tws_vecchia_open(tws_call *call, const tws_points *given, const tws_points *points,
                            int64_t neighbours, tws_vecchia *vecchia);

// Finds the order and the neighbours in the set's anisotropic metric, unless it has them already. A
// `stride` above 1 keeps one regression in every `stride`.
tws_status tws_vecchia_search(tws_vecchia *vecchia, const tws_matern *set, double vertical_ratio,
                              tws_candidates candidates, int64_t stride);

// Finds the weights. The given points have the nugget; so have the others, if none is given.
// `deviations`, unless NULL, receives the conditional standard deviations.
tws_status tws_vecchia_weigh(tws_vecchia *vecchia, const tws_matern *set, double vertical_ratio,
                             bool strict, double *deviations);

// Both take rows of a value for each point, in the kernels' order. The first writes the
// standardised residuals, and the second is its inverse, in place.
tws_status tws_vecchia_whiten(const tws_vecchia *vecchia, tws_view values, tws_view residuals);
tws_status tws_vecchia_colour(const tws_vecchia *vecchia, tws_view values);

#endif
