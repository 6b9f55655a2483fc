#include "kriging_errors.h"

#include "host/fields/sample.h"

// The neighbours of the draws after a dense fit, where a dense factor cannot serve.
enum { DRAW_NEIGHBOURS = 40 };

// From this shape on, a field is smooth: its dense matrix is often singular, and its nearest
// neighbours tell too little of it. A smooth field therefore gets the least jitter that lets its
// matrix be factored. If there are too many targets for that, KNOTS of them that are spread evenly
// are drawn first, and then serve the other targets as data.
#define SMOOTH_SHAPE 4
static const double jitters[] = {0, 1e-14, 1e-12, 1e-10, 1e-8};
enum { KNOTS = 2000 };
#define KNOT_NUGGET 1e-9 // times the variance; it keeps the regressions on the knots stable

static tws_status draw_dense(tws_call *call, const tws_predictor *predictor,
                             const tws_points *points, double jitter, int64_t rows,
                             double *normals) {
  const tws_whitening *whitening = &predictor->regression.whitening;
  const tws_field_options options = {.exact = whitening->factor.exact, .jitter = jitter};
  tws_field_request request;
  tws_view z;
  TWS_TRY(tws_request_open(call, TWS_F64, points, NULL, &predictor->set, 1, &options, &request));
  TWS_TRY(tws_request_zero_data(call, &whitening->stations, &request));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, rows, request.point_count, &z));
  TWS_TRY(tws_view_write(call, z, normals));
  TWS_TRY(tws_dense_fields(call, &request, NULL, z));
  return tws_view_read(call, z, normals);
}

static bool is_smooth(const tws_predictor *predictor) {
  return predictor->set.shape >= SMOOTH_SHAPE;
}

static tws_status dense_errors(tws_call *call, const tws_predictor *predictor,
                               const tws_points *points, int64_t rows, double *normals) {
  const int64_t attempts = is_smooth(predictor) ? TWS_LENGTH(jitters) : 1;
  tws_status status = TWS_ERROR_NOT_POSITIVE_DEFINITE;
  for (int64_t i = 0; i < attempts && status == TWS_ERROR_NOT_POSITIVE_DEFINITE; i++) {
    tws_call inner;
    tws_call_nest(call, &inner);
    status = tws_call_end(&inner, draw_dense(&inner, predictor, points, jitters[i], rows, normals));
  }
  return status;
}

// The knots are the first targets of the maximin order.
static tws_status choose_knots(tws_call *call, tws_predictor *predictor) {
  tws_coordinates targets;
  tws_tree tree;
  int32_t *ranks;
  TWS_TRY(tws_coordinates_of(call, &predictor->targets.points, &targets));
  TWS_TRY(tws_tree_of(call, &targets, &tree));
  TWS_TEMPORARY(call, ranks, targets.count);
  TWS_TEMPORARY(call, predictor->knots, KNOTS);
  TWS_TRY(tws_tree_maximin(call, &tree, 0, ranks));
  for (int32_t i = 0; i < targets.count; i++)
    if (ranks[i] < KNOTS) predictor->knots[ranks[i]] = i;
  return tws_points_pick(call, &predictor->targets.points, predictor->knots, KNOTS,
                         &predictor->knot_points);
}

// The set for regressions on knots has a nugget that is the whole variance. Each station and knot
// has its own share of that.
static tws_matern set_for_regressions(const tws_predictor *predictor) {
  tws_matern set = predictor->set;
  if (predictor->knots) set.nugget = set.variance;
  return set;
}

// One list of the stations and then the knots.
static tws_status join_knots(tws_call *call, const tws_predictor *predictor, tws_stations *data) {
  const tws_stations *stations = &predictor->regression.whitening.stations;
  const double nugget = predictor->set.nugget / predictor->set.variance;
  tws_points points;
  TWS_TRY(tws_points_join(call, &stations->points, &predictor->knot_points, &points));
  *data = tws_unpooled(points);
  TWS_TEMPORARY(call, data->noise_shares, data->count);
  for (int64_t i = 0; i < data->count; i++)
    data->noise_shares[i] =
        KNOT_NUGGET + (i < stations->count ? nugget * tws_noise_share(stations, i) : 0);
  return TWS_OK;
}

static tws_status prepare_neighbours(tws_call *call, tws_predictor *predictor, int64_t rows,
                                     tws_prediction *result) {
  tws_stations data = predictor->regression.whitening.stations;
  result->draw_neighbours = result->neighbours ? result->neighbours : DRAW_NEIGHBOURS;
  if (!result->neighbours && is_smooth(predictor) && predictor->count > TWS_MAX_DENSE_TARGETS) {
    TWS_TRY(choose_knots(call, predictor));
    TWS_TRY(join_knots(call, predictor, &data));
  }
  // Kriging by nearest neighbours has opened the regressions already.
  if (!result->neighbours)
    TWS_TRY(tws_conditional_open(call, &data, &predictor->targets.points, DRAW_NEIGHBOURS, rows,
                                 &predictor->conditional));
  const tws_matern set = set_for_regressions(predictor);
  return tws_conditional_prepare(call, &predictor->conditional, &set);
}

// Draws the knots from their own normals, and then all the targets given the knots.
static tws_status errors_given_knots(tws_call *call, const tws_predictor *predictor, int64_t rows,
                                     double *normals) {
  const int64_t data_count = predictor->conditional.vecchia.data;
  double *at_knots, *data;
  TWS_TEMPORARY(call, at_knots, rows * KNOTS);
  TWS_TEMPORARY(call, data, rows * data_count);
  for (int64_t i = 0; i < rows * KNOTS; i++) {
    double *normal = &normals[i / KNOTS * predictor->count + predictor->knots[i % KNOTS]];
    at_knots[i] = *normal;
    *normal = 0;
  }
  TWS_TRY(dense_errors(call, predictor, &predictor->knot_points, rows, at_knots));
  for (int64_t row = 0; row < rows; row++)
    memcpy(data + (row + 1) * data_count - KNOTS, at_knots + row * KNOTS, KNOTS * sizeof *data);
  return tws_conditional_draw(call, &predictor->conditional, &predictor->set, data, data_count,
                              rows, normals);
}

tws_status tws_kriging_errors(tws_call *call, tws_predictor *predictor, int64_t rows,
                              double *normals, tws_prediction *result) {
  if (!result->neighbours && !result->draw_neighbours &&
      predictor->count <= TWS_MAX_DENSE_TARGETS) {
    const tws_status status =
        dense_errors(call, predictor, &predictor->targets.points, rows, normals);
    // Nearest neighbours cope with a singular matrix, such as that of two equal targets.
    if (status != TWS_ERROR_NOT_POSITIVE_DEFINITE) return status;
  }
  // The first piece prepares the regressions for all the pieces.
  if (!result->draw_neighbours) TWS_TRY(prepare_neighbours(call, predictor, rows, result));
  if (!predictor->knots)
    return tws_conditional_draw(call, &predictor->conditional, &predictor->set, NULL, 0, rows,
                                normals);
  tws_call inner;
  tws_call_nest(call, &inner);
  return tws_call_end(&inner, errors_given_knots(&inner, predictor, rows, normals));
}
