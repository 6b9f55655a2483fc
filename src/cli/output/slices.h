// What a figure shows of a large set of sites: the middle layer, and no more cells than it has room
// for.
#ifndef TWS_CLI_OUTPUT_SLICES_H
#define TWS_CLI_OUTPUT_SLICES_H

#include "cli/input/sites.h"

typedef struct {
  tws_points points;
  int64_t count;
  bool is_line;
  double *x;         // of a line
  const char *where; // " at z = 3" for a layer, else empty
  int64_t start, stride,
      pitch; // among the sites: the first shown, and the steps to the next and to the next row
} slice;

// `vertical` names the third coordinate.
slice slice_of(const site_set *sites, const char *vertical);

// Picks from a value for each site.
double *slice_values(const slice *shown, tws_type type, const void *values);

#endif
