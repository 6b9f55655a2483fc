// The public calls of field.h. Sets are taken a few at a time, so memory follows those in flight.
//
// With data y, and L L' their covariance: w = L^-1 (y - mean) and W = cov(points, data) L'^-1.
// The conditional mean is mean + W w, and the conditional covariance is cov(points) - W W'.
#include <stdio.h>

#include "covariance.h"
#include "host/sampling/family.h"
#include "kernels/math/log_gamma.h"

enum { POINTS, DATA };
// Bytes in a batch for each of a CPU's threads: what its cache holds.
enum { CPU_BATCH = 4 << 20, MOST_SETS_IN_BATCH = 1 << 16 };

typedef struct {
  // The request.
  const tws_points *points;
  const tws_matern *sets;
  int64_t count;
  const tws_field_options *options;
  const tws_observations *data;
  tws_streams *streams;
  tws_array *fields, *mean, *variance;
  double *loglik;

  tws_call *call;
  bool exact;
  tws_covariance covariance;
  int64_t flight;
  int64_t *pinned; // for each point, the datum at the same place, or -1
  tws_view residuals, data_factor, whitened, weights, centre, factor, product, row;
  tws_address failures;
  uint32_t *pivots;
  double *host_row;
} job;

// Equal points make a matrix singular, though rounding may hide that.
static tws_status refuse_equal_points(job *work, int32_t group, bool nugget_helps) {
  const tws_sites *sites = &work->covariance.sites[group];
  int64_t *matches;
  TWS_TRY(tws_sites_match(work->call, sites, sites, &matches));
  int64_t set = 0, point = 0;
  while (nugget_helps && set < work->count && work->sets[set].nugget > 0)
    set++;
  while (point < sites->count && matches[point] < 0)
    point++;
  if (set == work->count || point == sites->count) return TWS_OK;
  return TWS_FAIL(TWS_ERROR_NOT_POSITIVE_DEFINITE,
                  "parameter set %" PRId64 ": %s %" PRId64 " and %" PRId64
                  " are both at (%.15g, %.15g), so the covariance is singular; %s",
                  work->options->sets_before + set + 1, group == DATA ? "data points" : "points",
                  matches[point] + 1, point + 1, sites->x[point], sites->y[point],
                  nugget_helps ? "add a nugget, or drop one" : "drop one");
}

static tws_status plan_memory(job *work, int64_t points, int64_t data, int64_t draws) {
  const tws_device_info *device = &work->call->backend->info;
  const double size = (double)tws_type_size(work->covariance.type), n = (double)points,
               m = (double)data;
  const double square = work->fields ? n * n : 0,
               each = size * (square + m * m + n * m + n * (double)(draws + 2) + m);
  const double largest = size * fmax(fmax(square, m * m), n * fmax(m, (double)draws));
  if (each > (double)device->memory || largest > (double)device->largest_buffer)
    return TWS_FAIL(TWS_ERROR_MEMORY,
                    "%" PRId64 " points need %.4g GB of memory, %.4g GB of it in one buffer; %s "
                    "has %.4g GB, and allows %.4g GB in a buffer",
                    points + data, each / 1e9, largest / 1e9, device->backend,
                    (double)device->memory / 1e9, (double)device->largest_buffer / 1e9);
  // A GPU's launches are the same in number for one matrix or many, so it takes all that fit in
  // half of its memory.
  const double budget = work->call->backend->group_side ? (double)device->memory / 2
                                                        : (double)CPU_BATCH * device->units;
  const double fitting =
      fmin(budget / (each + 5000), (double)device->largest_buffer / (largest + 5000));
  work->flight = tws_most(tws_least((int64_t)fmin(fitting, MOST_SETS_IN_BATCH), work->count), 1);
  return TWS_OK;
}

static tws_status load_data(job *work, int64_t points, int64_t data) {
  tws_call *call = work->call;
  const tws_type type = work->covariance.type;
  const double reach = type == TWS_F64 ? 1e100 : 1e15;
  TWS_REQUIRE(work->data->values, "the data's values are NULL");
  for (int64_t i = 0; i < data; i++) {
    TWS_REQUIRE(fabs(work->data->values[i]) <= reach,
                "data value %" PRId64 " is %g; it must be finite, and within %g", i + 1,
                work->data->values[i], reach);
    work->host_row[i] = work->data->values[i] - work->options->mean;
  }
  TWS_TRY(refuse_equal_points(work, DATA, true));
  TWS_TRY(tws_new_view(call, type, 1, 1, data, &work->residuals));
  TWS_TRY(tws_view_write(call, work->residuals, work->host_row));
  TWS_TRY(tws_new_view(call, type, work->flight, data, data, &work->data_factor));
  TWS_TRY(tws_new_view(call, type, work->flight, 1, data, &work->whitened));
  if (points == 0) return TWS_OK;
  TWS_TRY(tws_sites_match(call, &work->covariance.sites[POINTS], &work->covariance.sites[DATA],
                          &work->pinned));
  TWS_TRY(tws_new_view(call, type, work->flight, points, data, &work->weights));
  return tws_new_view(call, type, work->flight, 1, points, &work->centre);
}

static tws_status prepare(job *work, int64_t points, int64_t draws) {
  tws_call *call = work->call;
  const tws_type type = work->covariance.type;
  int64_t data = 0;
  if (work->data) TWS_TRY(tws_points_count(&work->data->points, "data points", &data));
  TWS_REQUIRE(fabs(work->options->mean) <= (type == TWS_F64 ? 1e100 : 1e15), "mean is %g",
              work->options->mean);
  TWS_REQUIRE(work->options->jitter >= 0 && work->options->jitter <= 1,
              "jitter is %g; it must be from 0 to 1", work->options->jitter);
  TWS_TRY(tws_sets_check(work->sets, work->count, work->options->sets_before, type));
  TWS_TRY(plan_memory(work, points, data, draws));
  if (work->count == 0) return TWS_OK;
  const tws_points *data_points = work->data ? &work->data->points : NULL;
  TWS_TRY(tws_covariance_points(call, work->points ? work->points : data_points, data_points,
                                &work->covariance));
  TWS_TRY(tws_covariance_reserve(call, &work->covariance, work->flight));
  TWS_TRY(tws_call_buffer(call, 4 * (double)work->flight, &work->failures));
  TWS_TEMPORARY(call, work->pivots, work->flight);
  TWS_TEMPORARY(call, work->host_row, tws_most(work->flight * tws_most(points, 2), data));
  TWS_TRY(tws_new_view(call, type, work->flight, 1, tws_most(points, 2), &work->row));
  if (work->data) TWS_TRY(load_data(work, points, data));
  if (!work->fields) return TWS_OK;
  if (work->options->jitter == 0) TWS_TRY(refuse_equal_points(work, POINTS, !work->data));
  TWS_TRY(tws_new_view(call, type, work->flight, points, points, &work->factor));
  TWS_TRY(tws_new_view(call, type, work->flight, draws, points, &work->product));
  // Nothing writes above the diagonal after this.
  return tws_set_all(call->backend, work->factor, TWS_ABOVE_DIAGONAL, 0);
}

static tws_status factorise(job *work, tws_view a, int64_t first, const char *whose) {
  TWS_TRY(tws_dense_cholesky(work->call, work->exact, a, work->failures, work->pivots));
  for (int64_t i = 0; i < a.batch; i++)
    if (work->pivots[i])
      return TWS_FAIL(
          TWS_ERROR_NOT_POSITIVE_DEFINITE,
          "parameter set %" PRId64
          ": the covariance of the %s is not positive definite in %s, at pivot %u; %s",
          work->options->sets_before + first + i + 1, whose, tws_type_name(a.type), work->pivots[i],
          a.at.memory == work->factor.at.memory && work->data
              ? "the points are too close for so smooth a field, unless it gets a jitter"
          : a.at.memory == work->factor.at.memory
              ? "add a nugget or a jitter, or use a smaller shape or range"
              : "add a nugget, or use a smaller shape or range");
  return TWS_OK;
}

static tws_status condition(job *work, int64_t first, int64_t count) {
  tws_call *call = work->call;
  const tws_view l = tws_matrices(work->data_factor, 0, count),
                 w = tws_matrices(work->whitened, 0, count);
  TWS_TRY(tws_covariance_fill(call, &work->covariance, DATA, DATA, TWS_LOWER_ONLY | TWS_WITH_NUGGET,
                              l));
  TWS_TRY(factorise(work, l, first, "data"));
  TWS_TRY(tws_copy(call->backend, w, tws_repeated_matrix(work->residuals, count)));
  TWS_TRY(tws_dense_solve(call, work->exact, w, l, TWS_FORWARD));
  if (!work->points) return TWS_OK;
  const tws_view weights = tws_matrices(work->weights, 0, count),
                 centre = tws_matrices(work->centre, 0, count);
  TWS_TRY(tws_covariance_fill(call, &work->covariance, POINTS, DATA, 0, weights));
  TWS_TRY(tws_dense_solve(call, work->exact, weights, l, TWS_FORWARD_FACTOR));
  TWS_TRY(tws_dense_multiply(call, work->exact, centre, w, weights, (tws_product){0}));
  return tws_map_with(call->backend, centre, TWS_MAP_SUM, centre, work->options->mean);
}

static tws_status sum_loglik(job *work, int64_t first, int64_t count) {
  const tws_view sums = tws_matrices(work->row, 0, count),
                 w = tws_matrices(work->whitened, 0, count);
  TWS_TRY(tws_row_sums(work->call->backend, tws_block(sums, 0, 0, 1, 1),
                       tws_diagonal(tws_matrices(work->data_factor, 0, count)), true));
  TWS_TRY(tws_row_sums(work->call->backend, tws_block(sums, 0, 1, 1, 1), w, false));
  TWS_TRY(tws_view_read(work->call, sums, work->host_row));
  for (int64_t i = 0; i < count; i++) {
    work->loglik[first + i] = -fma((double)w.columns, TWS_LOG_SQRT_2PI,
                                   fma(work->host_row[2 * i + 1], 0.5, work->host_row[2 * i]));
    TWS_REQUIRE(isfinite(work->loglik[first + i]),
                "parameter set %" PRId64 ": the log-likelihood overflows %s",
                work->options->sets_before + first + i + 1, tws_type_name(w.type));
  }
  return TWS_OK;
}

// The first `count` rows of work->row, of a value a point.
static tws_view point_rows(const job *work, int64_t count) {
  return tws_dense_view(work->row.at, work->row.type, count, 1,
                        work->covariance.sites[POINTS].count);
}

static bool is_pinned(const job *work, int64_t set, int64_t point) {
  return work->pinned[point] >= 0 && work->sets[set].nugget == 0;
}

static tws_status krige(job *work, int64_t first, int64_t count, tws_view mean, tws_view variance) {
  const tws_view explained = point_rows(work, count);
  TWS_TRY(tws_copy(work->call->backend, mean, tws_matrices(work->centre, 0, count)));
  TWS_TRY(tws_row_sums(work->call->backend, tws_transposed(explained),
                       tws_matrices(work->weights, 0, count), false));
  TWS_TRY(tws_view_read(work->call, explained, work->host_row));
  for (int64_t i = 0; i < count * mean.columns; i++) {
    const int64_t set = first + i / mean.columns;
    work->host_row[i] = is_pinned(work, set, i % mean.columns)
                            ? 0
                            : fmax(work->sets[set].variance - work->host_row[i], 0);
  }
  TWS_TRY(tws_view_write(work->call, explained, work->host_row));
  return tws_copy(work->call->backend, variance, explained);
}

// A point on a datum without noise has no variance left. It gets some, so that the matrix can be
// factored, and then a normal of zero.
static tws_status pin_points(job *work, int64_t first, tws_view factor, tws_view z) {
  const tws_view row = point_rows(work, z.batch), diagonal = tws_diagonal(factor);
  const int64_t values = z.batch * z.columns;
  for (int64_t i = 0; i < values; i++)
    work->host_row[i] = is_pinned(work, first + i / z.columns, i % z.columns)
                            ? work->sets[first + i / z.columns].variance
                            : 0;
  TWS_TRY(tws_view_write(work->call, row, work->host_row));
  TWS_TRY(tws_map_views(work->call->backend, diagonal, TWS_WHOLE, TWS_MAP_SUM, diagonal, row));
  for (int64_t i = 0; i < values; i++)
    work->host_row[i] = work->host_row[i] == 0;
  TWS_TRY(tws_view_write(work->call, row, work->host_row));
  return tws_map_views(work->call->backend, z, TWS_WHOLE, TWS_MAP_PRODUCT, z,
                       tws_repeated_row(row, z.rows));
}

static tws_status add_jitter(job *work, int64_t first, tws_view factor) {
  const tws_view row = point_rows(work, factor.batch), diagonal = tws_diagonal(factor);
  for (int64_t i = 0; i < factor.batch * factor.rows; i++)
    work->host_row[i] = work->options->jitter * work->sets[first + i / factor.rows].variance;
  TWS_TRY(tws_view_write(work->call, row, work->host_row));
  return tws_map_views(work->call->backend, diagonal, TWS_WHOLE, TWS_MAP_SUM, diagonal, row);
}

static tws_status transform(job *work, int64_t first, tws_view z) {
  tws_call *call = work->call;
  const tws_view l = tws_matrices(work->factor, 0, z.batch),
                 product = tws_matrices(work->product, 0, z.batch);
  TWS_TRY(tws_covariance_fill(call, &work->covariance, POINTS, POINTS,
                              TWS_LOWER_ONLY | (work->data ? 0 : TWS_WITH_NUGGET), l));
  if (work->data) {
    const tws_view weights = tws_matrices(work->weights, 0, z.batch);
    TWS_TRY(tws_dense_multiply(call, work->exact, l, weights, weights,
                               (tws_product){.subtract = true, .lower = true}));
    TWS_TRY(pin_points(work, first, l, z));
  }
  if (work->options->jitter > 0) TWS_TRY(add_jitter(work, first, l));
  TWS_TRY(factorise(work, l, first, "points"));
  TWS_TRY(tws_dense_times_factor(call, work->exact, product, z, l));
  if (!work->data) return tws_map_with(call->backend, z, TWS_MAP_SUM, product, work->options->mean);
  return tws_map_views(call->backend, z, TWS_WHOLE, TWS_MAP_SUM, product,
                       tws_repeated_row(tws_matrices(work->centre, 0, z.batch), z.rows));
}

static tws_status draw_normals(job *work, tws_view z) {
  work->call->progress_to = 0;
  if (!work->options->shared_normals || z.batch == 0)
    return tws_sample_normals(work->call, work->streams, z);
  TWS_TRY(tws_sample_normals(work->call, work->streams, tws_matrices(z, 0, 1)));
  return tws_copy(work->call->backend, tws_matrices(z, 1, z.batch - 1),
                  tws_repeated_matrix(z, z.batch - 1));
}

static tws_status run(job *work) {
  tws_call *call = work->call;
  int64_t points = 0;
  tws_view z = {0}, mean = {0}, variance = {0};
  if (!work->loglik) TWS_TRY(tws_points_count(work->points, "points", &points));
  tws_shape shape = tws_batch(work->covariance.type, work->count,
                              work->fields ? work->fields->shape.rows : 1, points);
  if (work->fields)
    TWS_TRY(tws_real_view(call, work->fields, "the output", shape,
                          work->streams ? TWS_WRITE : TWS_READ_WRITE, &z));
  if (work->mean) TWS_TRY(tws_real_view(call, work->mean, "mean", shape, TWS_WRITE, &mean));
  if (work->mean)
    TWS_TRY(tws_real_view(call, work->variance, "variance", shape, TWS_WRITE, &variance));
  TWS_TRY(prepare(work, points, z.rows));
  if (work->streams) TWS_TRY(draw_normals(work, z));
  for (int64_t first = 0; first < work->count; first += work->flight) {
    const int64_t count = tws_least(work->flight, work->count - first);
    call->progress_from = (double)first / (double)work->count;
    call->progress_to = (double)(first + count) / (double)work->count;
    TWS_TRY(tws_covariance_sets(call, &work->covariance, work->sets + first, count));
    if (work->data) TWS_TRY(condition(work, first, count));
    if (work->loglik) TWS_TRY(sum_loglik(work, first, count));
    if (work->mean)
      TWS_TRY(krige(work, first, count, tws_matrices(mean, first, count),
                    tws_matrices(variance, first, count)));
    if (work->fields) TWS_TRY(transform(work, first, tws_matrices(z, first, count)));
    TWS_TRY(tws_call_report(call, 1));
  }
  return TWS_OK;
}

// `out` tells the context, the type and the number of sets, unless the job has them already.
static tws_status serve(job work, const tws_array *out, tws_context *context) {
  TWS_OPTIONS(tws_field_options, work.options);
  if (out) work.count = out->shape.batch;
  TWS_REQUIRE(out || (uint64_t)work.options->type <= TWS_F32,
              "options.type must be TWS_F64 or TWS_F32");
  if (!work.data) work.data = work.options->given;
  TWS_REQUIRE(work.data || !work.mean, "kriging needs data in options.given");
  work.covariance.type = out ? out->shape.type : (tws_type)work.options->type;
  work.exact = work.options->exact != 0;
  tws_call call;
  tws_call_begin(&call, out ? out->context : context);
  work.call = &call;
  return tws_call_end(&call, run(&work));
}

tws_status tws_field_sample(tws_streams *streams, const tws_points *points, const tws_matern *sets,
                            const tws_field_options *options, tws_array *out) {
  TWS_GIVEN(streams);
  TWS_GIVEN(out);
  return serve(
      (job){.streams = streams, .points = points, .sets = sets, .options = options, .fields = out},
      out, NULL);
}

tws_status tws_field_transform(const tws_points *points, const tws_matern *sets,
                               const tws_field_options *options, tws_array *values) {
  TWS_GIVEN(values);
  return serve((job){.points = points, .sets = sets, .options = options, .fields = values}, values,
               NULL);
}

tws_status tws_field_krige(const tws_points *points, const tws_matern *sets,
                           const tws_field_options *options, tws_array *mean, tws_array *variance) {
  TWS_GIVEN(mean);
  return serve(
      (job){.points = points, .sets = sets, .options = options, .mean = mean, .variance = variance},
      mean, NULL);
}

tws_status tws_field_loglik(tws_context *context, const tws_observations *data,
                            const tws_matern *sets, int64_t count, const tws_field_options *options,
                            double *loglik) {
  TWS_GIVEN(context);
  TWS_GIVEN(data);
  TWS_GIVEN(loglik);
  TWS_REQUIRE(count >= 0, "count is %" PRId64, count);
  return serve(
      (job){.data = data, .sets = sets, .count = count, .options = options, .loglik = loglik}, NULL,
      context);
}
