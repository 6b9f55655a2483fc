#include "points.h"

#include "kernels/math/sincos.h"

#define EARTH_RADIUS 6371.0088 // km: the mean of the WGS 84 ellipsoid's three half-axes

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

// Replaces point i's longitude and latitude with its position on the sphere.
static tws_status put_on_sphere(tws_coordinates *points, int64_t i) {
  const double longitude = points->x[i], latitude = points->y[i];
  TWS_REQUIRE(fabs(longitude) <= 360 && fabs(latitude) <= 90,
              "point %" PRId64
              " has longitude %g and latitude %g; they must be degrees, within 360 and 90",
              i + 1, longitude, latitude);
  double sin_longitude, cos_longitude, sin_latitude, cos_latitude;
  tws_sincos_turns(longitude / 360, &sin_longitude, &cos_longitude);
  tws_sincos_turns(latitude / 360, &sin_latitude, &cos_latitude);
  points->x[i] = EARTH_RADIUS * cos_latitude * cos_longitude;
  points->y[i] = EARTH_RADIUS * cos_latitude * sin_longitude;
  points->z[i] = EARTH_RADIUS * sin_latitude;
  return TWS_OK;
}

// Copies point i's own coordinates to three places that lie `pitch` apart.
static void copy_point(const tws_points *points, int64_t i, double *to, int64_t pitch) {
  const int64_t from_south = points->x ? 0 : points->rows - 1 - i / points->columns;
  to[0] = points->x ? points->x[i]
                    : tws_fma_f64((double)(i % points->columns), points->cell, points->west);
  to[pitch] =
      points->x ? points->y[i] : tws_fma_f64((double)from_south, points->cell, points->south);
  to[2 * pitch] = tws_points_kind(points) == TWS_POINTS_3D ? points->y[points->count + i] : 0;
}

static tws_points list_like(const tws_points *points, const double *xyz, int64_t count) {
  return (tws_points){.x = xyz, .y = xyz + count, .count = count, .rows = tws_points_kind(points)};
}

tws_status tws_points_pick(tws_call *call, const tws_points *points, const int32_t *indices,
                           int64_t count, tws_points *picked) {
  double *xyz;
  TWS_TEMPORARY(call, xyz, 3 * count);
  for (int64_t i = 0; i < count; i++)
    copy_point(points, indices[i], xyz + i, count);
  *picked = list_like(points, xyz, count);
  return TWS_OK;
}

tws_status tws_points_join(tws_call *call, const tws_points *first, const tws_points *second,
                           tws_points *joined) {
  tws_coordinates checked[2];
  double *xyz;
  // Each group is checked by itself, so that an error counts the points as the caller does.
  TWS_TRY(tws_coordinates_of(call, first, &checked[0]));
  TWS_TRY(tws_coordinates_of(call, second, &checked[1]));
  TWS_TRY(tws_points_agree(first, second));
  const int64_t before = checked[0].count, count = before + checked[1].count;
  TWS_TEMPORARY(call, xyz, 3 * count);
  for (int64_t i = 0; i < count; i++)
    copy_point(i < before ? first : second, i < before ? i : i - before, xyz + i, count);
  *joined = list_like(first, xyz, count);
  return TWS_OK;
}

tws_status tws_coordinates_of(tws_call *call, const tws_points *points, tws_coordinates *list) {
  TWS_TRY(tws_points_count(points, "points", &list->count));
  TWS_TEMPORARY(call, list->x, 3 * list->count);
  list->y = list->x + list->count;
  list->z = list->y + list->count;
  for (int64_t i = 0; i < list->count; i++) {
    copy_point(points, i, list->x + i, list->count);
    TWS_REQUIRE(fabs(list->x[i]) < 1e300 && fabs(list->y[i]) < 1e300,
                "point %" PRId64 " is (%g, %g); coordinates must be finite", i + 1, list->x[i],
                list->y[i]);
    TWS_REQUIRE(fabs(list->z[i]) < 1e300,
                "point %" PRId64 " has z = %g; coordinates must be finite", i + 1, list->z[i]);
    if (tws_points_kind(points) == TWS_POINTS_LONLAT) TWS_TRY(put_on_sphere(list, i));
  }
  return TWS_OK;
}

tws_status tws_vertical_ratio_check(double ratio, int64_t axes) {
  TWS_REQUIRE(ratio >= 0 && isfinite(ratio), "vertical_ratio is %g; it must be positive", ratio);
  if (tws_vertical_ratio_or_1(ratio) == 1 || axes == 3) return TWS_OK;
  return TWS_REFUSE(TWS_ERROR_ARGUMENT, NEEDS_THREE_AXES, "vertical_ratio needs three coordinates",
                    "", {0});
}

tws_status tws_points_apply_vertical_ratio(tws_call *call, double ratio, tws_points *points) {
  if (tws_vertical_ratio_or_1(ratio) == 1) return TWS_OK;
  tws_coordinates copy;
  TWS_TRY(tws_vertical_ratio_check(ratio, tws_points_kind(points) == TWS_POINTS_3D ? 3 : 2));
  TWS_TRY(tws_coordinates_of(call, points, &copy));
  for (int64_t i = 0; i < copy.count; i++)
    copy.z[i] *= ratio;
  *points = tws_point_list_3d(copy.x, copy.count);
  return TWS_OK;
}

tws_extent tws_extent_of(const double *values, int64_t count) {
  tws_extent extent = {HUGE_VAL, -HUGE_VAL};
  for (int64_t i = 0; i < count; i++)
    extent = (tws_extent){fmin(extent.low, values[i]), fmax(extent.high, values[i])};
  return extent;
}
