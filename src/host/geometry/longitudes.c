#include "longitudes.h"

// Data all round the globe keep their own ends: another arc must be this many degrees shorter.
#define MUCH_SHORTER 30

tws_extent tws_longitude_extent(const double *longitudes, int64_t count) {
  const tws_extent given = tws_extent_of(longitudes, count);
  if (!(given.high - given.low > 180 && given.low >= -360 && given.high <= 360)) return given;
  // The arc is what the widest gap leaves. Only gaps that pass a whole degree can matter.
  tws_extent degrees[361], arc = given;
  for (int32_t degree = 0; degree <= 360; degree++)
    degrees[degree] = (tws_extent){HUGE_VAL, -HUGE_VAL};
  double previous = -HUGE_VAL; // the eastern end of the gap's western neighbour
  for (int64_t i = 0; i < count; i++) {
    if (isnan(longitudes[i])) continue;
    const double east = longitudes[i] < 0 ? longitudes[i] + 360 : longitudes[i];
    tws_extent *degree = &degrees[(int32_t)east];
    *degree = (tws_extent){fmin(degree->low, east), fmax(degree->high, east)};
    previous = fmax(previous, east - 360);
  }
  for (const tws_extent *degree = degrees; degree <= degrees + 360; degree++) {
    if (degree->low > degree->high) continue;
    if (previous + 360 - degree->low < arc.high - arc.low)
      arc = (tws_extent){degree->low, previous + 360};
    previous = degree->high;
  }
  if (arc.high - arc.low > given.high - given.low - MUCH_SHORTER) return given;
  return arc.low >= 180 || arc.high > 360 ? (tws_extent){arc.low - 360, arc.high - 360} : arc;
}

double tws_longitude_near(tws_extent extent, double longitude) {
  if (longitude >= extent.low && longitude <= extent.high) return longitude;
  return longitude - 360 * floor((longitude - (extent.low + extent.high) / 2 + 180) / 360);
}
