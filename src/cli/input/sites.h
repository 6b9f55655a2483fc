// Where a field is wanted: the grid or the points that the flags give.
#ifndef TWS_CLI_INPUT_SITES_H
#define TWS_CLI_INPUT_SITES_H

#include "points.h"

typedef struct {
  survey all;      // with the data's covariates
  tws_points grid; // one layer of it; for a list, the points themselves
  int64_t count, layers;
  double bottom; // the third coordinate of layer 0
} site_set;

// From --points, or from --grid with --cell and --origin. --cover lays the grid over `data`, which
// may be NULL. Layer 0 is the lowest.
site_set sites_from_flags(const survey *data);

// The same without a list of the cells of three dimensions, which could be very long.
site_set grid_from_flags(const survey *data);

// For the FFT. `vertical_ratio=` is applied.
tws_grid grid_of(const site_set *sites);

static inline bool is_grid(const site_set *sites) {
  return !sites->grid.x;
}

// Warns if the data are too far from the sites to matter, for a covariance of this range.
void warn_if_apart(const tws_points *sites, const tws_points *data, double range);

#endif
