#include "regression.h"

#include <stdio.h>

#include "host/fields/plan.h"
#include "kernels/math/exp.h"
#include "small.h"

enum { MAX_DENSE = 1000, USUAL_NEIGHBOURS = 30, MAX_COVARIATES = 1000 };

int64_t tws_neighbours_for(int64_t option, int64_t count) {
  if (option == 0) return count > MAX_DENSE ? USUAL_NEIGHBOURS : 0;
  return tws_imax(option, 0);
}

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

// Takes the earlier rows out of one, by Gram and Schmidt. A second pass removes what rounding left.
static void project_out(const tws_regression *model, int64_t row, double *shares) {
  const int64_t count = model->count;
  double *own = model->rows + row * count;
  memset(shares, 0, (size_t)row * sizeof *shares);
  for (int64_t turn = 0; turn < 2 * row; turn++) {
    const double *earlier = model->rows + turn % row * count, share = tws_dot(earlier, own, count);
    shares[turn % row] += share;
    for (int64_t i = 0; i < count; i++)
      own[i] -= share * earlier[i];
  }
}

static tws_status orthonormalise(tws_regression *model) {
  const int64_t count = model->count, rank = model->rank;
  for (int64_t row = 0; row < rank; row++) {
    double *own = model->rows + row * count, *shares = model->r + row * rank;
    for (int64_t i = 0; i < count; i++)
      own[i] = row == 0 ? 1 : model->data->covariates[i * (rank - 1) + row - 1];
    project_out(model, row, shares);
    shares[row] = sqrt(tws_dot(own, own, count));
    const double centred = row == 0 ? HUGE_VAL : sqrt(tws_dot(shares + 1, shares + 1, row));
    TWS_REQUIRE(centred > 1e-12 * fabs(shares[0]),
                "%s is constant, so it is collinear with the intercept; drop it",
                covariate_label(model->data, row - 1).text);
    TWS_REQUIRE(row == 0 || shares[row] > 1e-7 * centred,
                "%s is collinear with the covariates before it; drop one of them",
                covariate_label(model->data, row - 1).text);
    for (int64_t i = 0; i < count; i++)
      own[i] /= shares[row];
  }
  return TWS_OK;
}

static double box_cox_of(double logarithm, double power) {
  double whole;
  return power == 0 ? logarithm
                    : tws_expm1(fmax(fmin(power * logarithm, 700), -700), &whole) / power;
}

static void set_response(tws_regression *model) {
  const int64_t count = model->count;
  double *own = model->rows + model->rank * count, offset = 0;
  if (model->logarithms) {
    // A negative power squeezes large values together. Transforming each relative to one of the
    // values keeps the digits of their differences.
    const double base = model->logarithms[0], scale = tws_exp(model->box_cox * base);
    offset = box_cox_of(base, model->box_cox);
    for (int64_t i = 0; i < count; i++)
      own[i] = scale * box_cox_of(model->logarithms[i] - base, model->box_cox);
  } else {
    memcpy(own, model->data->values, (size_t)count * sizeof *own);
  }
  project_out(model, model->rank, model->ordinary);
  model->ordinary[0] += offset * model->r[0];
  model->whitening.stale = true;
}

void tws_regression_transform(tws_regression *model, double box_cox) {
  if (!model->logarithms || box_cox == model->box_cox) return;
  model->box_cox = box_cox;
  set_response(model);
}

tws_status tws_regression_open(tws_call *call, const tws_survey *data, double box_cox,
                               int64_t neighbours, bool exact, tws_regression *model) {
  *model = (tws_regression){data, .rank = data->covariate_count + 1, .box_cox = box_cox};
  TWS_TRY(tws_survey_check(data, "data points", &model->count));
  TWS_REQUIRE(data->values, "the data's values are NULL");
  TWS_REQUIRE(neighbours >= TWS_DENSE, "neighbours is %" PRId64, neighbours);
  TWS_REQUIRE(model->count >= model->rank,
              "there are %" PRId64 " data points, which is fewer than the %" PRId64 " coefficients",
              model->count, model->rank);
  if (!isnan(box_cox)) TWS_TEMPORARY(call, model->logarithms, model->count);
  for (int64_t i = 0; i < model->count; i++) {
    const double value = data->values[i];
    TWS_REQUIRE(fabs(value) <= 1e100,
                "data value %" PRId64 " is %g; it must be finite, and within 1e+100", i + 1, value);
    if (!model->logarithms) continue;
    TWS_REQUIRE(
        value >= 1e-100,
        "data value %" PRId64
        " is %g, and Box-Cox needs positive values; add a constant to all, or do without it",
        i + 1, value);
    model->logarithms[i] = tws_log(value);
  }
  TWS_TEMPORARY(call, model->rows, (model->rank + 1) * model->count);
  TWS_TEMPORARY(call, model->r, model->rank * model->rank);
  TWS_TEMPORARY(call, model->ordinary, model->rank);
  TWS_TRY(orthonormalise(model));
  set_response(model);
  return tws_whitening_open(call, &data->points, model->rows, model->rank + 1,
                            tws_neighbours_for(neighbours, model->count), exact, &model->whitening);
}

double tws_regression_reduce(const tws_regression *model, double *products) {
  const int64_t rank = model->rank;
  double *last = products + rank * (rank + 1);
  if (!tws_small_factor(products, rank, rank + 1)) return (double)NAN;
  tws_small_forward(products, rank, rank + 1, last);
  return last[rank] - tws_dot(last, last, rank);
}

void tws_regression_coefficients(const tws_regression *model, const double *reduced,
                                 double *coefficients) {
  const int64_t rank = model->rank;
  memcpy(coefficients, reduced + rank * (rank + 1), (size_t)rank * sizeof *coefficients);
  tws_small_backward(reduced, rank, rank + 1, coefficients);
  for (int64_t i = 0; i < rank; i++)
    coefficients[i] += model->ordinary[i];
  tws_small_backward(model->r, rank, rank, coefficients);
}

void tws_regression_errors(const tws_regression *model, const double *reduced, double variance,
                           double *errors) {
  const int64_t rank = model->rank;
  for (int64_t i = 0; i < rank; i++) {
    double unit[MAX_COVARIATES + 1] = {0};
    unit[i] = 1;
    tws_small_forward(model->r, rank, rank, unit);
    tws_small_forward(reduced, rank, rank + 1, unit);
    errors[i] = sqrt(variance * tws_dot(unit, unit, rank));
  }
}
