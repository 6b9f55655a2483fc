#include "regression.h"

#include "host/dense/small.h"
#include "host/matern/model.h"
#include "kernels/math/exp.h"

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
  char label[TWS_TEXT_SIZE];
  for (int64_t row = 0; row < rank; row++) {
    double *values = regression->rows + row * count, *projections = regression->r + row * rank;
    for (int64_t i = 0; i < count; i++)
      values[i] = row == 0 ? 1 : regression->data.covariates[i * (rank - 1) + row - 1];
    project_out(regression, row, projections);
    projections[row] = sqrt(tws_dot(values, values, count));
    // The length of the covariate once its mean is removed.
    const double centred =
        row == 0 ? HUGE_VAL : sqrt(tws_dot(projections + 1, projections + 1, row));
    TWS_REQUIRE(centred > 1e-12 * fabs(projections[0]),
                "%s is constant, so it is collinear with the intercept; drop it",
                tws_covariate_label(&regression->data, row - 1, label));
    TWS_REQUIRE(row == 0 || projections[row] > 1e-7 * centred,
                "%s is collinear with the covariates before it; drop one of them",
                tws_covariate_label(&regression->data, row - 1, label));
    for (int64_t i = 0; i < count; i++)
      values[i] /= projections[row];
  }
  return TWS_OK;
}

// Makes the last row the residuals of the values, after any transformation, by ordinary least
// squares.
static void set_response(tws_regression *regression) {
  const int64_t count = regression->count;
  const double power = regression->box_cox, log_unit = regression->log_unit;
  double *values = regression->rows + regression->rank * count;
  if (regression->logarithms) {
    const double scale = tws_exp(power * log_unit);
    for (int64_t i = 0; i < count; i++)
      values[i] = scale * tws_box_cox_of_log(regression->logarithms[i] - log_unit, power);
  } else {
    memcpy(values, regression->data.values, (size_t)count * sizeof *values);
  }
  project_out(regression, regression->rank, regression->ols_coefficients);
  // Logarithms lose no digits, so they are held whole.
  if (power == 0) regression->ols_coefficients[0] += log_unit * regression->r[0];
  regression->whitening.rows_changed = true;
}

tws_box_cox tws_regression_box_cox(const tws_regression *regression, double cap) {
  const double power = regression->box_cox, log_unit = power == 0 ? 0 : regression->log_unit;
  return (tws_box_cox){power, cap, tws_exp(log_unit), tws_exp(power * log_unit)};
}

void tws_regression_transform(tws_regression *regression, double box_cox) {
  if (!regression->logarithms || box_cox == regression->box_cox) return;
  regression->box_cox = box_cox;
  set_response(regression);
}

static tws_status take_logarithms(tws_call *call, tws_regression *regression) {
  double sum = 0;
  TWS_TEMPORARY(call, regression->logarithms, regression->count);
  for (int64_t i = 0; i < regression->count; i++) {
    const double value = regression->data.values[i];
    TWS_REQUIRE(
        value >= 1e-100,
        "data value %" PRId64
        " is %g, and Box-Cox needs positive values; add a constant to all, or do without it",
        i + 1, value);
    regression->logarithms[i] = tws_log(value);
    sum += regression->logarithms[i];
  }
  // The typical value is the geometric mean. Any value will do for the plain logarithm.
  regression->log_unit =
      regression->box_cox == 0 ? regression->logarithms[0] : sum / (double)regression->count;
  return TWS_OK;
}

// Chooses between dense and nearest-neighbour work. Pooling can leave so few stations that the work
// is dense by default. That work is then exact, so that pooling costs no caller the same bits.
static tws_status open_whitening(tws_call *call, tws_regression_options options,
                                 tws_regression *regression) {
  const tws_observations data = {regression->data.points, regression->data.values};
  tws_stations stations = tws_unpooled(data.points);
  if (options.always_pool || tws_neighbours_for(options.neighbours, stations.count))
    TWS_TRY(tws_stations_find(call, &data, options.has_nugget, &stations));
  return tws_whitening_open(call, &stations, regression->rows, regression->rank + 1,
                            tws_neighbours_for(options.neighbours, stations.count),
                            options.exact || stations.station_of, &regression->whitening);
}

tws_status tws_regression_open(tws_call *call, const tws_survey *data,
                               tws_regression_options options, tws_regression *regression) {
  *regression =
      (tws_regression){*data, .rank = data->covariate_count + 1, .box_cox = options.box_cox};
  TWS_TRY(tws_survey_check(data, "data points", &regression->count));
  TWS_REQUIRE(options.neighbours >= TWS_DENSE, "neighbours is %" PRId64, options.neighbours);
  TWS_REQUIRE(regression->count >= regression->rank,
              "there are %" PRId64 " data points, which is fewer than the %" PRId64 " coefficients",
              regression->count, regression->rank);
  TWS_TRY(tws_observations_check(&(tws_observations){data->points, data->values}, 0, TWS_F64));
  TWS_TRY(tws_survey_unwrap(call, data, &regression->data));
  if (!isnan(options.box_cox)) TWS_TRY(take_logarithms(call, regression));
  TWS_TEMPORARY(call, regression->rows, (regression->rank + 1) * regression->count);
  TWS_TEMPORARY(call, regression->r, regression->rank * regression->rank);
  TWS_TEMPORARY(call, regression->ols_coefficients, regression->rank);
  TWS_TRY(orthonormalise(regression));
  set_response(regression);
  return open_whitening(call, options, regression);
}

double tws_regression_solve(const tws_regression *regression, double *products) {
  const int64_t rank = regression->rank;
  double *last = products + rank * (rank + 1);
  if (!tws_small_factor(products, rank, rank + 1)) return (double)NAN;
  tws_small_forward(products, rank, rank + 1, last);
  return last[rank] - tws_dot(last, last, rank);
}

tws_status tws_regress(tws_call *call, const tws_survey *data, const tws_matern *set,
                       tws_regression_options options, tws_regression *regression,
                       double **solved) {
  double log_determinant;
  options.has_nugget = set->nugget > 0;
  TWS_TRY(tws_regression_open(call, data, options, regression));
  TWS_TRY(tws_refuse_equal_points(call, &data->points, TWS_DATA_POINTS, (tws_set_list){set, 1, 0}));
  TWS_TEMPORARY(call, *solved, (regression->rank + 1) * (regression->rank + 1));
  TWS_TRY(tws_whitening_search(call, &regression->whitening, set, 1, 1));
  TWS_TRY(tws_whiten(call, &regression->whitening, set, 1, 1, &log_determinant, *solved));
  if (!isnan(log_determinant + tws_regression_solve(regression, *solved))) return TWS_OK;
  return TWS_REFUSE(TWS_ERROR_NOT_POSITIVE_DEFINITE, SINGULAR_DATA,
                    "the covariance of the data is not positive definite", TWS_NUGGET_ADVICE,
                    {"set", 1});
}

void tws_regression_trend(const tws_regression *regression, const double *solved,
                          double *coefficients) {
  const int64_t rank = regression->rank;
  memcpy(coefficients, solved + rank * (rank + 1), (size_t)rank * sizeof *coefficients);
  tws_small_backward(solved, rank, rank + 1, coefficients);
  for (int64_t i = 0; i < rank; i++)
    coefficients[i] += regression->ols_coefficients[i];
  tws_small_backward(regression->r, rank, rank, coefficients);
}

void tws_regression_coefficients(const tws_regression *regression, const double *solved,
                                 double *coefficients) {
  tws_regression_trend(regression, solved, coefficients);
  if (regression->logarithms && regression->box_cox != 0)
    coefficients[0] += tws_box_cox_of_log(regression->log_unit, regression->box_cox);
}

void tws_regression_errors(const tws_regression *regression, const double *solved, double variance,
                           double *errors) {
  const int64_t rank = regression->rank;
  for (int64_t i = 0; i < rank; i++) {
    double unit[TWS_MAX_COVARIATES + 1] = {0};
    unit[i] = 1;
    tws_small_forward(regression->r, rank, rank, unit);
    tws_small_forward(solved, rank, rank + 1, unit);
    errors[i] = sqrt(variance * tws_dot(unit, unit, rank));
  }
}
