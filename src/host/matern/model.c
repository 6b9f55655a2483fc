#include "model.h"

#include "host/geometry/spacing.h"

// The largest variance or value whose squares and sums stay finite in this type.
static double largest_in(tws_type type) {
  return type == TWS_F64 ? 1e100 : 1e15;
}

static tws_status check_parameter(int64_t set, const char *name, double value, double low,
                                  double high) {
  TWS_REQUIRE(value >= low && value <= high,
              "parameter set %" PRId64 ": %s is %g; it must be from %g to %g", set, name, value,
              low, high);
  return TWS_OK;
}

tws_status tws_sets_check(tws_set_list list, tws_type type) {
  TWS_REQUIRE(list.sets || list.count <= 0, "sets is NULL");
  const double largest = largest_in(type);
  for (int64_t i = 0; i < list.count; i++) {
    const tws_matern *set = &list.sets[i];
    const int64_t number = list.before + i + 1;
    TWS_REQUIRE((set->shape >= 0.05 && set->shape <= 1000) || set->shape == HUGE_VAL,
                "parameter set %" PRId64 ": shape is %g; it must be from 0.05 to 1000, or inf",
                number, set->shape);
    TWS_TRY(check_parameter(number, "range", set->range, 1e-300, 1e300));
    TWS_TRY(check_parameter(number, "variance", set->variance, 1 / largest, largest));
    TWS_TRY(check_parameter(number, "nugget", set->nugget, 0, largest));
    TWS_TRY(check_parameter(number, "aniso_ratio", set->aniso_ratio, 1 / largest, largest));
    TWS_TRY(check_parameter(number, "aniso_angle", set->aniso_angle, -1e6, 1e6));
  }
  return TWS_OK;
}

tws_status tws_matern_check(const tws_matern *sets, int64_t count, tws_type type) {
  return tws_sets_check((tws_set_list){sets, count, 0}, type);
}

tws_status tws_observations_check(const tws_observations *data, double mean, tws_type type) {
  const double largest = largest_in(type);
  int64_t count;
  TWS_REQUIRE(fabs(mean) <= largest, "mean is %g", mean);
  if (!data) return TWS_OK;
  TWS_TRY(tws_points_count(&data->points, "data points", &count));
  TWS_REQUIRE(data->values, "the data's values are NULL");
  for (int64_t i = 0; i < count; i++)
    TWS_REQUIRE(fabs(data->values[i]) <= largest,
                "data value %" PRId64 " is %g; it must be finite, and within %g", i + 1,
                data->values[i], largest);
  return TWS_OK;
}

tws_status tws_residuals_of(tws_call *call, const tws_stations *stations, const double *values,
                            double mean, double **residuals) {
  TWS_TEMPORARY(call, *residuals, stations->count);
  tws_station_means(stations, values, *residuals);
  for (int64_t i = 0; i < stations->count; i++)
    (*residuals)[i] -= mean;
  return TWS_OK;
}

tws_status tws_refuse_equal_points(tws_call *call, const tws_points *points, tws_point_role role,
                                   tws_set_list list) {
  const bool has_nugget = role != TWS_CONDITIONAL_POINTS;
  int64_t *matches, set = 0, second = 0;
  tws_coordinates listed;
  while (has_nugget && set < list.count && list.sets[set].nugget > 0)
    set++;
  if (set == list.count) return TWS_OK;
  TWS_TRY(tws_coordinates_of(call, points, &listed));
  TWS_TRY(tws_find_equal_points(call, &listed, &listed, &matches));
  while (second < listed.count && matches[second] < 0)
    second++;
  if (second == listed.count) return TWS_OK;
  const int64_t number = list.before + set + 1, first = matches[second];
  // The message shows a list's own coordinates, which may be degrees.
  return TWS_REFUSE(TWS_ERROR_NOT_POSITIVE_DEFINITE, EQUAL_POINTS,
                    TWS_TEXT("parameter set %" PRId64 ": %s %" PRId64 " and %" PRId64
                             " are both at (%.15g, %.15g), so the covariance is singular",
                             number, role == TWS_DATA_POINTS ? "data points" : "points", first + 1,
                             second + 1, points->x ? points->x[second] : listed.x[second],
                             points->x ? points->y[second] : listed.y[second]),
                    has_nugget ? "add a nugget, or drop one" : "drop one", {"set", (double)number},
                    {"first", (double)(first + 1)}, {"second", (double)(second + 1)});
}
