#include "conditioning.h"

enum { VALUES_AT_ONCE = 1 << 22 };

tws_status tws_conditioning_open(tws_call *call, const tws_points *data, const tws_points *points,
                                 int64_t neighbours, int64_t rows, tws_conditioning *conditioning) {
  int64_t given = 0;
  if (data) TWS_TRY(tws_points_count(data, "data points", &given));
  // With all the other data as a datum's neighbours, a new point needs one more to see all the
  // data.
  TWS_TRY(tws_vecchia_open(call, data, points, neighbours + (neighbours == given - 1),
                           &conditioning->vecchia));
  rows = tws_imax(tws_imin(rows, VALUES_AT_ONCE / conditioning->vecchia.points), 1);
  TWS_TEMPORARY(call, conditioning->on_host, rows * conditioning->vecchia.points);
  return tws_new_view(call, TWS_F64, 1, rows, conditioning->vecchia.points, &conditioning->values);
}

tws_status tws_conditioning_for(const tws_field_request *request, int64_t rows,
                                tws_conditioning *conditioning, double **residuals) {
  const tws_observations *data = request->data;
  tws_sites sites;
  *residuals = NULL;
  if (data) {
    TWS_TRY(tws_sites_list(request->call, &data->points, &sites));
    TWS_TRY(tws_refuse_equal_points(request, &sites, TWS_DATA, true));
    TWS_TEMPORARY(request->call, *residuals, sites.count);
    for (int64_t i = 0; i < sites.count; i++)
      (*residuals)[i] = data->values[i] - request->options->mean;
  }
  return tws_conditioning_open(request->call, data ? &data->points : NULL, request->points,
                               request->options->neighbours, rows, conditioning);
}

static double largest_of(const double *values, int64_t count) {
  double largest = 0;
  for (int64_t i = 0; i < count && !isnan(largest); i++)
    if (!(fabs(values[i]) <= largest)) largest = fabs(values[i]);
  return largest;
}

tws_status tws_conditioning_weigh(tws_conditioning *conditioning, const tws_matern *set) {
  TWS_TRY(tws_vecchia_search(&conditioning->vecchia, set, 1, TWS_AMONG_SHUFFLED, 1));
  return tws_vecchia_weigh(&conditioning->vecchia, set, 1, false, NULL);
}

tws_status tws_conditioning_apply(tws_conditioning *conditioning, const tws_matern *set,
                                  const double *data, int64_t data_pitch, int64_t rows,
                                  double *values) {
  const tws_vecchia *vecchia = &conditioning->vecchia;
  const int64_t points = vecchia->points, given = vecchia->given;
  // Each value is a regression on earlier results, so rounding errors can grow without bound, in
  // any order of the points. Results far beyond the field's scale are therefore refused.
  const double bound =
      20 * sqrt(set->variance + set->nugget) * largest_of(values, rows * vecchia->count) +
      (data ? 1000 * largest_of(data, (rows - 1) * data_pitch + given) : 0);
  for (int64_t first = 0; first < rows; first += conditioning->values.rows) {
    const tws_view piece = tws_block(conditioning->values, 0, 0,
                                     tws_imin(conditioning->values.rows, rows - first), points);
    for (int64_t row = 0; row < piece.rows; row++) {
      double *to = conditioning->on_host + row * points;
      for (int64_t i = 0; i < given; i++)
        to[i] = data ? data[(first + row) * data_pitch + vecchia->indices[i]] : 0;
      for (int64_t i = given; i < points; i++)
        to[i] = values[(first + row) * vecchia->count + vecchia->indices[i] - given];
    }
    TWS_TRY(tws_view_write(vecchia->call, piece, conditioning->on_host));
    TWS_TRY(tws_vecchia_colour(vecchia, piece));
    TWS_TRY(tws_view_read(vecchia->call, piece, conditioning->on_host));
    if (!(largest_of(conditioning->on_host, piece.rows * points) <= bound))
      return TWS_FAIL(
          TWS_ERROR_NOT_POSITIVE_DEFINITE,
          "with %" PRId64
          " neighbours, so smooth a field is unstable; use more, a smaller shape, or a nugget",
          vecchia->neighbours);
    for (int64_t row = 0; row < piece.rows; row++)
      for (int64_t i = given; i < points; i++)
        values[(first + row) * vecchia->count + vecchia->indices[i] - given] =
            conditioning->on_host[row * points + i];
    TWS_TRY(tws_call_report(vecchia->call, 0));
  }
  return TWS_OK;
}

tws_status tws_conditional_means(tws_conditioning *conditioning, const tws_matern *set,
                                 const double *data, int64_t rows, double *means,
                                 double *variances) {
  tws_vecchia *vecchia = &conditioning->vecchia;
  TWS_TRY(tws_vecchia_search(vecchia, set, 1, TWS_AMONG_GIVEN, 1));
  TWS_TRY(tws_vecchia_weigh(vecchia, set, 1, false, conditioning->on_host));
  for (int64_t i = 0; i < vecchia->count; i++)
    variances[vecchia->indices[vecchia->given + i] - vecchia->given] =
        conditioning->on_host[i] * conditioning->on_host[i];
  // With all the data as neighbours, those weights are exact already.
  if (vecchia->neighbours < vecchia->given) TWS_TRY(tws_conditioning_weigh(conditioning, set));
  memset(means, 0, (size_t)(rows * vecchia->count) * sizeof *means);
  return tws_conditioning_apply(conditioning, set, data, vecchia->given, rows, means);
}
