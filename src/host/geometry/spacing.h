// How points are spaced: which of them coincide, and how near and how far apart the rest lie.
#ifndef TWS_HOST_GEOMETRY_SPACING_H
#define TWS_HOST_GEOMETRY_SPACING_H

#include "points.h"

typedef struct {
  double x, y, z;
  int64_t index;
} tws_numbered_point;

// Sorts two groups together, by x, y, z and index. The second's indices follow the first's.
tws_status tws_sort_points(tws_call *call, const tws_coordinates *first,
                           const tws_coordinates *second, tws_numbered_point **sorted);

// (*matches)[i] is the first point of `among` that equals point i of `points`, or -1. If the two
// are the same list, only an earlier point counts as a match.
tws_status tws_find_equal_points(tws_call *call, const tws_coordinates *points,
                                 const tws_coordinates *among, int64_t **matches);

typedef struct {
  double low[3], width[3]; // of the bounding box
  double unit;             // the power of two just above the largest width
  // Bounds on the distance between two different points, as multiples of the unit.
  double nearest, farthest;
} tws_spacing;

// Measures two groups of points together. The second group may be empty.
tws_status tws_spacing_of(tws_call *call, const tws_coordinates groups[2], int64_t axes,
                          tws_spacing *spacing);

#endif
