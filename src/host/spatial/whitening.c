#include "whitening.h"

#include "kernels/math/log.h"

enum { MOST_IN_FLIGHT = 64, CPU_BATCH = 8 << 20 };

static tws_status open_dense(const tws_points *points, tws_whitening *work) {
  tws_call *call = work->call;
  const tws_device_info *device = &call->backend->info;
  const double each = 8 * (double)work->points * (double)work->points,
               most = fmin((double)device->memory, (double)device->largest_buffer);
  if (each > most)
    return TWS_FAIL(TWS_ERROR_MEMORY,
                    "%" PRId64
                    " points need %.4g GB of memory in one buffer, and %s allows %.4g GB",
                    work->points, each / 1e9, device->backend, most / 1e9);
  work->flight = (int64_t)fmax(
      fmin((call->backend->group_side ? most / 2 : CPU_BATCH) / each, MOST_IN_FLIGHT), 1);
  work->dense.type = TWS_F64;
  TWS_TRY(tws_covariance_points(call, points, NULL, &work->dense));
  TWS_TRY(tws_covariance_reserve(call, &work->dense, work->flight));
  TWS_TRY(tws_new_view(call, TWS_F64, work->flight, work->points, work->points, &work->factors));
  TWS_TRY(tws_new_view(call, TWS_F64, work->flight, 1, work->points, &work->diagonals));
  TWS_TEMPORARY(call, work->pivots, work->flight);
  return tws_call_buffer(call, 4 * (double)work->flight, &work->failures);
}

tws_status tws_whitening_open(tws_call *call, const tws_points *points, const double *rows,
                              int64_t row_count, int64_t neighbours, bool exact,
                              tws_whitening *work) {
  *work = (tws_whitening){call,           rows,          row_count,  .neighbours = neighbours,
                          .exact = exact, .stale = true, .flight = 1};
  TWS_TRY(tws_points_count(points, "data points", &work->points));
  work->terms = work->points;
  TWS_TRY(neighbours ? tws_vecchia_open(call, NULL, points, neighbours, &work->vecchia)
                     : open_dense(points, work));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, row_count, work->points, &work->values));
  TWS_TRY(tws_new_view(call, TWS_F64, work->flight, row_count, work->points, &work->whitened));
  TWS_TEMPORARY(call, work->on_host, work->flight * row_count * work->points);
  TWS_TEMPORARY(call, work->deviations, work->flight * work->points);
  return TWS_OK;
}

tws_status tws_whitening_search(tws_whitening *work, const tws_matern *set, double vertical_ratio,
                                int64_t stride) {
  if (!work->neighbours) return TWS_OK;
  TWS_TRY(tws_vecchia_search(&work->vecchia, set, vertical_ratio, TWS_AMONG_EARLIER, stride));
  work->terms = work->vecchia.count;
  work->stale = true;
  return TWS_OK;
}

static tws_status upload_rows(tws_whitening *work) {
  work->stale = false;
  if (!work->neighbours) return tws_view_write(work->call, work->values, work->rows);
  for (int64_t row = 0; row < work->row_count; row++)
    for (int64_t i = 0; i < work->points; i++)
      work->on_host[row * work->points + i] =
          work->rows[row * work->points + work->vecchia.indices[i]];
  return tws_view_write(work->call, work->values, work->on_host);
}

static tws_status whiten_dense(tws_whitening *work, const tws_matern *sets, int64_t count) {
  tws_call *call = work->call;
  const tws_view l = tws_matrices(work->factors, 0, count),
                 w = tws_matrices(work->whitened, 0, count),
                 diagonals = tws_matrices(work->diagonals, 0, count);
  TWS_TRY(tws_covariance_sets(call, &work->dense, sets, count));
  TWS_TRY(tws_covariance_fill(call, &work->dense, 0, 0, TWS_LOWER_ONLY | TWS_WITH_NUGGET, l));
  TWS_TRY(tws_dense_cholesky(call, work->exact, l, work->failures, work->pivots));
  TWS_TRY(tws_copy(call->backend, w, tws_repeated_matrix(work->values, count)));
  TWS_TRY(tws_dense_solve(call, work->exact, w, l, TWS_FORWARD));
  TWS_TRY(tws_copy(call->backend, diagonals, tws_diagonal(l)));
  TWS_TRY(tws_view_read(call, diagonals, work->deviations));
  for (int64_t i = 0; i < count; i++)
    if (work->pivots[i]) work->deviations[i * work->points] = 0;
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
    for (int64_t i = first; i < tws_least(first + 128, count); i++)
      sum += a[i] * b[i];
    total += sum;
  }
  return total;
}

tws_status tws_whiten(tws_whitening *work, const tws_matern *sets, int64_t count,
                      double vertical_ratio, double *log_determinants, double *products) {
  const int64_t rows = work->row_count, terms = work->terms;
  if (work->stale) TWS_TRY(upload_rows(work));
  work->dense.vertical_ratio = vertical_ratio;
  for (int64_t first = 0; first < count; first += work->flight) {
    const int64_t batch = tws_least(work->flight, count - first);
    const tws_view whitened = tws_dense_view(work->whitened.at, TWS_F64, batch, rows, terms);
    if (work->neighbours) {
      TWS_TRY(
          tws_vecchia_weigh(&work->vecchia, sets + first, vertical_ratio, true, work->deviations));
      TWS_TRY(tws_vecchia_whiten(&work->vecchia, work->values, whitened));
    } else {
      TWS_TRY(whiten_dense(work, sets + first, batch));
    }
    TWS_TRY(tws_view_read(work->call, whitened, work->on_host));
    for (int64_t i = 0; i < batch; i++) {
      const double *w = work->on_host + i * rows * terms;
      log_determinants[first + i] = log_determinant_of(work->deviations + i * terms, terms);
      for (int64_t row = 0; row < rows; row++)
        for (int64_t column = 0; column <= row; column++)
          products[((first + i) * rows + row) * rows + column] =
              product_of(w + row * terms, w + column * terms, terms);
    }
    TWS_TRY(tws_call_report(work->call, 0));
  }
  return TWS_OK;
}
