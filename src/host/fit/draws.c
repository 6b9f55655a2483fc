// A prediction's draws. A draw is the predicted mean plus three errors: that of simple kriging,
// that of the coefficients, and any measurement noise. docs/fitting.md lists which case gets which
// method.
#include "host/embedding/embedding.h"
#include "host/embedding/estimate.h"
#include "host/sampling/family.h"
#include "kriging_errors.h"

// The draws are made in pieces of up to PIECE_VALUES values. The pieces decide which normals each
// draw gets.
enum { PIECE_VALUES = 1 << 24 };

// The automatic method takes the FFT only if the torus has at most MAX_TORUS_CELLS cells, and at
// most MAX_TORUS_RATIO times the grid's cells.
enum { MAX_TORUS_CELLS = 1 << 25, MAX_TORUS_RATIO = 100 };

// Whether the targets are a grid that the FFT can use.
static bool find_grid(const tws_predictor *predictor, tws_grid *grid) {
  const tws_points *points = &predictor->targets.points;
  *grid = tws_grid_of(1, points->rows, points->columns, points->cell);
  grid->west = points->west;
  grid->south = points->south;
  if (predictor->options->grid) *grid = *predictor->options->grid;
  return (predictor->options->grid || !points->x) && tws_points_kind(points) != TWS_POINTS_LONLAT;
}

// Makes the embedding within the call `trial`, and hands its memory to the outer call. If the
// caller did not ask for the FFT and it does not suit, predictor->embedding stays NULL.
static tws_status try_embedding(tws_call *trial, tws_call *outer, tws_predictor *predictor,
                                const tws_grid *grid, int64_t neighbours) {
  const bool asked = predictor->options->method == TWS_FIELD_FFT;
  tws_embedding *embedding;
  double cells = 0;
  TWS_TEMPORARY(trial, embedding, 1);
  const tws_embedding_options options = {.tolerance = predictor->options->tolerance,
                                         .neighbours = neighbours};
  TWS_TRY(tws_embedding_begin(trial, grid, &predictor->set, &options,
                              &predictor->regression.whitening.stations, embedding));
  TWS_REQUIRE(embedding->cells == predictor->count,
              "options.grid has %" PRId64 " cells, and there are %" PRId64 " new points",
              embedding->cells, predictor->count);
  if (!asked) TWS_TRY(tws_torus_estimate(trial, &embedding->field, embedding->tolerance, &cells));
  if (cells > fmin(MAX_TORUS_CELLS, MAX_TORUS_RATIO * (double)predictor->count)) return TWS_OK;
  const tws_status status = tws_embedding_complete(trial, &options, embedding);
  if (status == TWS_ERROR_NOT_POSITIVE_DEFINITE && !asked) return TWS_OK;
  TWS_TRY(status);
  predictor->embedding = embedding;
  tws_call_keep(trial, &outer->resources);
  return TWS_OK;
}

tws_status tws_draws_plan(tws_call *call, tws_predictor *predictor, double vertical_ratio,
                          tws_prediction *result) {
  const int64_t method = predictor->options->method;
  tws_grid grid;
  const bool on_grid = find_grid(predictor, &grid);
  if (predictor->options->draws == 0 || method == TWS_FIELD_CHOLESKY) return TWS_OK;
  if (method == TWS_FIELD_AUTO && (!on_grid || predictor->count <= TWS_MAX_DENSE_TARGETS))
    return TWS_OK;
  if (!on_grid)
    return TWS_REFUSE(TWS_ERROR_ARGUMENT, NEEDS_GRID,
                      "the FFT needs a grid, and one that is not of longitudes and latitudes", "",
                      {0});
  grid = tws_grid_with_vertical_ratio(grid, vertical_ratio);
  tws_call trial;
  tws_call_nest(call, &trial);
  TWS_TRY(tws_call_end(&trial, try_embedding(&trial, call, predictor, &grid, result->neighbours)));
  if (predictor->embedding) result->embedding = predictor->embedding->info;
  if (predictor->embedding) result->draw_neighbours = result->neighbours;
  return TWS_OK;
}

// Room for one piece of the draws.
typedef struct {
  // A row of normals for each draw: `field_normals` of them for the kriging error, then one for
  // each coefficient, and then one for each target's noise if there is any.
  tws_view normals;
  double *host_normals;
  int64_t field_normals; // 0 if the FFT draws the kriging error
  tws_view fft_errors;
  double noise_sd;
} piece_room;

static tws_status draw_piece(tws_call *call, tws_predictor *predictor, const piece_room *room,
                             int64_t rows, double *draws, tws_prediction *result) {
  tws_streams *streams = predictor->options->streams;
  const int64_t count = predictor->count, rank = predictor->regression.rank,
                columns = room->normals.columns;
  const tws_view normals = tws_block(room->normals, 0, 0, rows, columns);
  if (predictor->embedding) {
    const tws_view errors = tws_block(room->fft_errors, 0, 0, rows, count);
    TWS_TRY(tws_embedding_draw(call, predictor->embedding, streams, errors));
    TWS_TRY(tws_view_read(call, errors, draws));
  }
  tws_call_stage(call, call->progress_to, call->progress_to);
  TWS_TRY(tws_sample_normals(call, streams, normals));
  TWS_TRY(tws_view_read(call, normals, room->host_normals));
  for (int64_t row = 0; row < rows; row++)
    memcpy(draws + row * count, room->host_normals + row * columns,
           (size_t)room->field_normals * sizeof *draws);
  if (!predictor->embedding) TWS_TRY(tws_kriging_errors(call, predictor, rows, draws, result));
  for (int64_t row = 0; row < rows; row++) {
    const double *for_coefficients = room->host_normals + row * columns + room->field_normals,
                 *for_noise = for_coefficients + rank;
    double *draw = draws + row * count;
    for (int64_t i = 0; i < count; i++) {
      draw[i] += predictor->means[i] + (room->noise_sd > 0 ? room->noise_sd * for_noise[i] : 0);
      for (int64_t j = 0; j < rank; j++)
        draw[i] += predictor->kriged[j * count + i] * for_coefficients[j];
      if (predictor->regression.logarithms)
        draw[i] = tws_back_transform(predictor->box_cox, draw[i]);
    }
    TWS_TRY(tws_call_report(call, 1));
  }
  return TWS_OK;
}

tws_status tws_draws_make(tws_call *call, tws_predictor *predictor, tws_prediction *result) {
  const tws_predict_options *options = predictor->options;
  // The FFT draws fields in pairs, so a piece has an even number of rows.
  const int64_t count = predictor->count,
                max_rows = tws_imin(options->draws, 2 * tws_imax(PIECE_VALUES / count / 2, 1));
  if (max_rows == 0) return TWS_OK;
  piece_room room = {.noise_sd = options->latent ? 0 : sqrt(predictor->set.nugget),
                     .field_normals = predictor->embedding ? 0 : count};
  const int64_t columns =
      room.field_normals + predictor->regression.rank + (room.noise_sd > 0 ? count : 0);
  double *for_receiver = NULL;
  TWS_TRY(tws_new_view(call, TWS_F64, 1, max_rows, columns, &room.normals));
  TWS_TEMPORARY(call, room.host_normals, max_rows * columns);
  if (predictor->embedding)
    TWS_TRY(tws_new_view(call, TWS_F64, 1, max_rows, count, &room.fft_errors));
  if (options->receiver) TWS_TEMPORARY(call, for_receiver, max_rows * count);
  const double share = (1 - predictor->kriging_share) / (double)options->draws;
  for (int64_t first = 0; first < options->draws; first += max_rows) {
    const int64_t rows = tws_imin(max_rows, options->draws - first);
    double *draws = for_receiver ? for_receiver : result->draws + first * count;
    tws_call_stage(call, predictor->kriging_share + share * (double)first,
                   predictor->kriging_share + share * (double)(first + rows));
    TWS_TRY(draw_piece(call, predictor, &room, rows, draws, result));
    if (options->receiver && options->receiver(draws, rows, options->user))
      return TWS_FAIL(TWS_ERROR_CANCELLED, "cancelled");
  }
  return TWS_OK;
}
