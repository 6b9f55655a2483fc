// Cases for the quantile function, linear algebra and fields.
#include <float.h>
#include <math.h>

#include "cases.h"
#include "check.h"

// The order spans more than one tile and several panels, and is a multiple of neither.
enum {
  SETS = 3,
  GRID_ROWS = 7,
  GRID_COLUMNS = 10,
  POINTS = GRID_ROWS * GRID_COLUMNS,
  DRAWS = 5,
  DATA = 5
};

static const tws_matern sets[SETS] = {
    {0.6, 3, 2, 0.1, 2, 0.6}, {2.15, 2, 1.5, 0.3, 0.5, -1}, {HUGE_VAL, 0.7, 1, 0.05, 1, 0}};
static const double data_x[DATA] = {0.5, 3, 7.25, 2, 9.5}, data_y[DATA] = {1, 2, 5.5, 6.125, 0},
                    data_values[DATA] = {0.3, -1, 2, 0.7, 1.1};

static tws_observations observations(void) {
  return (tws_observations){tws_point_list(data_x, data_y, DATA), data_values};
}

static tws_status new_output(const crossval_case *spec, crossval_result *result, int64_t rows,
                             int64_t columns) {
  return crossval_array(result, tws_batch(spec->type, SETS, rows, columns), &result->output);
}

static tws_status normals(const crossval_case *spec, crossval_result *result, int64_t rows,
                          int64_t columns, tws_array **array) {
  TWS_TRY(crossval_array(result, tws_batch(spec->type, SETS, rows, columns), array));
  return tws_sample(result->streams, tws_normal(0, 1), NULL, *array);
}

static tws_status quantile(const crossval_case *spec, crossval_result *result) {
  TWS_TRY(new_output(spec, result, 1, POINTS));
  TWS_TRY(tws_sample(result->streams, tws_lognormal(-30, 6), NULL, result->output));
  return tws_normal_quantile(result->output, NULL, result->output);
}

static tws_status matern(const crossval_case *spec, crossval_result *result) {
  const tws_points grid = tws_point_grid(GRID_ROWS, GRID_COLUMNS, 1),
                   others = observations().points;
  TWS_TRY(new_output(spec, result, POINTS, spec->variant ? DATA : POINTS));
  return tws_matern_covariance(&grid, spec->variant ? &others : NULL, sets, result->output);
}

enum { CHOLESKY, LDL, LDL_MULTIPLY, SOLVE, SOLVE_TRANSPOSED, FROM_FACTOR };

static tws_status factored(const crossval_case *spec, crossval_result *result) {
  const tws_linalg_options options = {.exact = spec->bound == 0,
                                      .transpose_a = spec->variant == SOLVE_TRANSPOSED};
  tws_array *l, *d, *z;
  TWS_TRY(matern(&(crossval_case){.type = spec->type}, result));
  l = result->output;
  TWS_TRY(crossval_array(result, tws_batch(spec->type, SETS, POINTS, 1), &d));
  TWS_TRY(spec->variant == LDL || spec->variant == LDL_MULTIPLY
              ? tws_ldl(l, &options, l, d, NULL)
              : tws_cholesky(l, &options, l, NULL));
  if (spec->variant <= LDL) return TWS_OK;
  if (spec->variant == FROM_FACTOR) {
    TWS_TRY(new_output(spec, result, DRAWS, POINTS));
    return tws_cholesky_sample(result->streams, l, &options, result->output);
  }
  TWS_TRY(normals(spec, result, POINTS, DRAWS, &z));
  TWS_TRY(new_output(spec, result, POINTS, DRAWS));
  return spec->variant == LDL_MULTIPLY ? tws_ldl_multiply(l, d, z, &options, result->output)
                                       : tws_solve(l, z, &options, result->output);
}

static tws_status product(const crossval_case *spec, crossval_result *result) {
  const tws_linalg_options options = {.exact = spec->bound == 0, .invert_diagonal = 1};
  tws_array *a, *b;
  TWS_TRY(normals(spec, result, 19, 35, &a));
  if (spec->variant) {
    TWS_TRY(crossval_array(result, tws_batch(spec->type, SETS, 19, 1), &b));
    TWS_TRY(tws_sample(result->streams, tws_normal(8, 1), NULL, b));
    TWS_TRY(new_output(spec, result, 35, 35));
    return tws_crossproduct(a, b, &options, result->output);
  }
  TWS_TRY(normals(spec, result, 35, 67, &b));
  TWS_TRY(new_output(spec, result, 19, 67));
  return tws_multiply(a, b, &options, result->output);
}

enum { FIELD, CONDITIONAL, KRIGING_MEAN, KRIGING_VARIANCE };

static tws_status field(const crossval_case *spec, crossval_result *result) {
  const tws_observations data = observations();
  const tws_points grid = tws_point_grid(5, 7, 1.5);
  const tws_field_options options = {
      .exact = spec->bound == 0, .mean = 0.5, .given = spec->variant == FIELD ? NULL : &data};
  TWS_TRY(new_output(spec, result, spec->variant <= CONDITIONAL ? DRAWS : 1, 35));
  if (spec->variant <= CONDITIONAL)
    return tws_field_sample(result->streams, &grid, sets, &options, result->output);
  tws_array *first = result->output;
  TWS_TRY(new_output(spec, result, 1, 35));
  return spec->variant == KRIGING_MEAN
             ? tws_field_krige(&grid, sets, &options, result->output, first)
             : tws_field_krige(&grid, sets, &options, first, result->output);
}

static tws_status loglik(const crossval_case *spec, crossval_result *result) {
  const tws_observations data = observations();
  double values[SETS];
  TWS_TRY(tws_field_loglik(result->context, &data, sets, SETS,
                           &(tws_field_options){.exact = spec->bound == 0, .type = spec->type},
                           values));
  TWS_TRY(crossval_array(result, tws_vector(TWS_F64, SETS), &result->output));
  return tws_array_write(result->output, values);
}

crossval_case *crossval_add_algebra(crossval_case *next) {
  static const struct {
    const char *name;
    tws_status (*run)(const crossval_case *, crossval_result *);
    int32_t variant;
    bool has_modes;
  } operations[] = {{"quantile", quantile, 0, false},
                    {"matern", matern, 0, false},
                    {"matern-cross", matern, 1, false},
                    {"cholesky", factored, CHOLESKY, true},
                    {"ldl", factored, LDL, true},
                    {"ldl-multiply", factored, LDL_MULTIPLY, true},
                    {"solve", factored, SOLVE, true},
                    {"solve-transposed", factored, SOLVE_TRANSPOSED, true},
                    {"cholesky-sample", factored, FROM_FACTOR, true},
                    {"multiply", product, 0, true},
                    {"crossproduct", product, 1, true},
                    {"field", field, FIELD, true},
                    {"field-given", field, CONDITIONAL, true},
                    {"kriging-mean", field, KRIGING_MEAN, true},
                    {"kriging-variance", field, KRIGING_VARIANCE, true},
                    {"loglik", loglik, 0, true}};
  for (int64_t i = 0; i < TWS_LENGTH(operations); i++) {
    for (tws_type type = TWS_F64; type <= TWS_F32; type++) {
      crossval_case spec = {
          .run = operations[i].run, .variant = operations[i].variant, .type = type};
      spec.quick = type == TWS_F64 && spec.run != quantile && spec.run != loglik &&
                   !(spec.run == field && spec.variant >= KRIGING_MEAN);
      next = crossval_add(next, operations[i].name, spec);
      // The bound of docs/reproducibility.md. These matrices' condition numbers are below 100.
      spec.bound = POINTS * 100 * (type == TWS_F64 ? DBL_EPSILON : (double)FLT_EPSILON);
      if (operations[i].has_modes) next = crossval_add(next, operations[i].name, spec);
    }
  }
  return next;
}
