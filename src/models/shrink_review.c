// What should make a user doubt a shrinkage regression, and its cost.
#include <inttypes.h>
#include <twinstream/models.h>

#include "check.h"
#include "messages.h"

static void review_fit(tws_penalty penalty, const tws_shrink_fit *fit, double number,
                       tws_listener listener) {
  const char *name = penalty.prior == TWS_PRIOR_GDP
                         ? TWS_TEXT("gdp alpha=%g eta=%g", penalty.alpha, penalty.eta)
                         : TWS_TEXT("lasso lambda=%g", penalty.lambda);
  if (fit->interpolates)
    TWS_WARN(listener, INTERPOLATES,
             TWS_TEXT("%s: the fit is exact, so the precision grows without bound", name),
             "use a stronger penalty", {"iterations", (double)fit->iterations},
             {"penalty", number});
  else if (!fit->converged)
    TWS_WARN(
        listener, NOT_CONVERGED,
        TWS_TEXT("%s: the fit did not converge in %" PRId64 " iterations", name, fit->iterations),
        "raise `iterations` or `tolerance`", {"iterations", (double)fit->iterations},
        {"penalty", number});
}

tws_status tws_shrink_review(const tws_penalty *penalties, const tws_shrink_fit *fits,
                             int64_t count, tws_listener listener) {
  TWS_GIVEN(penalties);
  TWS_GIVEN(fits);
  for (int64_t i = 0; i < count; i++)
    review_fit(penalties[i], &fits[i], (double)(i + 1), listener);
  return TWS_OK;
}

tws_cost tws_shrink_cost(tws_data x, int64_t count) {
  // A fit takes about 100 iterations, and each factors one matrix.
  return tws_dense_cost(100 * (double)count, (double)(x.rows < x.columns ? x.rows : x.columns), 0);
}
