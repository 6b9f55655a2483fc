#include "variogram.h"

#include "charts.h"
#include "cli/run.h"

enum { MOST_POINTS = 5000, BINS = 16, CURVE = 200 };

typedef struct {
  double at[3], residual;
} place;

// In a space where the fitted field is isotropic.
static place place_of(const tws_survey *data, int64_t i, const double *estimates,
                      const double *coefficients) {
  const double x = data->points.x[i], y = data->points.y[i], angle = estimates[TWS_FIT_ANISO_ANGLE],
               power = estimates[TWS_FIT_BOX_COX];
  const double value = data->values[i], radius = 6371, east = x * M_PI / 180,
               north = y * M_PI / 180;
  place own = {{cos(angle) * x - sin(angle) * y,
                estimates[TWS_FIT_ANISO_RATIO] * (sin(angle) * x + cos(angle) * y),
                estimates[TWS_FIT_VERTICAL_RATIO] * coordinate_at(&data->points, i, 2)},
               0};
  if (data->points.rows == TWS_POINTS_LONLAT)
    own = (place){
        {radius * cos(north) * cos(east), radius * cos(north) * sin(east), radius * sin(north)}, 0};
  own.residual = isnan(power) ? value : power == 0 ? log(value) : expm1(power * log(value)) / power;
  for (int64_t j = 0; j < data->covariate_count; j++)
    own.residual -= coefficients[j + 1] * data->covariates[i * data->covariate_count + j];
  return own;
}

static double distance(const place *a, const place *b) {
  const double x = a->at[0] - b->at[0], y = a->at[1] - b->at[1], z = a->at[2] - b->at[2];
  return sqrt(x * x + y * y + z * z);
}

static series bin_pairs(const place *places, int64_t count, double reach) {
  double *lags = NEW(double, BINS), *halves = NEW(double, BINS), pairs[BINS] = {0};
  for (const place *a = places; a < places + count; a++) {
    for (const place *b = places; b < a; b++) {
      const double apart = distance(a, b);
      if (!(apart / reach < 1)) continue;
      const int32_t bin = (int32_t)(apart / reach * BINS);
      pairs[bin]++;
      lags[bin] += apart;
      halves[bin] += (a->residual - b->residual) * (a->residual - b->residual) / 2;
    }
  }
  series dots = {lags, halves, NULL, 0};
  for (int32_t bin = 0; bin < BINS; bin++) {
    if (pairs[bin] == 0) continue;
    lags[dots.count] = lags[bin] / pairs[bin];
    halves[dots.count++] = halves[bin] / pairs[bin];
  }
  return dots;
}

static series fitted_curve(const double *estimates, double reach) {
  double *lags = NEW(double, CURVE), *zeros = NEW(double, CURVE), *values = NEW(double, CURVE);
  for (int32_t i = 0; i < CURVE; i++)
    lags[i] = reach * i / (CURVE - 1);
  const tws_matern set = tws_matern_set(estimates[TWS_FIT_SHAPE], estimates[TWS_FIT_RANGE]);
  const tws_points origin = tws_point_list(zeros, zeros, 1),
                   line = tws_point_list(lags, zeros, CURVE);
  tws_array *out = wrap(tws_matrix(TWS_F64, 1, CURVE), values);
  must(tws_matern_covariance(&origin, &line, &set, out));
  tws_array_destroy(out);
  for (int32_t i = 0; i < CURVE; i++)
    values[i] = estimates[TWS_FIT_NUGGET] + estimates[TWS_FIT_VARIANCE] * (1 - values[i]);
  return (series){lags, values, NULL, CURVE};
}

void draw_variogram(figure target, const survey *data, const double *estimates,
                    const double *coefficients) {
  const int64_t all = data->data.points.count, count = least(all, MOST_POINTS);
  place *places = NEW(place, count);
  double widest = 0;
  for (int64_t i = 0; i < count; i++) {
    // The golden ratio scatters a sample, where even steps could keep to a few columns of a grid.
    const int64_t index =
        count == all ? i
                     : (int64_t)((double)all * ((double)i + fmod((double)i * 0.6180339887, 1)) /
                                 (double)count);
    places[i] = place_of(&data->data, index, estimates, coefficients);
    for (int64_t j = 0; j < i; j++)
      widest = fmax(widest, distance(&places[i], &places[j]));
  }
  const double reach = fmin(widest / 2, fmax(3 * estimates[TWS_FIT_RANGE], widest / 10));
  const char *lag = data->data.points.rows == TWS_POINTS_LONLAT ? "distance (km)"
                    : estimates[TWS_FIT_ANISO_RATIO] != 1
                        ? "distance, scaled as along the longest range"
                        : "distance";
  draw_curve(target, fitted_curve(estimates, reach), bin_pairs(places, count, reach), true,
             text_of("Variogram of the residuals%s, and the fit",
                     count < all ? text_of(" at %d of the points", MOST_POINTS) : ""),
             lag,
             text_of("semivariance of %s%s", data->name,
                     isnan(estimates[TWS_FIT_BOX_COX]) ? "" : ", after Box–Cox"));
}
