// Matérn covariance matrices within or between two groups of points, for a batch of parameter sets.
#ifndef TWS_HOST_MATERN_COVARIANCE_H
#define TWS_HOST_MATERN_COVARIANCE_H

#include "host/geometry/spacing.h"
#include "table.h"

typedef struct {
  tws_coordinates groups[2]; // the second may be empty
  tws_address on_backend[2]; // each group's coordinates, as multiples of spacing.unit
  int64_t axes;              // 2 or 3
  bool lonlat;
  tws_spacing spacing;
  tws_matern_table table;
} tws_covariance;

// Puts the points on the backend, and makes room for `max_sets` sets at a time. `second` may be
// NULL.
tws_status tws_covariance_open(tws_call *call, tws_type type, const tws_points *first,
                               const tws_points *second, int64_t max_sets,
                               tws_covariance *covariance);

// Loads the next batch of sets. The vertical ratio is for a fit, which varies it; others pass 1.
tws_status tws_covariance_load(tws_call *call, tws_covariance *covariance, const tws_matern *sets,
                               int64_t count, double vertical_ratio);

// A block of the covariance matrix of both groups.
typedef struct {
  int32_t row_group, column_group;
  int64_t first_row; // the point of the row group at which the block starts
  bool lower_only, with_nugget;
} tws_covariance_block;

// Fills one matrix of `out` for each loaded set.
tws_status tws_covariance_fill(tws_call *call, const tws_covariance *covariance,
                               tws_covariance_block block, tws_view out);

#endif
