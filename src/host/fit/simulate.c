// tws_fit_simulate: new measurements from a fitted model, as for a parametric bootstrap.
#include "box_cox.h"
#include "host/dense/small.h"
#include "host/fields/sample.h"
#include "host/sampling/family.h"
#include "parameters.h"
#include "regression.h"

// The model's scale loses the field if the field's deviation is less than this share of the
// intercept. A negative power does that to large values, and a positive power to small ones.
#define LOST_IN_INTERCEPT 1e-6

#define STATION_NUGGET 1e-5 // times the nugget

// A trend, and what turns its values into the data's units.
typedef struct {
  const double *coefficients;
  tws_box_cox box_cox;
} scaled_trend;

// Estimates the coefficients again from the survey's values, on a scale that keeps their digits.
static tws_status estimate_trend(tws_call *call, tws_survey survey, const tws_fit *fit,
                                 scaled_trend *trend) {
  const tws_matern set = tws_set_of(fit->estimates);
  tws_regression regression;
  double *solved, *coefficients;
  TWS_REQUIRE(survey.values,
              "with box_cox %g, values of this size leave the intercept too few digits; give the "
              "survey its values, or fit them in units that bring them near 1",
              fit->estimates[TWS_FIT_BOX_COX]);
  TWS_TRY(tws_points_apply_vertical_ratio(call, fit->estimates[TWS_FIT_VERTICAL_RATIO],
                                          &survey.points));
  TWS_TRY(tws_regress(call, &survey, &set, tws_options_of_fit(fit), &regression, &solved));
  TWS_TEMPORARY(call, coefficients, regression.rank);
  tws_regression_trend(&regression, solved, coefficients);
  *trend = (scaled_trend){coefficients, tws_regression_box_cox(&regression, HUGE_VAL)};
  return TWS_OK;
}

// Draws the field with its nugget. If the fit pooled its measurements, the field is drawn at the
// stations, and each measurement then gets its own noise.
static tws_status draw_fields(tws_call *call, tws_streams *streams, const tws_survey *survey,
                              const tws_fit *fit, int64_t draws, double *values) {
  tws_matern set = tws_set_of(fit->estimates);
  const double noise = sqrt(set.nugget);
  tws_field_options options = {.exact = fit->exact,
                               .neighbours = fit->neighbours,
                               .vertical_ratio = fit->estimates[TWS_FIT_VERTICAL_RATIO]};
  tws_stations stations = tws_unpooled(survey->points);
  tws_view fields, normals;
  double *at_stations = values;
  if (fit->stations || fit->neighbours)
    TWS_TRY(tws_stations_find(call, &(tws_observations){survey->points, survey->values},
                              survey->values && noise > 0, &stations));
  const int64_t count = stations.measurements;
  if (stations.station_of) {
    // The stations keep a trace of the nugget, since a smooth field alone may be singular.
    set.nugget *= STATION_NUGGET;
    TWS_TEMPORARY(call, at_stations, draws * stations.count);
  }
  TWS_TRY(tws_new_view(call, TWS_F64, 1, draws, stations.count, &fields));
  TWS_TRY(tws_cholesky_fields(call, streams, &stations.points, &set, &options, fields));
  TWS_TRY(tws_view_read(call, fields, at_stations));
  if (!stations.station_of) return TWS_OK;
  TWS_TRY(tws_new_view(call, TWS_F64, 1, draws, count, &normals));
  TWS_TRY(tws_sample_normals(call, streams, normals));
  TWS_TRY(tws_view_read(call, normals, values));
  for (int64_t i = 0; i < draws * count; i++)
    values[i] = at_stations[i / count * stations.count + stations.station_of[i % count]] +
                noise * values[i];
  return TWS_OK;
}

static tws_status simulate(tws_call *call, tws_streams *streams, const tws_survey *given,
                           const tws_fit *fit, const double *coefficients, int64_t draws,
                           int64_t count, double *values) {
  const tws_matern set = tws_set_of(fit->estimates);
  const double power = fit->estimates[TWS_FIT_BOX_COX];
  const int64_t covariates = given->covariate_count;
  scaled_trend trend = {coefficients, {power, HUGE_VAL, 1, 1}};
  tws_survey survey = *given;
  double *means;
  TWS_TRY(tws_survey_unwrap(call, given, &survey));
  if (fabs(power) > 0 &&
      sqrt(set.variance + set.nugget) < LOST_IN_INTERCEPT * fabs(coefficients[0]))
    TWS_TRY(estimate_trend(call, *given, fit, &trend));
  TWS_TEMPORARY(call, means, count);
  for (int64_t i = 0; i < count; i++) {
    means[i] = trend.coefficients[0];
    if (covariates)
      means[i] += tws_dot(survey.covariates + i * covariates, trend.coefficients + 1, covariates);
    TWS_REQUIRE(isfinite(means[i]), "the coefficients must be finite");
  }
  TWS_TRY(draw_fields(call, streams, &survey, fit, draws, values));
  for (double *draw = values; draw < values + draws * count; draw += count) {
    for (int64_t i = 0; i < count; i++) {
      draw[i] += means[i];
      if (!isnan(power)) draw[i] = tws_back_transform(trend.box_cox, draw[i]);
    }
    TWS_TRY(tws_call_poll(call));
  }
  return TWS_OK;
}

// A normal can fall beyond the range of the Box-Cox transformation. The value is then infinite with
// a negative power, and 0 with a positive power. A few zeros do little harm.
static void review_ends(const double *values, int64_t count, tws_listener listener) {
  int64_t infinite = 0, zeros = 0;
  for (int64_t i = 0; i < count; i++) {
    infinite += isinf(values[i]) != 0;
    zeros += values[i] == 0;
  }
  if (infinite)
    TWS_WARN(
        listener, INFINITE_VALUES,
        TWS_TEXT("a negative Box-Cox power makes %" PRId64 " of the values infinite", infinite),
        "fit with box_cox=0", {"values", (double)infinite});
  if (100 * zeros > count)
    TWS_WARN(listener, ZERO_VALUES,
             TWS_TEXT("a positive Box-Cox power cuts %.0f%% of the values off at 0",
                      100 * (double)zeros / (double)count),
             "fit with a smaller power, such as box_cox=0", {"values", (double)zeros});
}

tws_status tws_fit_simulate(tws_streams *streams, const tws_survey *points, const tws_fit *fit,
                            const double *coefficients, int64_t draws, tws_listener listener,
                            double *values) {
  TWS_GIVEN(streams);
  TWS_GIVEN(points);
  TWS_GIVEN(fit);
  TWS_GIVEN(coefficients);
  TWS_GIVEN(values);
  TWS_REQUIRE(draws > 0 && draws < INT32_MAX, "draws is %" PRId64, draws);
  int64_t count;
  TWS_TRY(tws_parameters_check(fit->estimates));
  TWS_TRY(tws_survey_check(points, "points", &count));
  tws_call call;
  tws_call_begin(&call, streams->context);
  TWS_TRY(tws_call_end(&call,
                       simulate(&call, streams, points, fit, coefficients, draws, count, values)));
  if (!isnan(fit->estimates[TWS_FIT_BOX_COX])) review_ends(values, draws * count, listener);
  return TWS_OK;
}
