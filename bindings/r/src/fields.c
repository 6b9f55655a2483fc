// Matérn fields with known parameters, grids, and batches of factors.
#include "glue.h"

_Static_assert(sizeof(tws_matern) == 6 * sizeof(double), "`sets` has six numbers for each set");

static const tws_matern *sets_of(SEXP arguments) {
  return (const tws_matern *)doubles(arguments, "sets");
}

static tws_type type_of(SEXP arguments) {
  return (tws_type)whole(arguments, "type");
}

SEXP grid_cover(SEXP arguments) {
  const tws_points points = points_of(entry(arguments, "points"));
  tws_grid grid = *grid_of(arguments);
  must(tws_grid_cover(&points, &grid));
  builder result = new_list();
  add_numbers(&result, "dim",
              (const double[]){(double)grid.layers, (double)grid.rows, (double)grid.columns}, 3);
  add_number(&result, "cell", grid.cell);
  add_numbers(&result, "origin", (const double[]){grid.west, grid.south, grid.bottom}, 3);
  return named_list(&result);
}

SEXP grid_cells(SEXP arguments) {
  const tws_grid grid = *grid_of(arguments);
  SEXP cells = new_doubles(3 * (double)(grid.layers * grid.rows * grid.columns));
  must(tws_grid_cells(&grid, REAL(cells)));
  return cells;
}

static tws_locations locations_of(SEXP sites) {
  return (tws_locations){whole(sites, "axes"), points_of(sites), grid_of(sites),
                         texts(sites, "labels"), .default_origin = whole(sites, "default_origin")};
}

static SEXP review(SEXP arguments, tws_cost *cost) {
  SEXP points = entry(arguments, "points"), given = entry(arguments, "given");
  const tws_fit fit = fit_of(arguments);
  const tws_field_job job = {whole(arguments, "task"),
                             locations_of(points),
                             locations_of(given),
                             whole(points, "lonlat") || whole(given, "lonlat"),
                             sets_of(arguments),
                             Rf_xlength(entry(arguments, "sets")) / 6,
                             &fit,
                             whole(arguments, "draws"),
                             whole(arguments, "method"),
                             whole(arguments, "neighbours"),
                             number(arguments, "jitter"),
                             number(arguments, "tolerance"),
                             .vertical_ratio = number(arguments, "vertical_ratio")};
  const tws_survey data = {.points = job.data.points, .values = doubles(arguments, "values")};
  must(tws_survey_review(&data, listener));
  return must(tws_field_review(&job, listener, cost));
}

SEXP field_review(SEXP arguments) {
  return review(arguments, NULL);
}

// Adds a result of this shape to the list. The call must have begun.
static tws_array *add_output(builder *result, const char *name, tws_shape shape) {
  const double count = (double)shape.batch * (double)shape.rows * (double)shape.columns;
  return wrap(shape, add_room(result, name, count));
}

// Ends the call, and makes its results doubles.
static SEXP end_outputs(builder *result, tws_type type, tws_status status) {
  end_call(status);
  for (SEXP pair = result->pairs; !Rf_isNull(pair); pair = CDR(pair))
    widen(CAR(pair), type);
  return named_list(result);
}

static tws_field_options options_of(SEXP arguments, tws_observations *given) {
  *given = (tws_observations){points_of(entry(arguments, "given")), doubles(arguments, "values")};
  return (tws_field_options){.mean = number(arguments, "mean"),
                             .given = given->values ? given : NULL,
                             .jitter = number(arguments, "jitter"),
                             .neighbours = whole(arguments, "neighbours"),
                             .vertical_ratio = number(arguments, "vertical_ratio")};
}

static tws_status embed(tws_context *context, SEXP arguments, const tws_grid *grid,
                        const tws_field_options *field, tws_embedding **embedding) {
  const tws_embedding_options options = {
      type_of(arguments), number(arguments, "tolerance"),         field->mean, field->given,
      field->neighbours,  .vertical_ratio = field->vertical_ratio};
  return tws_embedding_create(context, grid, sets_of(arguments), &options, embedding);
}

static SEXP sample_by_fft(SEXP arguments, const tws_field_options *field, tws_cost cost) {
  const tws_grid *grid = grid_of(entry(arguments, "points"));
  const tws_shape shape = tws_matrix(type_of(arguments), whole(arguments, "draws"),
                                     grid->layers * grid->rows * grid->columns);
  builder result = new_list();
  const tws_job *job = begin_job(arguments, cost);
  tws_array *out = add_output(&result, "values", shape);
  tws_embedding *embedding = NULL;
  tws_status status = embed(job->context, arguments, grid, field, &embedding);
  if (status == TWS_OK) status = tws_embedding_sample(embedding, job->streams, out);
  tws_embedding_destroy(embedding);
  return end_outputs(&result, shape.type, status);
}

// Gives covariances, fields, kriged means and variances, or a log-likelihood, as the `task` says.
SEXP field_run(SEXP arguments) {
  tws_cost cost;
  review(arguments, &cost);
  tws_observations given;
  const tws_field_options options = options_of(arguments, &given);
  if (whole(arguments, "method") == TWS_FIELD_FFT) return sample_by_fft(arguments, &options, cost);
  const tws_points points = points_of(entry(arguments, "points")),
                   *others = given.points.x ? &given.points : NULL;
  const tws_matern *sets = sets_of(arguments);
  const tws_type type = type_of(arguments);
  const int64_t task = whole(arguments, "task");
  const tws_shape shape =
      task == TWS_TASK_COVARIANCE
          ? tws_batch(type, XLENGTH(entry(arguments, "sets")) / 6, points.count,
                      (others ? others : &points)->count)
          : tws_matrix(type, task == TWS_TASK_SAMPLE ? whole(arguments, "draws") : 1,
                       task == TWS_TASK_LOGLIK ? 1 : points.count);
  builder result = new_list();
  const tws_job *job = begin_job(arguments, cost);
  tws_array *out = add_output(&result, "values", shape);
  return end_outputs(
      &result, type,
      task == TWS_TASK_SAMPLE ? tws_field_sample(job->streams, &points, sets, &options, out)
      : task == TWS_TASK_KRIGE
          ? tws_field_krige(&points, sets, &options, out, add_output(&result, "variance", shape))
      : task == TWS_TASK_LOGLIK
          ? tws_field_loglik(job->context, &given, sets, 1, &options, REAL(CAR(result.pairs)))
          : tws_field_covariance(&points, others, sets, &options, out));
}

static void end_embedding(SEXP pointer) {
  tws_embedding_destroy(R_ExternalPtrAddr(pointer));
  R_ClearExternalPtr(pointer);
}

SEXP embedding_create(SEXP arguments) {
  tws_observations given;
  const tws_field_options field = options_of(arguments, &given);
  tws_embedding *embedding = NULL;
  builder result = new_list();
  SEXP pointer = add(&result, "pointer", new_pointer(end_embedding));
  const tws_status status =
      embed(begin_call(context_of(arguments)), arguments, grid_of(arguments), &field, &embedding);
  R_SetExternalPtrAddr(pointer, embedding);
  end_call(status);
  const tws_embedding_info *info = tws_embedding_describe(embedding);
  add_embedding(&result, info);
  expect_memory(40 * (double)(info->torus[0] * info->torus[1] * info->torus[2]));
  return named_list(&result);
}

SEXP embedding_sample(SEXP arguments) {
  builder result = new_list();
  begin_call(context_of(arguments));
  tws_array *out = add_output(
      &result, "values",
      tws_matrix(type_of(arguments), whole(arguments, "draws"), whole(arguments, "cells")));
  return end_outputs(&result, type_of(arguments),
                     tws_embedding_sample(R_ExternalPtrAddr(entry(arguments, "embedding")),
                                          streams_of(arguments), out));
}

// The input `name`, as a batch of matrices of so many rows and columns.
static tws_array *wrap_batch(SEXP arguments, const char *name, int64_t rows, int64_t columns) {
  SEXP values = entry(arguments, name);
  return wrap(tws_batch(type_of(arguments), XLENGTH(values) / rows / columns, rows, columns),
              narrow(values, type_of(arguments)));
}

SEXP ldl_factor(SEXP arguments) {
  const int64_t order = whole(arguments, "order"), sets = whole(arguments, "sets");
  const tws_type type = type_of(arguments);
  builder result = new_list();
  begin_job(arguments, tws_dense_cost((double)sets, (double)order, 0));
  const tws_array *a = wrap_batch(arguments, "a", order, order);
  tws_array *l = add_output(&result, "l", tws_batch(type, sets, order, order)),
            *d = add_output(&result, "d", tws_batch(type, sets, order, 1));
  return end_outputs(&result, type, tws_ldl(a, NULL, l, d, NULL));
}

// The factors with zeros above the diagonal, and with ones on it if `unit`. They are copied only if
// they are not so already.
static SEXP lower_triangles(SEXP factors, int64_t order, bool unit) {
  SEXP clean = factors;
  double *values = REAL(factors);
  for (int64_t row = 0, rows = XLENGTH(factors) / order; row < rows; row++) {
    for (int64_t diagonal = row % order, column = diagonal + !unit; column < order; column++) {
      if (values[row * order + column] == (column == diagonal)) continue;
      if (clean == factors) values = REAL(clean = Rf_duplicate(factors));
      values[row * order + column] = column == diagonal;
    }
  }
  return clean;
}

SEXP ldl_multiply(SEXP arguments) {
  const int64_t order = whole(arguments, "order"), sets = whole(arguments, "sets"),
                columns = whole(arguments, "columns");
  const tws_type type = type_of(arguments);
  SEXP factors = PROTECT(lower_triangles(entry(arguments, "l"), order, whole(arguments, "unit")));
  builder result = new_list();
  begin_call(context_of(arguments));
  const tws_array *l = wrap(tws_batch(type, sets, order, order), narrow(factors, type)),
                  *d = wrap_batch(arguments, "d", order, 1),
                  *z = wrap_batch(arguments, "z", order, columns);
  tws_array *out = add_output(&result, "values", tws_batch(type, sets, order, columns));
  SEXP list = end_outputs(&result, type, tws_ldl_multiply(l, d, z, NULL, out));
  UNPROTECT(1);
  return list;
}
