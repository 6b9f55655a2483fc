#include "variogram.h"

#include "charts.h"
#include "cli/run.h"

void draw_variogram(figure target, const survey *data, const tws_fit *fit,
                    const double *coefficients) {
  tws_variogram found;
  must(tws_field_variogram(the_context(), &data->data, fit, coefficients, &found));
  const char *lag = data->data.points.rows == TWS_POINTS_LONLAT ? "distance (km)"
                    : fit->estimates[TWS_FIT_ANISO_RATIO] != 1
                        ? "distance, scaled as along the longest range"
                        : "distance";
  draw_curve(target, (series){found.curve_distance, found.curve, NULL, TWS_VARIOGRAM_CURVE},
             (series){found.distance, found.semivariance, NULL, found.bins}, true,
             text_of("Variogram of the residuals%s, and the fit",
                     found.points < data->data.points.count
                         ? text_of(" at %" PRId64 " of the points", found.points)
                         : ""),
             lag,
             text_of("semivariance of %s%s", data->name,
                     isnan(fit->estimates[TWS_FIT_BOX_COX]) ? "" : ", after Box–Cox"));
}
