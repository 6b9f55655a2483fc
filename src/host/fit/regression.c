#include "regression.h"

#include "box_cox.h"
#include "host/dense/small.h"
#include "host/matern/model.h"
#include "kernels/math/exp.h"

enum { MAX_COVARIATES = 1000 };

typedef struct {
  char text[80];
} label;

static label covariate_label(const tws_survey *survey, int64_t number) {
  label made;
  if (survey->covariate_names)
    snprintf(made.text, sizeof made.text, "the covariate '%.60s'", survey->covariate_names[number]);
  else
    snprintf(made.text, sizeof made.text, "covariate %" PRId64, number + 1);
  return made;
}

tws_status tws_survey_check(const tws_survey *survey, const char *name, int64_t *count) {
  const int64_t columns = survey->covariate_count;
  TWS_TRY(tws_points_count(&survey->points, name, count));
  TWS_REQUIRE(columns >= 0 && columns <= MAX_COVARIATES,
              "there are %" PRId64 " covariates; the limit is %d", columns, MAX_COVARIATES);
  TWS_REQUIRE(columns == 0 || survey->covariates, "the covariates of the %s are NULL", name);
  for (int64_t i = 0; i < *count * columns; i++)
    TWS_REQUIRE(fabs(survey->covariates[i]) < 1e100,
                "%s is %g at number %" PRId64 " of the %s; it must be finite",
                covariate_label(survey, i % columns).text, survey->covariates[i], i / columns + 1,
                name);
  return TWS_OK;
}

// Makes a row orthogonal to the rows before it, by Gram-Schmidt. A second pass removes what
// rounding left. projections[j] receives how much of row j was removed.
static void project_out(const tws_regression *regression, int64_t row, double *projections) {
  const int64_t count = regression->count;
  double *values = regression->rows + row * count;
  memset(projections, 0, (size_t)row * sizeof *projections);
  for (int64_t turn = 0; turn < 2 * row; turn++) {
    const double *earlier = regression->rows + turn % row * count,
                 projection = tws_dot(earlier, values, count);
    projections[turn % row] += projection;
    for (int64_t i = 0; i < count; i++)
      values[i] -= projection * earlier[i];
  }
}

static tws_status orthonormalise(tws_regression *regression) {
  const int64_t count = regression->count, rank = regression->rank;
  for (int64_t row = 0; row < rank; row++) {
    double *values = regression->rows + row * count, *projections = regression->r + row * rank;
    for (int64_t i = 0; i < count; i++)
      values[i] = row == 0 ? 1 : regression->data->covariates[i * (rank - 1) + row - 1];
    project_out(regression, row, projections);
    projections[row] = sqrt(tws_dot(values, values, count));
    // The length of the covariate once its mean is removed.
    const double centred =
        row == 0 ? HUGE_VAL : sqrt(tws_dot(projections + 1, projections + 1, row));
    TWS_REQUIRE(centred > 1e-12 * fabs(projections[0]),
                "%s is constant, so it is collinear with the intercept; drop it",
                covariate_label(regression->data, row - 1).text);
    TWS_REQUIRE(row == 0 || projections[row] > 1e-7 * centred,
                "%s is collinear with the covariates before it; drop one of them",
                covariate_label(regression->data, row - 1).text);
    for (int64_t i = 0; i < count; i++)
      values[i] /= projections[row];
  }
  return TWS_OK;
}

// Makes the last row the residuals of the values, after any transformation, by ordinary least
// squares.
static void set_response(tws_regression *regression) {
  const int64_t count = regression->count;
  double *values = regression->rows + regression->rank * count, offset = 0;
  if (regression->logarithms) {
    // A negative power squeezes large values together. Transforming each relative to one of the
    // values keeps the digits of their differences.
    const double base = regression->logarithms[0], scale = tws_exp(regression->box_cox * base);
    offset = tws_box_cox_of_log(base, regression->box_cox);
    for (int64_t i = 0; i < count; i++)
      values[i] = scale * tws_box_cox_of_log(regression->logarithms[i] - base, regression->box_cox);
  } else {
    memcpy(values, regression->data->values, (size_t)count * sizeof *values);
  }
  project_out(regression, regression->rank, regression->ols_coefficients);
  regression->ols_coefficients[0] += offset * regression->r[0];
  regression->whitening.rows_changed = true;
}

void tws_regression_transform(tws_regression *regression, double box_cox) {
  if (!regression->logarithms || box_cox == regression->box_cox) return;
  regression->box_cox = box_cox;
  set_response(regression);
}

static tws_status take_logarithms(tws_call *call, tws_regression *regression) {
  TWS_TEMPORARY(call, regression->logarithms, regression->count);
  for (int64_t i = 0; i < regression->count; i++) {
    const double value = regression->data->values[i];
    TWS_REQUIRE(
        value >= 1e-100,
        "data value %" PRId64
        " is %g, and Box-Cox needs positive values; add a constant to all, or do without it",
        i + 1, value);
    regression->logarithms[i] = tws_log(value);
  }
  return TWS_OK;
}

tws_status tws_regression_open(tws_call *call, const tws_survey *data, double box_cox,
                               int64_t neighbours, bool exact, tws_regression *regression) {
  *regression = (tws_regression){data, .rank = data->covariate_count + 1, .box_cox = box_cox};
  TWS_TRY(tws_survey_check(data, "data points", &regression->count));
  TWS_REQUIRE(neighbours >= TWS_DENSE, "neighbours is %" PRId64, neighbours);
  TWS_REQUIRE(regression->count >= regression->rank,
              "there are %" PRId64 " data points, which is fewer than the %" PRId64 " coefficients",
              regression->count, regression->rank);
  TWS_TRY(tws_observations_check(&(tws_observations){data->points, data->values}, 0, TWS_F64));
  if (!isnan(box_cox)) TWS_TRY(take_logarithms(call, regression));
  TWS_TEMPORARY(call, regression->rows, (regression->rank + 1) * regression->count);
  TWS_TEMPORARY(call, regression->r, regression->rank * regression->rank);
  TWS_TEMPORARY(call, regression->ols_coefficients, regression->rank);
  TWS_TRY(orthonormalise(regression));
  set_response(regression);
  return tws_whitening_open(call, &data->points, regression->rows, regression->rank + 1,
                            tws_neighbours_for(neighbours, regression->count), exact,
                            &regression->whitening);
}

double tws_regression_solve(const tws_regression *regression, double *products) {
  const int64_t rank = regression->rank;
  double *last = products + rank * (rank + 1);
  if (!tws_small_factor(products, rank, rank + 1)) return (double)NAN;
  tws_small_forward(products, rank, rank + 1, last);
  return last[rank] - tws_dot(last, last, rank);
}

void tws_regression_coefficients(const tws_regression *regression, const double *solved,
                                 double *coefficients) {
  const int64_t rank = regression->rank;
  memcpy(coefficients, solved + rank * (rank + 1), (size_t)rank * sizeof *coefficients);
  tws_small_backward(solved, rank, rank + 1, coefficients);
  for (int64_t i = 0; i < rank; i++)
    coefficients[i] += regression->ols_coefficients[i];
  tws_small_backward(regression->r, rank, rank, coefficients);
}

void tws_regression_errors(const tws_regression *regression, const double *solved, double variance,
                           double *errors) {
  const int64_t rank = regression->rank;
  for (int64_t i = 0; i < rank; i++) {
    double unit[MAX_COVARIATES + 1] = {0};
    unit[i] = 1;
    tws_small_forward(regression->r, rank, rank, unit);
    tws_small_forward(solved, rank, rank + 1, unit);
    errors[i] = sqrt(variance * tws_dot(unit, unit, rank));
  }
}
