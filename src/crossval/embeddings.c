// Cases for the choice of an embedding's torus and taper, and for conditioning its fields on data.
#include <math.h>

#include "check.h"
#include "surveys.h"

typedef struct {
  const char *name;
  crossval_size size;
  tws_type type;
  int64_t layers, rows, columns;
  double cell;
  int64_t data; // scattered over the unit line, square or cube
  int64_t neighbours;
  double range;
  double shape; // 0 stands for each of `shapes` in turn
} embedding_case;

// On both sides of each shape at which the taper changes.
static const double shapes[] = {0.3, 0.6, 0.61, 3, 3.1, 8, 8.1, 50, 51, HUGE_VAL};

// clang-format off
static const embedding_case embedding_cases[] = {
    {"fft-given-line", CROSSVAL_MEDIUM, TWS_F64, 1, 1, 60, 0.0175, 9, 0, 0.1, 1.25},
    {"fft-given-plane", CROSSVAL_MEDIUM, TWS_F64, 1, 14, 14, 0.07, 9, 0, 0.3, 1.25},
    {"fft-given-neighbours", CROSSVAL_MEDIUM, TWS_F64, 1, 14, 14, 0.07, 20, 5, 0.3, 1.25},
    {"fft-given-space", CROSSVAL_MEDIUM, TWS_F64, 4, 4, 4, 0.3, 5, 0, 0.4, 0.5},
    // The grid covers one corner of the data, so the padding leaves the far data out.
    {"fft-given-far", CROSSVAL_MEDIUM, TWS_F64, 1, 10, 10, 0.02, 40, 0, 0.15, 0.5},
    {"fft-given-many-draws", CROSSVAL_LARGE, TWS_F32, 1, 40, 40, 0.025, 30, 0, 0.2, 2.5},
    // A search among random grids found these. Each depends on a constant that no other case does.
    {"fft-torus-wrapped", CROSSVAL_LARGE, TWS_F32, 1, 1, 20000, 5e-05, 0, 0, 0.3, 2.5},
    {"fft-torus-line", CROSSVAL_LARGE, TWS_F32, 1, 1, 9000, 0.00011, 0, 0, 0.2, 30},
    {"fft-torus-plane", CROSSVAL_LARGE, TWS_F32, 1, 300, 300, 0.0033, 0, 0, 0.3, 30},
    {"fft-tapers-line", CROSSVAL_LARGE, TWS_F64, 1, 1, 100, 0.01, 0, 0, 0.8, 0},
    {"fft-tapers-long-line", CROSSVAL_LARGE, TWS_F64, 1, 1, 9000, 0.0001, 0, 0, 2, 0},
    {"fft-tapers-short", CROSSVAL_LARGE, TWS_F64, 1, 150, 200, 0.005, 0, 0, 0.1, 0},
    {"fft-tapers", CROSSVAL_LARGE, TWS_F64, 1, 150, 200, 0.005, 0, 0, 0.6, 0},
    {"fft-tapers", CROSSVAL_LARGE, TWS_F32, 1, 150, 200, 0.005, 0, 0, 0.6, 0},
    {"fft-tapers-long", CROSSVAL_LARGE, TWS_F64, 1, 10, 10, 0.1, 0, 0, 8, 0},
    {"fft-tapers-long", CROSSVAL_LARGE, TWS_F32, 1, 10, 10, 0.1, 0, 0, 30, 0},
    {"fft-tapers-space", CROSSVAL_LARGE, TWS_F64, 24, 24, 24, 0.04, 0, 0, 0.6, 0}};
// clang-format on

// Draws one shape's fields, and adds the digest of them and of the embedding's description.
static tws_status draw_shape(const embedding_case *chosen, double shape,
                             const tws_observations *given, crossval_result *result,
                             uint64_t *digest) {
  const tws_grid grid = tws_grid_of(chosen->layers, chosen->rows, chosen->columns, chosen->cell);
  const tws_matern set = {shape, chosen->range, 250, given ? 25 : 0, 1.5, 0.4};
  const tws_embedding_options options = {chosen->type, .mean = 64, .given = given,
                                         .neighbours = chosen->neighbours};
  tws_embedding *embedding;
  TWS_TRY(tws_embedding_create(result->context, &grid, &set, &options, &embedding));
  const tws_embedding_info info = *tws_embedding_describe(embedding);
  const tws_status status = tws_embedding_sample(embedding, result->streams, result->output);
  tws_embedding_destroy(embedding);
  TWS_TRY(status);
  TWS_TRY(crossval_digest(result, digest));
  *digest = crossval_hash(*digest, &info, sizeof info);
  return TWS_OK;
}

static tws_status run_embedding(const crossval_case *spec, crossval_result *result) {
  const embedding_case *chosen = &embedding_cases[spec->variant];
  const int64_t draws = chosen->data == 0                ? 1
                        : chosen->size == CROSSVAL_LARGE ? 45
                                                         : 3,
                cells = chosen->layers * chosen->rows * chosen->columns;
  const crossval_scatter scatter = chosen->layers > 1 ? IN_SPACE
                                   : chosen->rows > 1 ? IN_PLANE
                                                      : ON_LINE;
  tws_survey data = {0};
  uint64_t digests[TWS_LENGTH(shapes)] = {0};
  if (chosen->data) {
    TWS_TRY(crossval_draw_points(result, scatter, chosen->data, &data));
    TWS_TRY(crossval_draw_values(result, (tws_matern){1.25, 0.2, 1, 0.1, 1, 0}, &data));
  }
  const tws_observations given = {data.points, data.values};
  TWS_TRY(crossval_array(result, tws_matrix(chosen->type, draws, cells), &result->output));
  if (chosen->shape > 0)
    return draw_shape(chosen, chosen->shape, chosen->data ? &given : NULL, result, digests);
  for (int64_t i = 0; i < TWS_LENGTH(shapes); i++)
    TWS_TRY(draw_shape(chosen, shapes[i], NULL, result, &digests[i]));
  TWS_TRY(crossval_array(result, tws_vector(TWS_I64, TWS_LENGTH(digests)), &result->output));
  return tws_array_write(result->output, digests);
}

crossval_case *crossval_add_embeddings(crossval_case *next) {
  for (int32_t i = 0; i < TWS_LENGTH(embedding_cases); i++) {
    const embedding_case *chosen = &embedding_cases[i];
    next = crossval_add(
        next, chosen->name,
        (crossval_case){
            .run = run_embedding, .type = chosen->type, .variant = i, .size = chosen->size});
  }
  return next;
}
