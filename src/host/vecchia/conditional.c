#include "conditional.h"

enum { VALUES_AT_ONCE = 1 << 22 };

tws_status tws_conditional_open(tws_call *call, const tws_stations *data, const tws_points *points,
                                int64_t neighbours, int64_t max_rows,
                                tws_conditional *conditional) {
  // A likelihood is exact with one neighbour fewer than there are data. A new point needs one more
  // neighbour than that to be exact too.
  const bool one_more = data && neighbours == data->count - 1 && neighbours < TWS_MAX_NEIGHBOURS;
  const tws_stations noisy = data ? *data : tws_unpooled(*points);
  TWS_TRY(tws_vecchia_open(call, &noisy, data ? points : NULL, neighbours + one_more,
                           &conditional->vecchia));
  const int64_t columns = conditional->vecchia.points,
                rows = tws_imax(tws_imin(max_rows, VALUES_AT_ONCE / columns), 1);
  TWS_TEMPORARY(call, conditional->host_rows, rows * columns);
  return tws_new_view(call, TWS_F64, 1, rows, columns, &conditional->rows);
}

// The largest absolute value, or NaN if any value is NaN.
static double largest_of(const double *values, int64_t count) {
  double largest = 0;
  for (int64_t i = 0; i < count && !isnan(largest); i++)
    if (!(fabs(values[i]) <= largest)) largest = fabs(values[i]);
  return largest;
}

tws_status tws_conditional_prepare(tws_call *call, tws_conditional *conditional,
                                   const tws_matern *set) {
  TWS_TRY(tws_vecchia_search(call, &conditional->vecchia, set, 1, TWS_AMONG_SHUFFLED, 1));
  return tws_vecchia_regress(call, &conditional->vecchia, set, 1, false, NULL);
}

tws_status tws_conditional_draw(tws_call *call, const tws_conditional *conditional,
                                const tws_matern *set, const double *data, int64_t data_pitch,
                                int64_t rows, double *normals) {
  const tws_vecchia *vecchia = &conditional->vecchia;
  const int64_t columns = vecchia->points, data_count = vecchia->data,
                points = vecchia->regressions;
  // Each value is a regression on earlier results, so rounding errors can grow without bound, in
  // any order of the points. Results far beyond the field's scale are therefore refused.
  const double bound = 20 * sqrt(set->variance + set->nugget) * largest_of(normals, rows * points) +
                       (data ? 1000 * largest_of(data, (rows - 1) * data_pitch + data_count) : 0);
  for (int64_t first = 0; first < rows; first += conditional->rows.rows) {
    const tws_view piece =
        tws_block(conditional->rows, 0, 0, tws_imin(conditional->rows.rows, rows - first), columns);
    for (int64_t row = 0; row < piece.rows; row++) {
      double *ordered = conditional->host_rows + row * columns;
      for (int64_t i = 0; i < data_count; i++)
        ordered[i] = data ? data[(first + row) * data_pitch + vecchia->indices[i]] : 0;
      for (int64_t i = data_count; i < columns; i++)
        ordered[i] = normals[(first + row) * points + vecchia->indices[i] - data_count];
    }
    TWS_TRY(tws_view_write(call, piece, conditional->host_rows));
    TWS_TRY(tws_vecchia_unwhiten(call, vecchia, piece));
    TWS_TRY(tws_view_read(call, piece, conditional->host_rows));
    if (!(largest_of(conditional->host_rows, piece.rows * columns) <= bound))
      return TWS_FAIL(
          TWS_ERROR_NOT_POSITIVE_DEFINITE,
          "with %" PRId64
          " neighbours, so smooth a field is unstable; use more, a smaller shape, or a nugget",
          vecchia->neighbours);
    for (int64_t row = 0; row < piece.rows; row++)
      for (int64_t i = data_count; i < columns; i++)
        normals[(first + row) * points + vecchia->indices[i] - data_count] =
            conditional->host_rows[row * columns + i];
    TWS_TRY(tws_call_report(call, 0));
  }
  return TWS_OK;
}

tws_status tws_conditional_krige(tws_call *call, tws_conditional *conditional,
                                 const tws_matern *set, const double *data, int64_t rows,
                                 double *means, double *variances) {
  tws_vecchia *vecchia = &conditional->vecchia;
  double *deviations = conditional->host_rows;
  TWS_TRY(tws_vecchia_search(call, vecchia, set, 1, TWS_AMONG_DATA, 1));
  TWS_TRY(tws_vecchia_regress(call, vecchia, set, 1, false, deviations));
  for (int64_t i = 0; i < vecchia->regressions; i++)
    variances[vecchia->indices[vecchia->data + i] - vecchia->data] = deviations[i] * deviations[i];
  // If every datum is a neighbour, these regressions give the exact means already.
  if (vecchia->neighbours < vecchia->data) TWS_TRY(tws_conditional_prepare(call, conditional, set));
  memset(means, 0, (size_t)(rows * vecchia->regressions) * sizeof *means);
  return tws_conditional_draw(call, conditional, set, data, vecchia->data, rows, means);
}
