#include "whitening.h"

#include "kernels/math/log.h"

enum { MAX_SETS_IN_BATCH = 64, CPU_BATCH = 8 << 20 };

static tws_status open_dense(const tws_points *points, tws_whitening *whitening) {
  tws_call *call = whitening->call;
  const tws_device_info *device = &call->backend->info;
  const double each = 8 * (double)whitening->points * (double)whitening->points,
               limit = fmin((double)device->memory, (double)device->largest_buffer);
  if (each > limit)
    return TWS_FAIL(TWS_ERROR_MEMORY,
                    "%" PRId64 " points need %.4g GB of memory in one buffer, and %s allows %.4g "
                    "GB. " TWS_NEIGHBOURS_ADVICE,
                    whitening->points, each / 1e9, device->backend, limit / 1e9);
  whitening->batch_size = (int64_t)fmax(
      fmin((call->backend->group_side ? limit / 2 : CPU_BATCH) / each, MAX_SETS_IN_BATCH), 1);
  whitening->dense.type = TWS_F64;
  TWS_TRY(tws_covariance_points(call, points, NULL, &whitening->dense));
  TWS_TRY(tws_covariance_reserve(call, &whitening->dense, whitening->batch_size));
  TWS_TRY(tws_new_view(call, TWS_F64, whitening->batch_size, whitening->points, whitening->points,
                       &whitening->factors));
  TWS_TRY(tws_new_view(call, TWS_F64, whitening->batch_size, 1, whitening->points,
                       &whitening->diagonals));
  TWS_TEMPORARY(call, whitening->pivots, whitening->batch_size);
  return tws_call_buffer(call, 4 * (double)whitening->batch_size, &whitening->failures);
}

tws_status tws_whitening_open(tws_call *call, const tws_points *points, const double *rows,
                              int64_t row_count, int64_t neighbours, bool exact,
                              tws_whitening *whitening) {
  *whitening =
      (tws_whitening){call,           rows,          row_count,      .neighbours = neighbours,
                      .exact = exact, .stale = true, .batch_size = 1};
  TWS_TRY(tws_points_count(points, "data points", &whitening->points));
  whitening->terms = whitening->points;
  TWS_TRY(neighbours ? tws_vecchia_open(call, NULL, points, neighbours, &whitening->vecchia)
                     : open_dense(points, whitening));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, row_count, whitening->points, &whitening->values));
  TWS_TRY(tws_new_view(call, TWS_F64, whitening->batch_size, row_count, whitening->points,
                       &whitening->whitened));
  TWS_TEMPORARY(call, whitening->on_host, whitening->batch_size * row_count * whitening->points);
  TWS_TEMPORARY(call, whitening->deviations, whitening->batch_size * whitening->points);
  return TWS_OK;
}

tws_status tws_whitening_search(tws_whitening *whitening, const tws_matern *set,
                                double vertical_ratio, int64_t stride) {
  if (!whitening->neighbours) return TWS_OK;
  TWS_TRY(tws_vecchia_search(&whitening->vecchia, set, vertical_ratio, TWS_AMONG_EARLIER, stride));
  whitening->terms = whitening->vecchia.count;
  whitening->stale = true;
  return TWS_OK;
}

static tws_status upload_rows(tws_whitening *whitening) {
  whitening->stale = false;
  if (!whitening->neighbours)
    return tws_view_write(whitening->call, whitening->values, whitening->rows);
  for (int64_t row = 0; row < whitening->row_count; row++)
    for (int64_t i = 0; i < whitening->points; i++)
      whitening->on_host[row * whitening->points + i] =
          whitening->rows[row * whitening->points + whitening->vecchia.indices[i]];
  return tws_view_write(whitening->call, whitening->values, whitening->on_host);
}

static tws_status whiten_dense(tws_whitening *whitening, const tws_matern *sets, int64_t count) {
  tws_call *call = whitening->call;
  const tws_view l = tws_matrices(whitening->factors, 0, count),
                 w = tws_matrices(whitening->whitened, 0, count),
                 diagonals = tws_matrices(whitening->diagonals, 0, count);
  TWS_TRY(tws_covariance_sets(call, &whitening->dense, sets, count));
  TWS_TRY(tws_covariance_fill(call, &whitening->dense, 0, 0, TWS_LOWER_ONLY | TWS_WITH_NUGGET, l));
  TWS_TRY(tws_dense_cholesky(call, whitening->exact, l, whitening->failures, whitening->pivots));
  TWS_TRY(tws_copy(call->backend, w, tws_repeated_matrix(whitening->values, count)));
  TWS_TRY(tws_dense_solve(call, whitening->exact, w, l, TWS_FORWARD));
  TWS_TRY(tws_copy(call->backend, diagonals, tws_diagonal(l)));
  TWS_TRY(tws_view_read(call, diagonals, whitening->deviations));
  for (int64_t i = 0; i < count; i++)
    if (whitening->pivots[i]) whitening->deviations[i * whitening->points] = 0;
  return TWS_OK;
}

// One logarithm serves for the whole product, whose exponent is kept apart.
static double log_determinant_of(const double *deviations, int64_t count) {
  double fraction = 1, exponents = 0;
  for (int64_t i = 0; i < count; i++) {
    if (!(deviations[i] > 0)) return (double)NAN;
    int exponent;
    fraction = frexp(fraction * deviations[i], &exponent);
    exponents += exponent;
  }
  return 2 * (tws_log(fraction) + exponents * TWS_LOG_2);
}

// Short sums, and then the sum of those, lose fewer digits than one long sum.
static double product_of(const double *a, const double *b, int64_t count) {
  double total = 0;
  for (int64_t first = 0; first < count; first += 128) {
    double sum = 0;
    for (int64_t i = first; i < tws_imin(first + 128, count); i++)
      sum += a[i] * b[i];
    total += sum;
  }
  return total;
}

tws_status tws_whiten(tws_whitening *whitening, const tws_matern *sets, int64_t count,
                      double vertical_ratio, double *log_determinants, double *products) {
  const int64_t rows = whitening->row_count, terms = whitening->terms;
  if (whitening->stale) TWS_TRY(upload_rows(whitening));
  whitening->dense.vertical_ratio = vertical_ratio;
  for (int64_t first = 0; first < count; first += whitening->batch_size) {
    const int64_t batch = tws_imin(whitening->batch_size, count - first);
    const tws_view whitened = tws_dense_view(whitening->whitened.at, TWS_F64, batch, rows, terms);
    if (whitening->neighbours) {
      TWS_TRY(tws_vecchia_weigh(&whitening->vecchia, sets + first, vertical_ratio, true,
                                whitening->deviations));
      TWS_TRY(tws_vecchia_whiten(&whitening->vecchia, whitening->values, whitened));
    } else {
      TWS_TRY(whiten_dense(whitening, sets + first, batch));
    }
    TWS_TRY(tws_view_read(whitening->call, whitened, whitening->on_host));
    for (int64_t i = 0; i < batch; i++) {
      const double *w = whitening->on_host + i * rows * terms;
      log_determinants[first + i] = log_determinant_of(whitening->deviations + i * terms, terms);
      for (int64_t row = 0; row < rows; row++)
        for (int64_t column = 0; column <= row; column++)
          products[((first + i) * rows + row) * rows + column] =
              product_of(w + row * terms, w + column * terms, terms);
    }
    TWS_TRY(tws_call_report(whitening->call, 0));
  }
  return TWS_OK;
}
