// What should make a user doubt a fit.
#include "coordinates.h"

static const char *remedy_for(tws_fit_parameter parameter) {
  if (parameter == TWS_FIT_RANGE) return "a trend may need `covariates`, or ";
  return parameter == TWS_FIT_NUGGET ? "look for repeated rows, or " : "";
}

tws_status tws_field_fit_warnings(const tws_fit *fit, tws_warnings *warnings) {
  TWS_GIVEN(fit);
  TWS_GIVEN(warnings);
  const double *estimates = fit->estimates;
  warnings->count = 0;
  if (!fit->converged)
    tws_warnings_add(warnings,
                     "the fit did not converge in %" PRId64
                     " iterations, so these may not be the best parameters; fix the shape, as with "
                     "shape=1.5, or raise `iterations`",
                     fit->iterations);
  for (tws_fit_parameter i = 0; i < TWS_FIT_PARAMETERS; i++) {
    const bool ordinary = isinf(estimates[i]) || (i == TWS_FIT_NUGGET && estimates[i] == 0);
    if ((fit->on_bound & TWS_BIT(i)) && !ordinary)
      tws_warnings_add(warnings,
                       "%s ended on a bound of the search, at %.4g, so the data do not determine "
                       "it; %sfix it with %s=VALUE",
                       tws_fit_parameter_name(i), estimates[i], remedy_for(i),
                       tws_fit_parameter_name(i));
  }
  if (fit->converged && (fit->fitted & ~fit->on_bound & TWS_BIT(TWS_FIT_RANGE)) &&
      !(fit->std_errors[TWS_FIT_RANGE] < 10 * estimates[TWS_FIT_RANGE]))
    tws_warnings_add(warnings,
                     "the likelihood is nearly flat, so the data say little of the range; they may "
                     "have no spatial correlation. Profile intervals show what they allow");
  return TWS_OK;
}
