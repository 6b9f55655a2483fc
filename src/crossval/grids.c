// Cases for the Fourier transform, and for fields by circulant embedding.
#include "cases.h"
#include "check.h"

enum { LINE, PLANE, SPACE, GIVEN_ON_CELLS, GIVEN_OFF_CELLS };

static tws_status fft(const crossval_case *spec, crossval_result *result) {
  const tws_shape shape =
      spec->variant == LINE ? tws_vector(spec->type, 360) : tws_batch(spec->type, 3, 8, 25);
  tws_array *real, *imaginary;
  TWS_TRY(crossval_array(result, shape, &real));
  TWS_TRY(crossval_array(result, shape, &imaginary));
  TWS_TRY(tws_sample(result->streams, tws_uniform(0, 1), NULL, real));
  TWS_TRY(tws_sample(result->streams, tws_uniform(0, 1), NULL, imaginary));
  result->output = spec->variant == LINE ? real : imaginary;
  return tws_fft(real, imaginary);
}

static tws_status field(const crossval_case *spec, crossval_result *result) {
  const tws_grid grid = (const tws_grid[]){tws_grid_of(1, 1, 270, 0.5), tws_grid_of(1, 9, 19, 0.5),
                                           tws_grid_of(2, 3, 5, 1), tws_grid_of(1, 5, 9, 0.5),
                                           tws_grid_of(1, 1, 21, 0.25)}[spec->variant];
  static const double x[] = {0.5, 3, 2, 0.6, 4.1, 2}, y[] = {1, 0.5, 2, 0, 0, 0},
                      values[] = {1, -2, 0.5};
  const int64_t first = spec->variant == GIVEN_OFF_CELLS ? 3 : 0;
  const tws_observations data = {tws_point_list(x + first, y + first, 3), values};
  const tws_embedding_options options = {spec->type, .mean = 0.5,
                                         .given = spec->variant >= GIVEN_ON_CELLS ? &data : NULL};
  tws_embedding *embedding;
  TWS_TRY(crossval_array(result, tws_matrix(spec->type, 3, grid.layers * grid.rows * grid.columns),
                         &result->output));
  TWS_TRY(tws_embedding_create(result->context, &grid, &(tws_matern){1.25, 2, 2, 0.1, 2, 0.4},
                               &options, &embedding));
  const tws_status status = tws_embedding_sample(embedding, result->streams, result->output);
  tws_embedding_destroy(embedding);
  return status;
}

crossval_case *crossval_add_grids(crossval_case *next) {
  static const crossval_case cases[] = {
      {"fft-line", fft, TWS_F64, .variant = LINE},
      {"fft-line", fft, TWS_F32, .variant = LINE},
      {"fft-3d", fft, TWS_F64, .variant = SPACE},
      {"fft-3d", fft, TWS_F32, .variant = SPACE},
      {"field-fft-line", field, TWS_F64, .variant = LINE},
      {"field-fft", field, TWS_F64, .variant = PLANE},
      {"field-fft", field, TWS_F32, .variant = PLANE},
      {"field-fft-3d", field, TWS_F64, .variant = SPACE},
      {"field-fft-given", field, TWS_F64, .variant = GIVEN_ON_CELLS},
      {"field-fft-given-off-cells", field, TWS_F64, .variant = GIVEN_OFF_CELLS}};
  for (int64_t i = 0; i < TWS_LENGTH(cases); i++)
    next = crossval_add(next, cases[i].name, cases[i]);
  return next;
}
