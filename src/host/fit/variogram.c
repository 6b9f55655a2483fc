// tws_field_variogram: half the mean squared difference of residuals, by distance.
#include "box_cox.h"
#include "kernels/math/exp.h"
#include "kernels/math/log.h"
#include "kernels/math/sincos.h"
#include "parameters.h"
#include "survey.h"

enum { MAX_POINTS = 5000 };

// A datum's residual, and its position in the coordinates where the fitted field is isotropic.
typedef struct {
  double at[3], residual;
} datum;

static datum datum_of(const tws_survey *data, const tws_coordinates *points, int64_t i,
                      const double *estimates, const double *coefficients) {
  const double x = points->x[i], y = points->y[i], power = estimates[TWS_FIT_BOX_COX];
  double sine, cosine;
  tws_sincos_turns(estimates[TWS_FIT_ANISO_ANGLE] * TWS_TURNS_PER_RADIAN, &sine, &cosine);
  datum result = {{cosine * x - sine * y, estimates[TWS_FIT_ANISO_RATIO] * (sine * x + cosine * y),
                   estimates[TWS_FIT_VERTICAL_RATIO] * points->z[i]},
                  data->values[i]};
  // Only differences count. Transforming relative to the first value keeps their digits.
  if (!isnan(power))
    result.residual = tws_exp(power * tws_log(data->values[0])) *
                      tws_box_cox_of_log(tws_log(data->values[i] / data->values[0]), power);
  for (int64_t j = 0; j < data->covariate_count; j++)
    result.residual -= coefficients[j + 1] * data->covariates[i * data->covariate_count + j];
  return result;
}

static double distance(const datum *a, const datum *b) {
  const double x = a->at[0] - b->at[0], y = a->at[1] - b->at[1], z = a->at[2] - b->at[2];
  return sqrt(x * x + y * y + z * z);
}

static void bin_pairs(const datum *sample, double cutoff, tws_variogram *out) {
  for (const datum *a = sample; a < sample + out->points; a++) {
    for (const datum *b = sample; b < a; b++) {
      const double apart = distance(a, b);
      if (!(apart / cutoff < 1)) continue;
      const int32_t bin = (int32_t)(apart / cutoff * TWS_VARIOGRAM_BINS);
      out->pairs[bin]++;
      out->distance[bin] += apart;
      out->semivariance[bin] += (a->residual - b->residual) * (a->residual - b->residual) / 2;
    }
  }
  for (int32_t bin = 0; bin < TWS_VARIOGRAM_BINS; bin++) {
    const double pairs = out->pairs[bin];
    if (pairs == 0) continue;
    out->distance[out->bins] = out->distance[bin] / pairs;
    out->semivariance[out->bins] = out->semivariance[bin] / pairs;
    out->pairs[out->bins++] = pairs;
  }
}

// The fit's own variogram, from 0 to the cutoff.
static tws_status add_curve(tws_context *context, const double *estimates, double cutoff,
                            tws_variogram *out) {
  const double zeros[TWS_VARIOGRAM_CURVE] = {0};
  for (int32_t i = 0; i < TWS_VARIOGRAM_CURVE; i++)
    out->curve_distance[i] = cutoff * i / (TWS_VARIOGRAM_CURVE - 1);
  const tws_matern set = tws_matern_set(estimates[TWS_FIT_SHAPE], estimates[TWS_FIT_RANGE]);
  const tws_points origin = tws_point_list(zeros, zeros, 1),
                   line = tws_point_list(out->curve_distance, zeros, TWS_VARIOGRAM_CURVE);
  tws_array correlations = {
      context, {TWS_F64, 1, 1, TWS_VARIOGRAM_CURVE, TWS_VARIOGRAM_CURVE}, out->curve, true};
  TWS_TRY(tws_matern_covariance(&origin, &line, &set, &correlations));
  for (int32_t i = 0; i < TWS_VARIOGRAM_CURVE; i++)
    out->curve[i] = estimates[TWS_FIT_NUGGET] + estimates[TWS_FIT_VARIANCE] * (1 - out->curve[i]);
  return TWS_OK;
}

static tws_status run(tws_call *call, const tws_survey *given, const double *estimates,
                      const double *coefficients, tws_variogram *out) {
  tws_survey unwrapped = *given, *data = &unwrapped;
  int64_t all;
  tws_coordinates points;
  datum *sample;
  TWS_TRY(tws_parameters_check(estimates));
  TWS_TRY(tws_survey_check(data, "data points", &all));
  TWS_TRY(tws_survey_unwrap(call, given, data));
  TWS_TRY(tws_coordinates_of(call, &data->points, &points));
  const int64_t count = tws_imin(all, MAX_POINTS);
  TWS_TEMPORARY(call, sample, count);
  double widest = 0;
  for (int64_t i = 0; i < count; i++) {
    // Even steps could keep to a few columns of a grid, so the golden ratio scatters the sample.
    const double scattered =
        (double)all * ((double)i + fmod((double)i * 0.6180339887, 1)) / (double)count;
    const int64_t point = count == all ? i : (int64_t)scattered;
    TWS_REQUIRE(isfinite(data->values[point]) &&
                    (data->values[point] > 0 || isnan(estimates[TWS_FIT_BOX_COX])),
                "data value %" PRId64 " is %g, which the fit cannot have had", point + 1,
                data->values[point]);
    sample[i] = datum_of(data, &points, point, estimates, coefficients);
    for (int64_t j = 0; j < i; j++)
      widest = fmax(widest, distance(&sample[i], &sample[j]));
  }
  const double cutoff = fmin(widest / 2, fmax(3 * estimates[TWS_FIT_RANGE], widest / 10));
  *out = (tws_variogram){.points = count};
  bin_pairs(sample, cutoff, out);
  return add_curve(call->context, estimates, cutoff, out);
}

tws_status tws_field_variogram(tws_context *context, const tws_survey *data, const tws_fit *fit,
                               const double *coefficients, tws_variogram *variogram) {
  TWS_GIVEN(context);
  TWS_GIVEN(data);
  TWS_GIVEN(data->values);
  TWS_GIVEN(fit);
  TWS_GIVEN(coefficients);
  TWS_GIVEN(variogram);
  tws_call call;
  tws_call_begin(&call, context);
  return tws_call_end(&call, run(&call, data, fit->estimates, coefficients, variogram));
}
