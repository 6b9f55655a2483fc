// What should make a user doubt a fit.
#include "review.h"

#include "host/fields/review.h"
#include "parameters.h"

static void review_bound(const tws_fit *fit, tws_fit_parameter parameter, tws_listener listener) {
  const double estimate = fit->estimates[parameter];
  const char *name = tws_fit_parameter_name(parameter);
  if (parameter == TWS_FIT_SHAPE && isinf(estimate))
    TWS_WARN(listener, NOTE,
             "the shape ended on its bound of infinity, which is usual for smooth data: the "
             "covariance is Gaussian",
             "", {0});
  else if (parameter == TWS_FIT_NUGGET && estimate == 0)
    TWS_WARN(listener, NOTE,
             "the nugget ended on its bound of 0, which is usual: the data show no noise", "", {0});
  else
    TWS_WARN(listener, ON_BOUND,
             TWS_TEXT("%s ended on a bound of the search, at %.4g, so the data do not determine it",
                      name, estimate),
             TWS_TEXT("%sfix it with %s=VALUE",
                      parameter == TWS_FIT_RANGE    ? "a trend may need `covariates`, or "
                      : parameter == TWS_FIT_NUGGET ? "look for repeated rows, or "
                                                    : "",
                      name),
             {"parameter", parameter}, {"estimate", estimate});
}

void tws_warn_of_clusters(int64_t clusters, int64_t neighbours, tws_listener listener) {
  TWS_WARN(listener, CLUSTERED_POINTS,
           TWS_TEXT("the data lie in %" PRId64
                    " clusters, as in boreholes or transects. A point's %" PRId64
                    " nearest neighbours seldom reach the next cluster, so the results may be "
                    "far from the exact ones",
                    clusters, neighbours),
           "raise `neighbours` to several times a cluster's points, pass 0 for dense work, or "
           "average the samples that lie close together",
           {"clusters", (double)clusters}, {"neighbours", (double)neighbours});
}

tws_status tws_fit_review(const tws_fit *fit, tws_listener listener) {
  TWS_GIVEN(fit);
  tws_review_angle(fit->estimates[TWS_FIT_ANISO_ANGLE], listener);
  if (fit->clusters && fit->neighbours)
    tws_warn_of_clusters(fit->clusters, fit->neighbours, listener);
  if (!fit->converged)
    TWS_WARN(listener, NOT_CONVERGED,
             TWS_TEXT("the fit did not converge in %" PRId64
                      " iterations, so these may not be the best parameters",
                      fit->iterations),
             "fix the shape, as with shape=1.5, or raise `iterations`",
             {"iterations", (double)fit->iterations});
  for (tws_fit_parameter i = 0; i < TWS_FIT_PARAMETERS; i++)
    if (fit->on_bound & TWS_BIT(i)) review_bound(fit, i, listener);
  if (fit->converged && (fit->fitted & ~fit->on_bound & TWS_BIT(TWS_FIT_RANGE)) &&
      !(fit->std_errors[TWS_FIT_RANGE] < 10 * fit->estimates[TWS_FIT_RANGE]))
    TWS_WARN(listener, FLAT_LIKELIHOOD,
             "the likelihood is nearly flat, so the data say little of the range",
             "they may have no spatial correlation. Profile intervals show what they allow", {0});
  return TWS_OK;
}

tws_status tws_field_fit_warnings(const tws_fit *fit, tws_warnings *warnings) {
  TWS_GIVEN(warnings);
  return tws_fit_review(fit, tws_listing_listener(warnings));
}
