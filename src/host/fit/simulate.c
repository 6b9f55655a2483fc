// tws_fit_simulate: new measurements from a fitted model, as for a parametric bootstrap.
#include "box_cox.h"
#include "host/dense/small.h"
#include "host/fields/sample.h"
#include "parameters.h"
#include "regression.h"

static tws_status simulate(tws_call *call, tws_streams *streams, const tws_survey *survey,
                           const tws_fit *fit, const double *coefficients, int64_t draws,
                           double *values) {
  const tws_matern set = tws_set_of(fit->estimates);
  const tws_box_cox box_cox = {fit->estimates[TWS_FIT_BOX_COX], HUGE_VAL};
  const tws_field_options options = {.exact = fit->exact,
                                     .neighbours = fit->neighbours,
                                     .vertical_ratio = fit->estimates[TWS_FIT_VERTICAL_RATIO]};
  const int64_t covariates = survey->covariate_count;
  int64_t count;
  double *trend;
  tws_view fields;
  TWS_TRY(tws_parameters_check(fit->estimates));
  TWS_TRY(tws_survey_check(survey, "points", &count));
  TWS_TEMPORARY(call, trend, count);
  for (int64_t i = 0; i < count; i++) {
    trend[i] = coefficients[0];
    if (covariates)
      trend[i] += tws_dot(survey->covariates + i * covariates, coefficients + 1, covariates);
    TWS_REQUIRE(isfinite(trend[i]), "the coefficients must be finite");
  }
  TWS_TRY(tws_new_view(call, TWS_F64, 1, draws, count, &fields));
  TWS_TRY(tws_cholesky_fields(call, streams, &survey->points, &set, &options, fields));
  TWS_TRY(tws_view_read(call, fields, values));
  for (double *draw = values; draw < values + draws * count; draw += count) {
    for (int64_t i = 0; i < count; i++) {
      draw[i] += trend[i];
      if (!isnan(box_cox.power)) draw[i] = tws_back_transform(box_cox, draw[i]);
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
  TWS_TRY(tws_points_count(&points->points, "points", &count));
  tws_call call;
  tws_call_begin(&call, streams->context);
  TWS_TRY(tws_call_end(&call, simulate(&call, streams, points, fit, coefficients, draws, values)));
  if (!isnan(fit->estimates[TWS_FIT_BOX_COX])) review_ends(values, draws * count, listener);
  return TWS_OK;
}
