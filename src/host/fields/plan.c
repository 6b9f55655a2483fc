#include "plan.h"

#include <stdio.h>

// Bytes in a batch for each of a CPU's threads: what its cache holds.
enum { CPU_BATCH = 4 << 20, MAX_SETS_IN_BATCH = 1 << 16 };

tws_status tws_request_check(const tws_field_request *request) {
  const tws_field_options *options = request->options;
  const double reach = request->type == TWS_F64 ? 1e100 : 1e15;
  int64_t data = 0;
  if (request->data) TWS_TRY(tws_points_count(&request->data->points, "data points", &data));
  TWS_REQUIRE(fabs(options->mean) <= reach, "mean is %g", options->mean);
  TWS_REQUIRE(options->jitter >= 0 && options->jitter <= 1, "jitter is %g; it must be from 0 to 1",
              options->jitter);
  TWS_REQUIRE(options->neighbours >= 0, "neighbours is %" PRId64, options->neighbours);
  TWS_REQUIRE(!options->neighbours || request->type == TWS_F64,
              "nearest-neighbour work is for f64 only");
  TWS_REQUIRE(!options->neighbours || options->jitter == 0,
              "nearest-neighbour work needs no jitter, and takes none");
  TWS_TRY(tws_sets_check(request->sets, request->count, options->sets_before, request->type));
  if (request->count == 0 || !request->data) return TWS_OK;
  TWS_REQUIRE(request->data->values, "the data's values are NULL");
  for (int64_t i = 0; i < data; i++)
    TWS_REQUIRE(fabs(request->data->values[i]) <= reach,
                "data value %" PRId64 " is %g; it must be finite, and within %g", i + 1,
                request->data->values[i], reach);
  return TWS_OK;
}

tws_status tws_refuse_equal_points(const tws_field_request *request, const tws_sites *sites,
                                   int32_t group, bool nugget_helps) {
  int64_t *matches, set = 0, point = 0;
  while (nugget_helps && set < request->count && request->sets[set].nugget > 0)
    set++;
  if (set == request->count) return TWS_OK;
  TWS_TRY(tws_sites_match(request->call, sites, sites, &matches));
  while (point < sites->count && matches[point] < 0)
    point++;
  if (point == sites->count) return TWS_OK;
  const tws_points *given = group == TWS_DATA ? &request->data->points : request->points;
  return TWS_FAIL(TWS_ERROR_NOT_POSITIVE_DEFINITE,
                  "parameter set %" PRId64 ": %s %" PRId64 " and %" PRId64
                  " are both at (%.15g, %.15g), so the covariance is singular; %s",
                  request->options->sets_before + set + 1,
                  group == TWS_DATA ? "data points" : "points", matches[point] + 1, point + 1,
                  given->x ? given->x[point] : sites->x[point],
                  given->x ? given->y[point] : sites->y[point],
                  nugget_helps ? "add a nugget, or drop one" : "drop one");
}

static tws_status plan_memory(tws_field_plan *plan, int64_t points, int64_t data, int64_t draws) {
  const tws_backend *backend = plan->request->call->backend;
  const tws_device_info *device = &backend->info;
  const double size = (double)tws_type_size(plan->covariance.type), n = (double)points,
               m = (double)data;
  const double square = draws >= 0 ? n * n : 0, rows = (double)tws_imax(draws, 0),
               each = size * (square + m * m + n * m + n * (rows + 2) + m);
  const double largest = size * fmax(fmax(square, m * m), n * fmax(m, rows));
  const bool fft_may_serve =
      draws >= 0 && tws_points_kind(plan->request->points) != TWS_POINTS_LONLAT;
  if (each > (double)device->memory || largest > (double)device->largest_buffer)
    return TWS_FAIL(TWS_ERROR_MEMORY,
                    "%" PRId64 " points need %.4g GB of memory, %.4g GB of it in one buffer; %s "
                    "has %.4g GB, and allows %.4g GB in a buffer. " TWS_NEIGHBOURS_ADVICE "%s",
                    points + data, each / 1e9, largest / 1e9, device->backend,
                    (double)device->memory / 1e9, (double)device->largest_buffer / 1e9,
                    fft_may_serve ? ", as it does on a grid with `method` fft" : "");
  // A GPU's launches are the same in number for one matrix or many, so it takes all that fit in
  // half of its memory.
  const double budget =
      backend->group_side ? (double)device->memory / 2 : (double)CPU_BATCH * device->units;
  const double fitting =
      fmin(budget / (each + 5000), (double)device->largest_buffer / (largest + 5000));
  plan->batch_size =
      tws_imax(tws_imin((int64_t)fmin(fitting, MAX_SETS_IN_BATCH), plan->request->count), 1);
  return TWS_OK;
}

static tws_status load_data(tws_field_plan *plan, int64_t points, int64_t data) {
  const tws_field_request *request = plan->request;
  tws_call *call = request->call;
  const tws_sites *sites = plan->covariance.sites;
  for (int64_t i = 0; i < data; i++)
    plan->host_row[i] = request->data->values[i] - request->options->mean;
  TWS_TRY(tws_refuse_equal_points(request, &sites[TWS_DATA], TWS_DATA, true));
  TWS_TRY(tws_new_view(call, request->type, 1, 1, data, &plan->residuals));
  TWS_TRY(tws_view_write(call, plan->residuals, plan->host_row));
  TWS_TRY(tws_new_view(call, request->type, plan->batch_size, data, data, &plan->data_factor));
  TWS_TRY(tws_new_view(call, request->type, plan->batch_size, 1, data, &plan->whitened));
  if (points == 0) return TWS_OK;
  TWS_TRY(tws_sites_match(call, &sites[TWS_POINTS], &sites[TWS_DATA], &plan->pinned));
  TWS_TRY(tws_new_view(call, request->type, plan->batch_size, points, data, &plan->weights));
  return tws_new_view(call, request->type, plan->batch_size, 1, points, &plan->centre);
}

tws_status tws_plan_fields(const tws_field_request *request, int64_t draws, tws_field_plan *plan) {
  tws_call *call = request->call;
  const tws_points *data_points = request->data ? &request->data->points : NULL;
  int64_t points = 0, data = 0;
  *plan = (tws_field_plan){request, request->options->exact != 0, .covariance.type = request->type};
  if (request->points) TWS_TRY(tws_points_count(request->points, "points", &points));
  if (data_points) TWS_TRY(tws_points_count(data_points, "data points", &data));
  TWS_TRY(plan_memory(plan, points, data, draws));
  if (request->count == 0) return TWS_OK;
  TWS_TRY(tws_covariance_points(call, request->points ? request->points : data_points, data_points,
                                &plan->covariance));
  TWS_TRY(tws_covariance_reserve(call, &plan->covariance, plan->batch_size));
  TWS_TRY(tws_call_buffer(call, 4 * (double)plan->batch_size, &plan->failures));
  TWS_TEMPORARY(call, plan->pivots, plan->batch_size);
  TWS_TEMPORARY(call, plan->host_row, tws_imax(plan->batch_size * tws_imax(points, 2), data));
  TWS_TRY(tws_new_view(call, request->type, plan->batch_size, 1, tws_imax(points, 2), &plan->row));
  return request->data ? load_data(plan, points, data) : TWS_OK;
}

static tws_status refuse_pivot(const tws_field_plan *plan, int64_t set, int32_t group,
                               uint32_t pivot) {
  const tws_field_options *options = plan->request->options;
  const double jitter = fmax(plan->request->type == TWS_F64 ? 1e-8 : 1e-3, 100 * options->jitter);
  char advice[160] = "add a nugget, or use a smaller shape or range";
  if (group != TWS_DATA)
    snprintf(advice, sizeof advice,
             plan->request->data
                 ? "the points are too close for so smooth a field. For the draws pass `jitter` "
                   "%g; the kriged map alone needs none"
                 : "add a nugget, use a smaller shape or range, or pass `jitter` %g",
             jitter);
  return TWS_FAIL(TWS_ERROR_NOT_POSITIVE_DEFINITE,
                  "parameter set %" PRId64
                  ": the covariance of the %s is not positive definite in %s, at pivot %u; %s",
                  options->sets_before + set + 1, group == TWS_DATA ? "data" : "points",
                  tws_type_name(plan->request->type), pivot, advice);
}

tws_status tws_plan_factor(tws_field_plan *plan, tws_view a, int64_t first, int32_t group) {
  TWS_TRY(tws_dense_cholesky(plan->request->call, plan->exact, a, plan->failures, plan->pivots));
  for (int64_t i = 0; i < a.batch; i++)
    if (plan->pivots[i]) return refuse_pivot(plan, first + i, group, plan->pivots[i]);
  return TWS_OK;
}

static tws_status condition(tws_field_plan *plan, int64_t first, int64_t count) {
  tws_call *call = plan->request->call;
  const tws_view l = tws_matrices(plan->data_factor, 0, count),
                 w = tws_matrices(plan->whitened, 0, count);
  TWS_TRY(tws_covariance_fill(call, &plan->covariance, TWS_DATA, TWS_DATA,
                              TWS_LOWER_ONLY | TWS_WITH_NUGGET, l));
  TWS_TRY(tws_plan_factor(plan, l, first, TWS_DATA));
  TWS_TRY(tws_copy(call->backend, w, tws_repeated_matrix(plan->residuals, count)));
  TWS_TRY(tws_dense_solve(call, plan->exact, w, l, TWS_FORWARD));
  if (!plan->request->points) return TWS_OK;
  const tws_view weights = tws_matrices(plan->weights, 0, count),
                 centre = tws_matrices(plan->centre, 0, count);
  TWS_TRY(tws_covariance_fill(call, &plan->covariance, TWS_POINTS, TWS_DATA, 0, weights));
  TWS_TRY(tws_dense_solve(call, plan->exact, weights, l, TWS_FORWARD_FACTOR));
  TWS_TRY(tws_dense_multiply(call, plan->exact, centre, w, weights, (tws_product){0}));
  return tws_map_with(call->backend, centre, TWS_MAP_SUM, centre, plan->request->options->mean);
}

tws_status tws_plan_load(tws_field_plan *plan, int64_t first, int64_t *count) {
  const tws_field_request *request = plan->request;
  *count = tws_imin(plan->batch_size, request->count - first);
  tws_enter_sets(request, first, *count);
  TWS_TRY(tws_covariance_sets(request->call, &plan->covariance, request->sets + first, *count));
  return request->data ? condition(plan, first, *count) : TWS_OK;
}
