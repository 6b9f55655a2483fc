// A prediction's draws: the mean, plus an error of simple kriging, of the coefficients, and any
// noise.
#include "host/embedding/embedding.h"
#include "host/embedding/torus.h"
#include "host/sampling/family.h"
#include "prediction.h"

// These decide the method and which normals a draw gets, so they must not change.
enum {
  PIECE_VALUES = 1 << 24,
  MAX_DENSE = 4000,
  DRAW_NEIGHBOURS = 40,
  // Unasked, the FFT takes a torus of at most so many cells, and so many times the grid's.
  MAX_TORUS_CELLS = 1 << 25,
  MAX_TORUS_RATIO = 100
};

static bool find_grid(const tws_predictor *predictor, double vertical_ratio, tws_grid *grid) {
  const tws_points *points = &predictor->sites.points;
  *grid = predictor->options->grid ? *predictor->options->grid : (tws_grid){1,
                                                                            points->rows,
                                                                            points->columns,
                                                                            points->cell,
                                                                            points->cell,
                                                                            points->west,
                                                                            points->south,
                                                                            0};
  grid->thickness *= vertical_ratio;
  grid->bottom *= vertical_ratio;
  return predictor->options->grid || !points->x;
}

// Leaves predictor->embedding NULL if the FFT was not asked for, and does not suit.
static tws_status embed(tws_call *call, tws_predictor *predictor, const tws_grid *grid,
                        int64_t neighbours) {
  tws_embedding *embedding;
  double *zeros, cells = 0;
  TWS_TEMPORARY(call, embedding, 1);
  TWS_TEMPORARY(call, zeros, predictor->regression.count);
  const tws_embedding_options options = {.tolerance = predictor->options->tolerance,
                                         .given =
                                             &(tws_observations){predictor->data.points, zeros},
                                         .neighbours = neighbours};
  TWS_TRY(tws_embedding_begin(call, grid, &predictor->set, &options, embedding));
  TWS_REQUIRE(embedding->cells == predictor->count,
              "options.grid has %" PRId64 " cells, and there are %" PRId64 " new points",
              embedding->cells, predictor->count);
  const bool asked = predictor->options->method == TWS_FIELD_FFT;
  if (!asked) TWS_TRY(tws_torus_estimate(call, &embedding->field, embedding->tolerance, &cells));
  if (cells > fmin(MAX_TORUS_CELLS, MAX_TORUS_RATIO * (double)predictor->count)) return TWS_OK;
  const tws_status status = tws_embedding_complete(call, &options, embedding);
  if (status == TWS_ERROR_NOT_POSITIVE_DEFINITE && !asked) return TWS_OK;
  TWS_TRY(status);
  predictor->embedding = embedding;
  tws_call_keep(call, &predictor->call->resources);
  return TWS_OK;
}

tws_status tws_draws_plan(tws_predictor *predictor, double vertical_ratio, tws_prediction *result) {
  const int64_t method = predictor->options->method;
  tws_grid grid;
  const bool on_grid = find_grid(predictor, vertical_ratio, &grid) &&
                       tws_points_kind(&predictor->sites.points) != TWS_POINTS_LONLAT;
  if (predictor->options->draws == 0 || method == TWS_FIELD_CHOLESKY) return TWS_OK;
  if (method == TWS_FIELD_AUTO && (!on_grid || predictor->count <= MAX_DENSE)) return TWS_OK;
  TWS_REQUIRE(on_grid, "the FFT needs a grid, and one that is not of longitudes and latitudes");
  tws_call inner;
  tws_call_nest(predictor->call, &inner);
  TWS_TRY(tws_call_end(&inner, embed(&inner, predictor, &grid, result->neighbours)));
  if (predictor->embedding) result->embedding = predictor->embedding->info;
  if (predictor->embedding) result->draw_neighbours = result->neighbours;
  return TWS_OK;
}

static tws_status dense_errors(tws_call *call, const tws_predictor *predictor, int64_t rows,
                               double *values) {
  double *zeros;
  tws_view z;
  TWS_TEMPORARY(call, zeros, predictor->regression.count);
  TWS_TRY(tws_new_view(call, TWS_F64, 1, rows, predictor->count, &z));
  TWS_TRY(tws_view_write(call, z, values));
  const tws_field_request request = {call,
                                     &predictor->sites.points,
                                     &(tws_observations){predictor->data.points, zeros},
                                     &predictor->set,
                                     1,
                                     &(tws_field_options){.exact = predictor->options->exact},
                                     TWS_F64};
  TWS_TRY(tws_dense_fields(&request, NULL, z));
  return tws_view_read(call, z, values);
}

// Replaces normals with the errors of simple kriging.
static tws_status cholesky_errors(tws_predictor *predictor, int64_t rows, double *values,
                                  tws_prediction *result) {
  if (!result->neighbours && !result->draw_neighbours && predictor->count <= MAX_DENSE) {
    tws_call inner;
    tws_call_nest(predictor->call, &inner);
    const tws_status status = tws_call_end(&inner, dense_errors(&inner, predictor, rows, values));
    // Neighbours cope with a field so smooth that its matrix is singular.
    if (status != TWS_ERROR_NOT_POSITIVE_DEFINITE) return status;
  }
  if (!result->draw_neighbours) {
    result->draw_neighbours = result->neighbours ? result->neighbours : DRAW_NEIGHBOURS;
    if (!result->neighbours)
      TWS_TRY(tws_conditioning_open(predictor->call, &predictor->data.points,
                                    &predictor->sites.points, DRAW_NEIGHBOURS, rows,
                                    &predictor->conditioning));
    TWS_TRY(tws_conditioning_weigh(&predictor->conditioning, &predictor->set));
  }
  return tws_conditioning_apply(&predictor->conditioning, &predictor->set, NULL, 0, rows, values);
}

// A draw's normals are for the field at each point, unless the FFT makes that; for the
// coefficients; and for any noise.
typedef struct {
  tws_view normals, fields;
  double *z, noise;
  int64_t field_normals;
} piece;

static tws_status draw_piece(tws_predictor *predictor, const piece *room, int64_t rows,
                             double *draws, tws_prediction *result) {
  tws_call *call = predictor->call;
  const int64_t count = predictor->count, rank = predictor->regression.rank,
                columns = room->normals.columns;
  const tws_view normals = tws_block(room->normals, 0, 0, rows, columns);
  if (predictor->embedding) {
    const tws_view fields = tws_block(room->fields, 0, 0, rows, count);
    TWS_TRY(tws_embedding_draw(call, predictor->embedding, predictor->options->streams, fields));
    TWS_TRY(tws_view_read(call, fields, draws));
  }
  tws_call_stage(call, call->progress_to, call->progress_to);
  TWS_TRY(tws_sample_normals(call, predictor->options->streams, normals));
  TWS_TRY(tws_view_read(call, normals, room->z));
  for (int64_t row = 0; row < rows; row++)
    memcpy(draws + row * count, room->z + row * columns,
           (size_t)room->field_normals * sizeof *draws);
  if (!predictor->embedding) TWS_TRY(cholesky_errors(predictor, rows, draws, result));
  for (int64_t row = 0; row < rows; row++) {
    const double *z = room->z + row * columns + room->field_normals;
    double *own = draws + row * count;
    for (int64_t i = 0; i < count; i++) {
      own[i] += predictor->mean[i] + (room->noise > 0 ? room->noise * z[rank + i] : 0);
      for (int64_t j = 0; j < rank; j++)
        own[i] += predictor->kriged[j * count + i] * z[j];
      if (predictor->regression.logarithms) own[i] = tws_untransform(predictor->box_cox, own[i]);
    }
    TWS_TRY(tws_call_report(call, 1));
  }
  return TWS_OK;
}

tws_status tws_draws_make(tws_predictor *predictor, tws_prediction *result) {
  const tws_predict_options *options = predictor->options;
  tws_call *call = predictor->call;
  const int64_t count = predictor->count,
                rows = tws_imin(options->draws, 2 * tws_imax(PIECE_VALUES / count / 2, 1));
  if (rows == 0) return TWS_OK;
  piece room = {.noise = options->latent ? 0 : sqrt(predictor->set.nugget),
                .field_normals = predictor->embedding ? 0 : count};
  double *buffer = NULL;
  TWS_TRY(
      tws_new_view(call, TWS_F64, 1, rows,
                   room.field_normals + predictor->regression.rank + (room.noise > 0 ? count : 0),
                   &room.normals));
  TWS_TEMPORARY(call, room.z, rows * room.normals.columns);
  if (predictor->embedding) TWS_TRY(tws_new_view(call, TWS_F64, 1, rows, count, &room.fields));
  if (options->receiver) TWS_TEMPORARY(call, buffer, rows * count);
  const double share = (1 - predictor->kriging_share) / (double)options->draws;
  for (int64_t first = 0; first < options->draws; first += rows) {
    const int64_t own = tws_imin(rows, options->draws - first);
    tws_call_stage(call, predictor->kriging_share + share * (double)first,
                   predictor->kriging_share + share * (double)(first + own));
    TWS_TRY(
        draw_piece(predictor, &room, own, buffer ? buffer : result->draws + first * count, result));
    if (options->receiver && options->receiver(buffer, own, options->user))
      return TWS_FAIL(TWS_ERROR_CANCELLED, "cancelled");
  }
  return TWS_OK;
}
