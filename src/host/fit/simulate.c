// tws_fit_simulate: new measurements from a fitted model, as for a parametric bootstrap.
#include "box_cox.h"
#include "host/dense/small.h"
#include "host/fields/sample.h"
#include "parameters.h"
#include "regression.h"

static tws_status simulate(tws_call *call, tws_streams *streams, const tws_survey *survey,
                           const tws_fit *fit, const double *coefficients, int64_t draws,
                           double *values, int64_t *infinite) {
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
      *infinite += isinf(draw[i]) != 0;
    }
    TWS_TRY(tws_call_poll(call));
  }
  return TWS_OK;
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
  int64_t infinite = 0;
  tws_call call;
  tws_call_begin(&call, streams->context);
  TWS_TRY(tws_call_end(
      &call, simulate(&call, streams, points, fit, coefficients, draws, values, &infinite)));
  if (infinite)
    TWS_WARN(
        listener, INFINITE_VALUES,
        TWS_TEXT("a negative Box-Cox power makes %" PRId64 " of the values infinite", infinite),
        "fit with box_cox=0", {"values", (double)infinite});
  return TWS_OK;
}
