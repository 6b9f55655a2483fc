#include "request.h"

static tws_status check_options(const tws_field_options *options, tws_type type) {
  TWS_REQUIRE(options->jitter >= 0 && options->jitter <= 1, "jitter is %g; it must be from 0 to 1",
              options->jitter);
  TWS_REQUIRE(options->neighbours >= 0, "neighbours is %" PRId64, options->neighbours);
  TWS_REQUIRE(!options->neighbours || type == TWS_F64, "nearest-neighbour work is for f64 only");
  if (options->neighbours && options->jitter != 0)
    return TWS_REFUSE(TWS_ERROR_ARGUMENT, OPTION_CONFLICT,
                      "nearest-neighbour work needs no jitter, and takes none", "", {0});
  return TWS_OK;
}

static bool all_have_nugget(tws_set_list list) {
  for (int64_t i = 0; i < list.count; i++)
    if (list.sets[i].nugget == 0) return false;
  return true;
}

static tws_status add_data(tws_call *call, const tws_observations *data,
                           tws_field_request *request) {
  tws_observations scaled = *data;
  int64_t count;
  TWS_TRY(tws_points_count(&data->points, "data points", &count));
  request->data = tws_unpooled(data->points);
  // A call without sets only asks whether the job would fit in memory.
  if (request->list.count == 0) return TWS_OK;
  TWS_TRY(tws_observations_check(data, request->options->mean, request->type));
  TWS_TRY(tws_points_apply_vertical_ratio(call, request->options->vertical_ratio, &scaled.points));
  TWS_TRY(tws_refuse_equal_points(call, &scaled.points, TWS_DATA_POINTS, request->list));
  request->data = tws_unpooled(scaled.points);
  if (request->options->neighbours)
    TWS_TRY(tws_stations_find(call, &scaled, all_have_nugget(request->list), &request->data));
  return tws_residuals_of(call, &request->data, data->values, request->options->mean,
                          &request->residuals);
}

tws_status tws_request_zero_data(tws_call *call, const tws_stations *stations,
                                 tws_field_request *request) {
  request->data = *stations;
  TWS_TEMPORARY(call, request->residuals, stations->count);
  return TWS_OK;
}

tws_status tws_request_open(tws_call *call, tws_type type, const tws_points *points,
                            const tws_observations *data, const tws_matern *sets, int64_t set_count,
                            const tws_field_options *options, tws_field_request *request) {
  *request = (tws_field_request){type, {sets, set_count, options->sets_before}, .options = options};
  TWS_TRY(check_options(options, type));
  TWS_TRY(tws_observations_check(NULL, options->mean, type));
  TWS_TRY(tws_sets_check(request->list, type));
  if (points) {
    request->points = *points;
    TWS_TRY(tws_points_count(points, "points", &request->point_count));
    TWS_TRY(tws_points_apply_vertical_ratio(call, options->vertical_ratio, &request->points));
  }
  return data ? add_data(call, data, request) : TWS_OK;
}

tws_status tws_request_conditional(tws_call *call, const tws_field_request *request,
                                   int64_t max_rows, tws_conditional *conditional) {
  return tws_conditional_open(call, request->data.count ? &request->data : NULL, &request->points,
                              request->options->neighbours, max_rows, conditional);
}
