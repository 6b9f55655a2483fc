#include "whitening.h"

#include "host/dense/small.h"
#include "kernels/math/log.h"

enum { MAX_SETS_IN_BATCH = 64 };
enum { CPU_BATCH = 8 << 20 }; // bytes

// An inner product is summed in blocks of SHORT_SUM terms, which loses fewer digits than one long
// sum does.
enum { SHORT_SUM = 128 };

static tws_status open_dense(tws_call *call, const tws_points *points, bool exact,
                             tws_whitening *whitening) {
  const tws_device_info *device = &call->backend->info;
  const double bytes = 8 * (double)whitening->points * (double)whitening->points,
               budget = call->backend->group_side
                            ? (double)tws_imin(device->memory, device->largest_buffer) / 2
                            : CPU_BATCH;
  TWS_TRY(tws_factor_check_size(call, whitening->points));
  whitening->max_sets = (int64_t)fmax(fmin(budget / bytes, MAX_SETS_IN_BATCH), 1);
  TWS_TRY(tws_covariance_open(call, TWS_F64, points, NULL, whitening->max_sets,
                              &whitening->covariance));
  return tws_factor_reserve(call, TWS_F64, whitening->max_sets, whitening->points, exact,
                            &whitening->factor);
}

tws_status tws_whitening_open(tws_call *call, const tws_points *points, const double *rows,
                              int64_t row_count, int64_t neighbours, bool exact,
                              tws_whitening *whitening) {
  *whitening = (tws_whitening){rows, .rows_changed = true, .row_count = row_count,
                               .neighbours = neighbours, .max_sets = 1};
  TWS_TRY(tws_points_count(points, "data points", &whitening->points));
  whitening->terms = whitening->points;
  TWS_TRY(neighbours ? tws_vecchia_open(call, NULL, points, neighbours, &whitening->vecchia)
                     : open_dense(call, points, exact, whitening));
  const int64_t sets = whitening->max_sets, count = whitening->points;
  TWS_TRY(tws_new_view(call, TWS_F64, 1, row_count, count, &whitening->values));
  TWS_TRY(tws_new_view(call, TWS_F64, sets, row_count, count, &whitening->whitened));
  TWS_TEMPORARY(call, whitening->host_whitened, sets * row_count * count);
  TWS_TEMPORARY(call, whitening->deviations, sets * count);
  return TWS_OK;
}

tws_status tws_whitening_search(tws_call *call, tws_whitening *whitening, const tws_matern *set,
                                double vertical_ratio, int64_t stride) {
  if (!whitening->neighbours) return TWS_OK;
  TWS_TRY(tws_vecchia_search(call, &whitening->vecchia, set, vertical_ratio, TWS_AMONG_EARLIER,
                             stride));
  whitening->terms = whitening->vecchia.regressions;
  // The kernel order of the points may have changed.
  whitening->rows_changed = true;
  return TWS_OK;
}

static tws_status upload_rows(tws_call *call, tws_whitening *whitening) {
  const int64_t points = whitening->points;
  double *ordered = whitening->host_whitened;
  whitening->rows_changed = false;
  if (!whitening->neighbours) return tws_view_write(call, whitening->values, whitening->rows);
  for (int64_t row = 0; row < whitening->row_count; row++)
    for (int64_t i = 0; i < points; i++)
      ordered[row * points + i] = whitening->rows[row * points + whitening->vecchia.indices[i]];
  return tws_view_write(call, whitening->values, ordered);
}

// Writes the whitened rows and the deviations for each set of a batch.
static tws_status whiten_batch(tws_call *call, tws_whitening *whitening, const tws_matern *sets,
                               double vertical_ratio, tws_view whitened) {
  if (whitening->neighbours) {
    TWS_TRY(tws_vecchia_regress(call, &whitening->vecchia, sets, vertical_ratio, true,
                                whitening->deviations));
    return tws_vecchia_whiten(call, &whitening->vecchia, whitening->values, whitened);
  }
  TWS_TRY(tws_covariance_load(call, &whitening->covariance, sets, whitened.batch, vertical_ratio));
  TWS_TRY(tws_factor_data(call, &whitening->factor, &whitening->covariance, 0, whitened.batch));
  TWS_TRY(tws_factor_whiten(call, &whitening->factor, whitening->values, whitened));
  TWS_TRY(tws_factor_diagonals(call, &whitening->factor, whitening->deviations));
  // A deviation of 0 marks a matrix that is not positive definite.
  for (int64_t i = 0; i < whitened.batch; i++)
    if (whitening->factor.failed_pivots[i]) whitening->deviations[i * whitening->points] = 0;
  return TWS_OK;
}

// Twice the logarithm of the deviations' product. The product's exponent is kept apart, so that it
// cannot overflow and one logarithm is enough.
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

static double inner_product(const double *a, const double *b, int64_t count) {
  double total = 0;
  for (int64_t first = 0; first < count; first += SHORT_SUM)
    total += tws_dot(a + first, b + first, tws_imin(SHORT_SUM, count - first));
  return total;
}

tws_status tws_whiten(tws_call *call, tws_whitening *whitening, const tws_matern *sets,
                      int64_t count, double vertical_ratio, double *log_determinants,
                      double *products) {
  const int64_t rows = whitening->row_count, terms = whitening->terms;
  if (whitening->rows_changed) TWS_TRY(upload_rows(call, whitening));
  for (int64_t first = 0; first < count; first += whitening->max_sets) {
    const tws_view whitened = tws_dense_view(
        whitening->whitened.at, TWS_F64, tws_imin(whitening->max_sets, count - first), rows, terms);
    TWS_TRY(whiten_batch(call, whitening, sets + first, vertical_ratio, whitened));
    TWS_TRY(tws_view_read(call, whitened, whitening->host_whitened));
    for (int64_t i = 0; i < whitened.batch; i++) {
      const double *w = whitening->host_whitened + i * rows * terms;
      log_determinants[first + i] = log_determinant_of(whitening->deviations + i * terms, terms);
      for (int64_t row = 0; row < rows; row++)
        for (int64_t column = 0; column <= row; column++)
          products[((first + i) * rows + row) * rows + column] =
              inner_product(w + row * terms, w + column * terms, terms);
    }
    TWS_TRY(tws_call_report(call, 0));
  }
  return TWS_OK;
}
