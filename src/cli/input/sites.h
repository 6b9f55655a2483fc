// Where a field is wanted: the grid or the points that the flags give.
#ifndef TWS_CLI_INPUT_SITES_H
#define TWS_CLI_INPUT_SITES_H

#include "points.h"

typedef struct {
  survey all;       // every point, with the data's covariates
  tws_points layer; // one layer of the grid; for a list, the points themselves
  tws_grid grid;    // a list has one layer, and no rows
  int64_t count;
  const char *const *coordinates; // the names of the data's coordinates; NULL without data
} site_set;

// From --points or --grid. `data` are those that the points go with, or NULL.
site_set sites_from_flags(const survey *data);

// The same for the FFT. It lists neither the cells, which could be very many, nor their covariates.
site_set unlisted_sites_from_flags(const survey *data);

static inline bool is_grid(const site_set *sites) {
  return !sites->layer.x;
}

// The sites as a job's locations, which point into `sites`.
tws_locations site_locations(const site_set *sites);

#endif
