// The caller's points: checking them, and listing their coordinates.
#ifndef TWS_HOST_GEOMETRY_POINTS_H
#define TWS_HOST_GEOMETRY_POINTS_H

#include "host/core/call.h"

// Cartesian coordinates on the host. `x`, `y` and `z` lie one after another in one array, so
// x[axis * count + i] is any coordinate of point i. In a plane every z is 0.
typedef struct {
  double *x, *y, *z;
  int64_t count;
} tws_coordinates;

// TWS_POINTS_3D, TWS_POINTS_LONLAT, or 0 for points in a plane.
static inline int64_t tws_points_kind(const tws_points *points) {
  return points->x && (points->rows == TWS_POINTS_3D || points->rows == TWS_POINTS_LONLAT)
             ? points->rows
             : 0;
}

// Checks a list's or a grid's size, and gives the number of points. Errors call them `name`.
tws_status tws_points_count(const tws_points *points, const char *name, int64_t *count);

// Refuses two groups of points whose coordinates are of different kinds.
tws_status tws_points_agree(const tws_points *first, const tws_points *second);

// Lists the coordinates, and refuses any that is not finite. Longitudes and latitudes become points
// on a sphere, in km.
tws_status tws_coordinates_of(tws_call *call, const tws_points *points, tws_coordinates *list);

// A list of the points with these indices, in their own kind of coordinates.
tws_status tws_points_pick(tws_call *call, const tws_points *points, const int32_t *indices,
                           int64_t count, tws_points *picked);

// One list of the first group's points and then the second's, in their own kind of coordinates.
tws_status tws_points_join(tws_call *call, const tws_points *first, const tws_points *second,
                           tws_points *joined);

// Refuses a vertical ratio that is not positive, or that is not 1 with fewer than three axes. In
// all these calls a ratio of 0 stands for the default, which is 1.
tws_status tws_vertical_ratio_check(double ratio, int64_t axes);

static inline double tws_vertical_ratio_or_1(double ratio) {
  return ratio == 0 ? 1 : ratio;
}

// Replaces the points with a copy whose third coordinates are multiplied by the vertical ratio.
tws_status tws_points_apply_vertical_ratio(tws_call *call, double ratio, tws_points *points);

static inline tws_grid tws_grid_with_vertical_ratio(tws_grid grid, double ratio) {
  grid.thickness *= tws_vertical_ratio_or_1(ratio);
  grid.bottom *= tws_vertical_ratio_or_1(ratio);
  return grid;
}

// Refuses a grid that has no cells or too many, or whose cells lie nowhere.
tws_status tws_grid_check(const tws_grid *grid);

typedef struct {
  double low, high;
} tws_extent;

tws_extent tws_extent_of(const double *values, int64_t count);

static inline tws_extent tws_extent_along(const tws_coordinates *points, int32_t axis) {
  return tws_extent_of(points->x + axis * points->count, points->count);
}

static inline double tws_width_along(const tws_coordinates *points, int32_t axis) {
  const tws_extent extent = tws_extent_along(points, axis);
  return extent.high - extent.low;
}

#endif
