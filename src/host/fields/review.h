// The parts of tws_field_review, and what they share.
#ifndef TWS_HOST_FIELDS_REVIEW_H
#define TWS_HOST_FIELDS_REVIEW_H

#include "host/geometry/points.h"

// How many points there are; 0 if the job has no such locations.
static inline double tws_location_count(const tws_locations *locations) {
  const tws_grid *grid = locations->grid;
  if (locations->axes == 0) return 0;
  return grid ? (double)grid->layers * (double)grid->rows * (double)grid->columns
              : (double)locations->points.count;
}

// Warns, and returns true, if an angle of anisotropy is beyond a full turn in radians.
bool tws_review_angle(double angle, tws_listener listener);

// coverage.c: warns if the data are too far from the points to tell anything about them. `range` is
// the longest of the job's ranges.
tws_status tws_review_coverage(tws_call *call, const tws_field_job *job, double range,
                               double vertical_ratio, tws_listener listener);

// cost.c: estimates the work, and warns if dense work will take minutes.
tws_status tws_review_cost(const tws_field_job *job, tws_listener listener, tws_cost *cost);

#endif
