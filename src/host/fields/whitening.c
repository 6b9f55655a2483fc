#include "whitening.h"

#include "host/dense/small.h"
#include "host/geometry/clusters.h"
#include "kernels/math/log.h"

enum { MAX_SETS_IN_BATCH = 64 };
enum { CPU_BATCH = 8 << 20 }; // bytes

// An inner product is summed in blocks of SHORT_SUM terms, which loses fewer digits than one long
// sum does.
enum { SHORT_SUM = 128 };

// In the search for clusters each station is linked with half of its neighbours, or with MIN_LINKS.
enum { MIN_LINKS = 15 };

static tws_status open_dense(tws_call *call, bool exact, tws_whitening *whitening) {
  const tws_stations *stations = &whitening->stations;
  const tws_device_info *device = &call->backend->info;
  const double bytes = 8 * (double)stations->count * (double)stations->count,
               budget = call->backend->group_side
                            ? (double)tws_imin(device->memory, device->largest_buffer) / 2
                            : CPU_BATCH;
  TWS_TRY(tws_factor_check_size(call, stations->count));
  whitening->max_sets = (int64_t)fmax(fmin(budget / bytes, MAX_SETS_IN_BATCH), 1);
  TWS_TRY(tws_covariance_open(call, TWS_F64, &stations->points, NULL, whitening->max_sets,
                              &whitening->covariance));
  return tws_factor_reserve_for(call, TWS_F64, whitening->max_sets, stations, exact,
                                &whitening->factor);
}

tws_status tws_whitening_open(tws_call *call, const tws_stations *stations, const double *rows,
                              int64_t row_count, int64_t neighbours, bool exact,
                              tws_whitening *whitening) {
  const int64_t count = stations->count;
  *whitening = (tws_whitening){rows,
                               .rows_changed = true,
                               .row_count = row_count,
                               .stations = *stations,
                               .neighbours = neighbours,
                               .terms = count,
                               .max_sets = 1};
  TWS_TRY(neighbours ? tws_vecchia_open(call, stations, NULL, neighbours, &whitening->vecchia)
                     : open_dense(call, exact, whitening));
  const int64_t sets = whitening->max_sets;
  TWS_TRY(tws_new_view(call, TWS_F64, 1, row_count, count, &whitening->values));
  TWS_TRY(tws_new_view(call, TWS_F64, sets, row_count, count, &whitening->whitened));
  TWS_TEMPORARY(call, whitening->means, row_count * count);
  TWS_TEMPORARY(call, whitening->host_whitened, sets * row_count * count);
  TWS_TEMPORARY(call, whitening->deviations, sets * count);
  if (stations->station_of) TWS_TEMPORARY(call, whitening->within, row_count * row_count);
  return TWS_OK;
}

// Whether a station has a term in the likelihood.
static bool has_term(const tws_whitening *whitening, int64_t station) {
  const tws_vecchia *vecchia = &whitening->vecchia;
  return !whitening->neighbours || vecchia->positions[station] % vecchia->latest.stride == 0;
}

static void count_repeats(tws_whitening *whitening) {
  const tws_stations *stations = &whitening->stations;
  whitening->repeats = -whitening->terms;
  whitening->log_counts = 0;
  for (int64_t i = 0; i < stations->measurements; i++)
    whitening->repeats += has_term(whitening, stations->station_of[i]);
  for (int64_t station = 0; station < stations->count; station++)
    if (has_term(whitening, station))
      whitening->log_counts -= tws_log(stations->noise_shares[station]);
}

tws_status tws_whitening_search(tws_call *call, tws_whitening *whitening, const tws_matern *set,
                                double vertical_ratio, int64_t stride) {
  if (whitening->neighbours) {
    TWS_TRY(tws_vecchia_search(call, &whitening->vecchia, set, vertical_ratio, TWS_AMONG_EARLIER,
                               stride));
    whitening->terms = whitening->vecchia.regressions;
    // The kernel order of the stations may have changed.
    whitening->rows_changed = true;
  }
  if (whitening->within) count_repeats(whitening);
  return TWS_OK;
}

tws_status tws_whitening_clusters(tws_call *call, const tws_whitening *whitening, double range,
                                  bool with_lines, int64_t *clusters) {
  const tws_vecchia *vecchia = &whitening->vecchia;
  *clusters = 0;
  if (!whitening->neighbours) return TWS_OK;
  tws_call inner;
  tws_call_nest(call, &inner);
  return tws_call_end(
      &inner, tws_count_clusters(&inner, &vecchia->tree,
                                 (int32_t)tws_imax(vecchia->neighbours / 2, MIN_LINKS),
                                 range / vecchia->covariance.spacing.unit, with_lines, clusters));
}

double tws_sum_over_terms(const tws_whitening *whitening, const double *values) {
  const tws_stations *stations = &whitening->stations;
  const tws_vecchia *vecchia = &whitening->vecchia;
  double sum = 0;
  if (stations->station_of) {
    for (int64_t i = 0; i < stations->measurements; i++)
      if (has_term(whitening, stations->station_of[i])) sum += values[i];
    return sum;
  }
  for (int64_t term = 0; term < whitening->terms; term++)
    sum += values[whitening->neighbours ? vecchia->indices[term * vecchia->latest.stride] : term];
  return sum;
}

// The product of two rows' differences from their stations' means.
static double product_within(const tws_whitening *whitening, int64_t first, int64_t second) {
  const tws_stations *stations = &whitening->stations;
  const int64_t count = stations->measurements;
  const double *rows = whitening->rows, *means = whitening->means;
  double total = 0, block = 0;
  for (int64_t i = 0; i < count; i++) {
    const int64_t station = stations->station_of[i];
    if (has_term(whitening, station))
      block += (rows[first * count + i] - means[first * stations->count + station]) *
               (rows[second * count + i] - means[second * stations->count + station]);
    if ((i + 1) % SHORT_SUM != 0) continue;
    total += block;
    block = 0;
  }
  return total + block;
}

static tws_status upload_rows(tws_call *call, tws_whitening *whitening) {
  const tws_stations *stations = &whitening->stations;
  const int64_t count = stations->count, rows = whitening->row_count;
  double *ordered = whitening->host_whitened;
  whitening->rows_changed = false;
  for (int64_t row = 0; row < rows; row++) {
    tws_station_means(stations, whitening->rows + row * stations->measurements,
                      whitening->means + row * count);
    for (int64_t column = 0; whitening->within && column <= row; column++)
      whitening->within[row * rows + column] = product_within(whitening, row, column);
  }
  if (!whitening->neighbours) return tws_view_write(call, whitening->values, whitening->means);
  for (int64_t row = 0; row < rows; row++)
    for (int64_t i = 0; i < count; i++)
      ordered[row * count + i] = whitening->means[row * count + whitening->vecchia.indices[i]];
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
  TWS_TRY(
      tws_factor_data(call, &whitening->factor, &whitening->covariance, 0, sets, whitened.batch));
  TWS_TRY(tws_factor_whiten(call, &whitening->factor, whitening->values, whitened));
  TWS_TRY(tws_factor_diagonals(call, &whitening->factor, whitening->deviations));
  // A deviation of 0 marks a matrix that is not positive definite.
  for (int64_t i = 0; i < whitened.batch; i++)
    if (whitening->factor.failed_pivots[i]) whitening->deviations[i * whitening->terms] = 0;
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

// Adds the terms of the measurements' differences from their stations' means.
static void add_repeats(const tws_whitening *whitening, double nugget, double *log_determinant,
                        double *products) {
  const int64_t rows = whitening->row_count;
  *log_determinant += nugget > 0
                          ? whitening->log_counts + (double)whitening->repeats * tws_log(nugget)
                          : (double)NAN;
  for (int64_t row = 0; row < rows; row++)
    for (int64_t column = 0; column <= row; column++)
      products[row * rows + column] += whitening->within[row * rows + column] / nugget;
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
      if (whitening->within)
        add_repeats(whitening, sets[first + i].nugget, &log_determinants[first + i],
                    products + (first + i) * rows * rows);
    }
    TWS_TRY(tws_call_report(call, 0));
  }
  return TWS_OK;
}
