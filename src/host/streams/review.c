// The warning about streams that repeat others.
#include "host/core/call.h"

tws_status tws_default_seed_review(int64_t earlier, int64_t in_worker, tws_listener listener) {
  TWS_REQUIRE(earlier >= 0, "earlier is %" PRId64 "; it must not be negative", earlier);
  if (earlier > 0 || in_worker)
    TWS_WARN(listener, REPEATED_SEED,
             in_worker ? "streams without a seed give the same numbers in every worker"
                       : "streams without a seed give the same numbers as the earlier ones did",
             "pass seed=\"random\", or a seed of your own", {"earlier", (double)earlier});
  return TWS_OK;
}
