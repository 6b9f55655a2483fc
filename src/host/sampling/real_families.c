// Shapes and packings of the real-valued distributions. Their kernels say what the entries mean.
#include "family.h"
#include "small_factor.h"

// Above this order, tws_cholesky_sample is the better tool.
enum { MAX_ORDER = 2048 };
// A bundle of longer Dirichlet vectors would not stay in the cache.
enum { LONGEST_IN_BUNDLES = 256 };

tws_status tws_uniform_check(const tws_fill *fill, double min, double max) {
  TWS_REQUIRE(min <= max, "uniform: %s is %g, above %s, %g", fill->names[0], min, fill->names[1],
              max);
  return TWS_OK;
}

static double reach(const tws_fill *fill) {
  return fill->type == TWS_F64 ? 1e300 : 1e30;
}

tws_status tws_invgauss_check(const tws_fill *fill, double mean, double shape) {
  TWS_REQUIRE(mean / shape <= reach(fill),
              "invgauss: %s is %g and %s %g; their ratio must be at most %g", fill->names[0], mean,
              fill->names[1], shape, reach(fill));
  return TWS_OK;
}

tws_status tws_dirichlet_shape(const tws_given *given, tws_fill *fill) {
  fill->columns = given[0].count;
  fill->entries = 2 * fill->columns + 1;
  fill->scratch_per_lane = 2 * fill->columns;
  if (fill->columns <= LONGEST_IN_BUNDLES) fill->batch = TWS_BUNDLED_STREAMS;
  fill->needs_table = true;
  return TWS_OK;
}

tws_status tws_dirichlet_pack(tws_call *call, const tws_given *given, const tws_fill *fill,
                              double *entries) {
  const double *alpha = given[0].values;
  double largest = 0;
  for (int64_t i = 0; i < fill->columns; i++)
    largest = fmax(largest, alpha[i]);
  TWS_REQUIRE(largest > 0, "dirichlet: %s is all zero", fill->names[0]);
  const double scale = fmin(largest, 1);
  for (int64_t i = 0; i < fill->columns; i++) {
    const bool small = alpha[i] > 0 && alpha[i] < 1;
    entries[2 * i] = small ? alpha[i] + 1 : alpha[i];
    entries[2 * i + 1] = small ? fmin(scale / alpha[i], reach(fill)) : 0;
  }
  entries[2 * fill->columns] = fmin(1 / scale, reach(fill));
  return TWS_OK;
}

static tws_status order_of(const tws_fill *fill, const tws_given *matrix, int64_t *order) {
  *order = (int64_t)sqrt((double)matrix->count);
  TWS_REQUIRE(*order * *order == matrix->count,
              "%s: the matrix has %" PRId64 " values, so it is not square", fill->family->info.name,
              matrix->count);
  TWS_REQUIRE(*order <= MAX_ORDER, "%s: the matrix is of order %" PRId64 "; the limit is %d",
              fill->family->info.name, *order, MAX_ORDER);
  return TWS_OK;
}

tws_status tws_mvnormal_shape(const tws_given *given, tws_fill *fill) {
  TWS_TRY(order_of(fill, &given[0], &fill->columns));
  TWS_REQUIRE(given[1].count == 1 || given[1].count == fill->columns,
              "mvnormal: %s has %" PRId64 " values, and %s is of order %" PRId64, fill->names[1],
              given[1].count, fill->names[0], fill->columns);
  fill->entries = given[0].count + fill->columns;
  fill->scratch_per_lane = fill->columns;
  fill->cost += 0.1 * (double)fill->columns;
  fill->needs_table = true;
  return TWS_OK;
}

tws_status tws_mvnormal_pack(tws_call *call, const tws_given *given, const tws_fill *fill,
                             double *entries) {
  const int64_t d = fill->columns;
  for (int64_t i = 0; i < d; i++)
    entries[d * d + i] = given[1].values[i % given[1].count];
  const tws_status status =
      tws_small_cholesky(call, "mvnormal", fill->names[0], given[0].values, d, entries);
  if (status != TWS_ERROR_NOT_POSITIVE_DEFINITE) return status;
  return tws_semidefinite_cholesky(given[0].values, d, entries) ? TWS_OK : status;
}

tws_status tws_wishart_shape(const tws_given *given, tws_fill *fill) {
  TWS_TRY(order_of(fill, &given[1], &fill->columns));
  fill->rows = fill->arguments.sizes[0] = fill->columns;
  fill->entries = given[1].count + 1;
  fill->scratch_per_lane = 2 * given[1].count;
  fill->cost += 0.2 * (double)fill->columns;
  fill->needs_table = true;
  return TWS_OK;
}

tws_status tws_invwishart_shape(const tws_given *given, tws_fill *fill) {
  fill->arguments.sizes[1] = 1;
  return tws_wishart_shape(given, fill);
}

tws_status tws_wishart_pack(tws_call *call, const tws_given *given, const tws_fill *fill,
                            double *entries) {
  const int64_t d = fill->columns;
  const double df = given[0].values[0];
  TWS_REQUIRE(df > (double)(d - 1),
              "%s: %s is %g; it must exceed %" PRId64 " for a matrix of order %" PRId64,
              fill->family->info.name, fill->names[0], df, d - 1, d);
  entries[d * d] = df - (double)(d - 1);
  return tws_small_cholesky(call, fill->family->info.name, fill->names[1], given[1].values, d,
                            entries);
}
