// Longitudes, which name one place again every 360 degrees.
#ifndef TWS_HOST_GEOMETRY_LONGITUDES_H
#define TWS_HOST_GEOMETRY_LONGITUDES_H

#include "points.h"

// The western and eastern ends of some longitudes. These are the least and the largest value,
// unless a much shorter arc holds them all, as it does for data on both sides of the date line. The
// ends then lie within 360 degrees of 0.
tws_extent tws_longitude_extent(const double *longitudes, int64_t count);

// The same meridian, as the value that lies within the extent or nearest to it.
double tws_longitude_near(tws_extent extent, double longitude);

#endif
