// Checking points, measuring their spread, and putting them on the backend.
#include "covariance.h"
#include "kernels/math/sincos.h"
#include "sorting.h"

#define EARTH_RADIUS 6371.0088 // km: the mean of the WGS 84 ellipsoid's three half-axes

enum { LONG_SORT = 10000 }; // points, after whose sorting the call can be cancelled

tws_status tws_points_count(const tws_points *points, const char *name, int64_t *count) {
  TWS_REQUIRE(points, "%s is NULL", name);
  if (points->x) {
    *count = points->count;
    TWS_REQUIRE(points->y, "%s.y is NULL", name);
    TWS_REQUIRE(*count > 0 && *count < INT32_MAX, "there are %" PRId64 " %s", *count, name);
    return TWS_OK;
  }
  TWS_REQUIRE(points->rows > 0 && points->columns > 0 && points->rows < INT32_MAX / points->columns,
              "the grid is %" PRId64 " x %" PRId64 "; it must have from 1 to 2^31 - 2 points",
              points->rows, points->columns);
  TWS_REQUIRE(points->cell > 0 && isfinite(points->cell),
              "the grid's cell is %g; it must be positive", points->cell);
  *count = points->rows * points->columns;
  return TWS_OK;
}

tws_status tws_points_agree(const tws_points *first, const tws_points *second) {
  TWS_REQUIRE(tws_points_kind(first) == tws_points_kind(second),
              "the two groups of points must both be in a plane, both in three dimensions, or both "
              "longitudes and latitudes");
  return TWS_OK;
}

static tws_status put_on_sphere(tws_sites *sites, int64_t i) {
  TWS_REQUIRE(fabs(sites->x[i]) <= 360 && fabs(sites->y[i]) <= 90,
              "point %" PRId64
              " has longitude %g and latitude %g; they must be degrees, within 360 and 90",
              i + 1, sites->x[i], sites->y[i]);
  double east[2], north[2];
  tws_sincos_turns(sites->x[i] / 360, &east[0], &east[1]);
  tws_sincos_turns(sites->y[i] / 360, &north[0], &north[1]);
  sites->x[i] = EARTH_RADIUS * north[1] * east[1];
  sites->y[i] = EARTH_RADIUS * north[1] * east[0];
  sites->z[i] = EARTH_RADIUS * north[0];
  return TWS_OK;
}

tws_status tws_sites_list(tws_call *call, const tws_points *points, tws_sites *sites) {
  TWS_TRY(tws_points_count(points, "points", &sites->count));
  TWS_TEMPORARY(call, sites->x, 3 * sites->count);
  sites->y = sites->x + sites->count;
  sites->z = sites->y + sites->count;
  for (int64_t i = 0; i < sites->count; i++) {
    const int64_t from_south = points->x ? 0 : points->rows - 1 - i / points->columns;
    sites->x[i] =
        points->x ? points->x[i] : fma((double)(i % points->columns), points->cell, points->west);
    sites->y[i] = points->x ? points->y[i] : fma((double)from_south, points->cell, points->south);
    TWS_REQUIRE(fabs(sites->x[i]) < 1e300 && fabs(sites->y[i]) < 1e300,
                "point %" PRId64 " is (%g, %g); coordinates must be finite", i + 1, sites->x[i],
                sites->y[i]);
    if (tws_points_kind(points) == TWS_POINTS_3D) sites->z[i] = points->y[sites->count + i];
    TWS_REQUIRE(fabs(sites->z[i]) < 1e300,
                "point %" PRId64 " has z = %g; coordinates must be finite", i + 1, sites->z[i]);
    if (tws_points_kind(points) == TWS_POINTS_LONLAT) TWS_TRY(put_on_sphere(sites, i));
  }
  return TWS_OK;
}

tws_extent tws_extent_of(const double *values, int64_t count) {
  tws_extent extent = {HUGE_VAL, -HUGE_VAL};
  for (int64_t i = 0; i < count; i++)
    extent = (tws_extent){fmin(extent.low, values[i]), fmax(extent.high, values[i])};
  return extent;
}

typedef struct {
  double low, width, smallest_gap;
} spread;

static spread spread_of(const tws_sites *sites, int32_t axis, double *sorted) {
  int64_t count = 0;
  for (int32_t group = 0; group < 2; group++)
    for (int64_t i = 0; i < sites[group].count; i++)
      sorted[count++] = sites[group].x[axis * sites[group].count + i];
  qsort(sorted, (size_t)count, sizeof *sorted, tws_rising_doubles);
  spread found = {sorted[0], sorted[count - 1] - sorted[0], HUGE_VAL};
  for (int64_t i = 1; i < count; i++)
    if (sorted[i] > sorted[i - 1])
      found.smallest_gap = fmin(found.smallest_gap, sorted[i] - sorted[i - 1]);
  return found;
}

static tws_status upload(tws_call *call, const tws_covariance *covariance, const spread *spreads,
                         tws_sites *sites) {
  const tws_type type = covariance->type;
  const int64_t count = sites->count, all = covariance->axes * count, bytes = 8 * all;
  char *values;
  TWS_TEMPORARY(call, values, bytes);
  for (int64_t i = 0; i < all; i++) {
    // f64 keeps the coordinates as they are, since moving the origin would round them.
    const double origin =
        type == TWS_F64 || spreads[i / count].width == 0 ? 0 : spreads[i / count].low;
    const double value =
        spreads[i / count].width == 0 ? 0 : (sites->x[i] - origin) / covariance->unit;
    tws_value_set(type, values, i, value);
    if (type == TWS_F32)
      tws_value_set(type, values, all + i, value - tws_value_at(type, values, i));
  }
  return tws_call_upload(call, values, bytes, &sites->on_backend);
}

typedef struct {
  double x, y, z;
  int64_t index; // points of `among` come first
} place;

static int compare_places(const void *left, const void *right) {
  const place *a = left, *b = right;
  if (a->x != b->x) return tws_rising_doubles(&a->x, &b->x);
  if (a->y != b->y) return tws_rising_doubles(&a->y, &b->y);
  return a->z != b->z ? tws_rising_doubles(&a->z, &b->z) : a->index < b->index ? -1 : 1;
}

// No two different points are closer than this. Each octave of distance costs every parameter set a
// polynomial, so it pays to know. With many points the polynomials cost little, and this gives 0.
static tws_status closest_distance(tws_call *call, const tws_sites *sites, double *closest) {
  enum { MAX_POINTS = 4096 };
  const int64_t count = sites[0].count + sites[1].count;
  *closest = 0;
  if (count > MAX_POINTS) return TWS_OK;
  place *places;
  TWS_TEMPORARY(call, places, count);
  for (int64_t i = 0; i < count; i++) {
    const tws_sites *own = &sites[i >= sites[0].count];
    const int64_t index = i < sites[0].count ? i : i - sites[0].count;
    places[i] = (place){own->x[index], own->y[index], own->z[index], i};
  }
  qsort(places, (size_t)count, sizeof *places, compare_places);
  double least = HUGE_VAL;
  for (int64_t i = 0; i < count; i++) {
    for (int64_t j = i + 1; j < count && places[j].x - places[i].x < least; j++) {
      const double apart = fmax(fmax(places[j].x - places[i].x, fabs(places[j].y - places[i].y)),
                                fabs(places[j].z - places[i].z));
      if (apart > 0) least = fmin(least, apart);
    }
  }
  *closest = least;
  return TWS_OK;
}

tws_status tws_covariance_points(tws_call *call, const tws_points *first, const tws_points *second,
                                 tws_covariance *covariance) {
  tws_sites *sites = covariance->sites;
  TWS_TRY(tws_sites_list(call, first, &sites[0]));
  if (second) TWS_TRY(tws_sites_list(call, second, &sites[1]));
  if (second) TWS_TRY(tws_points_agree(first, second));
  covariance->axes = tws_points_kind(first) ? 3 : 2;
  covariance->lonlat = tws_points_kind(first) == TWS_POINTS_LONLAT;
  covariance->vertical_ratio = 1;
  double *sorted, widest = 1e-290, widths = 0, gap = HUGE_VAL;
  TWS_TEMPORARY(call, sorted, sites[0].count + sites[1].count);
  spread spreads[3] = {0};
  for (int32_t axis = 0; axis < covariance->axes; axis++) {
    spreads[axis] = spread_of(sites, axis, sorted);
    if (sites[0].count + sites[1].count > LONG_SORT) TWS_TRY(tws_call_poll(call));
    widest = fmax(widest, spreads[axis].width);
    widths += spreads[axis].width;
    gap = fmin(gap, spreads[axis].smallest_gap);
  }
  int exponent;
  frexp(widest, &exponent);
  covariance->unit = ldexp(1, exponent);
  covariance->farthest = widths / covariance->unit;
  covariance->nearest = fmin(gap / covariance->unit, 1);
  double closest;
  TWS_TRY(closest_distance(call, sites, &closest));
  // In f32, rounding could bring still closer points closer than they are.
  if (closest > 1e-6 * covariance->unit) covariance->nearest = fmin(closest / covariance->unit, 1);
  TWS_TRY(upload(call, covariance, spreads, &sites[0]));
  return second ? upload(call, covariance, spreads, &sites[1]) : TWS_OK;
}

tws_status tws_sites_match(tws_call *call, const tws_sites *sites, const tws_sites *among,
                           int64_t **matches) {
  const int64_t before = sites == among ? 0 : among->count, count = before + sites->count;
  place *places;
  TWS_TEMPORARY(call, places, count);
  TWS_TEMPORARY(call, *matches, sites->count);
  for (int64_t i = 0; i < count; i++)
    places[i] = i < before
                    ? (place){among->x[i], among->y[i], among->z[i], i}
                    : (place){sites->x[i - before], sites->y[i - before], sites->z[i - before], i};
  qsort(places, (size_t)count, sizeof *places, compare_places);
  if (count > LONG_SORT) TWS_TRY(tws_call_poll(call));
  const place *leader = places;
  for (const place *at = places; at < places + count; at++) {
    if (at->x != leader->x || at->y != leader->y || at->z != leader->z) leader = at;
    if (at->index >= before)
      (*matches)[at->index - before] =
          at != leader && leader->index < among->count ? leader->index : -1;
  }
  return TWS_OK;
}
