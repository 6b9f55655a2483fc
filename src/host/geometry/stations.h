// Stations: places that were measured more than once.
//
// Nearest neighbours serve such data badly, since all of a point's neighbours are its own station's
// other measurements. So a station's measurements are pooled. Their mean holds all that they tell
// of the field, and its noise has the variance nugget / count.
#ifndef TWS_HOST_GEOMETRY_STATIONS_H
#define TWS_HOST_GEOMETRY_STATIONS_H

#include "points.h"

// If nothing is pooled, each measurement is a station, and both arrays are NULL.
typedef struct {
  tws_points points; // one for each station
  int64_t count, measurements;
  int64_t *station_of;  // (measurements)
  double *noise_shares; // (count): 1 over the number of a station's measurements
} tws_stations;

static inline tws_stations tws_unpooled(tws_points points) {
  const int64_t count = points.x ? points.count : points.rows * points.columns;
  return (tws_stations){points, count, count, NULL, NULL};
}

static inline double tws_noise_share(const tws_stations *stations, int64_t station) {
  return stations->noise_shares ? stations->noise_shares[station] : 1;
}

// Pools the measurements at equal points. With `has_nugget` it also pools nearly equal points, such
// as a GPS gives at each visit, unless the values show that the field varies among those points.
// The stations do not depend on the order of the measurements.
tws_status tws_stations_find(tws_call *call, const tws_observations *data, bool has_nugget,
                             tws_stations *stations);

// Averages a value for each measurement into a value for each station.
void tws_station_means(const tws_stations *stations, const double *values, double *means);

#endif
