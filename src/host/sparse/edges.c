// tws_edges_review: whether a list of edges has spdep's 0 for a node without neighbours.
#include "host/core/call.h"

static tws_status find_meaning(tws_call *call, const int32_t *from, const int32_t *to,
                               int64_t count, int32_t zero, int64_t *means_none) {
  bool *is_partner, has_partner = false, has_other_edge = false;
  TWS_TEMPORARY(call, is_partner, 2 * count);
  for (int64_t edge = 0; edge < count; edge++) {
    TWS_REQUIRE(from[edge] < 2 * count && to[edge] < 2 * count,
                "edge %" PRId64 " has a node whose number is not below %" PRId64, edge, 2 * count);
    if (from[edge] == zero) return TWS_OK;
    if (from[edge] >= 0 && to[edge] == zero) has_partner = is_partner[from[edge]] = true;
  }
  for (int64_t edge = 0; edge < count; edge++) {
    if (from[edge] < 0 || to[edge] == zero) continue;
    if (is_partner[from[edge]] || (to[edge] >= 0 && is_partner[to[edge]])) return TWS_OK;
    has_other_edge = true;
  }
  *means_none = has_partner && has_other_edge;
  return TWS_OK;
}

tws_status tws_edges_review(const int32_t *from, const int32_t *to, int64_t count, int32_t zero,
                            tws_listener listener, int64_t *zero_means_none) {
  TWS_GIVEN(zero_means_none);
  *zero_means_none = 0;
  if (zero < 0 || count <= 0) return TWS_OK;
  TWS_GIVEN(from);
  TWS_GIVEN(to);
  tws_call call;
  tws_call_begin(&call, NULL);
  TWS_TRY(tws_call_end(&call, find_meaning(&call, from, to, count, zero, zero_means_none)));
  if (*zero_means_none)
    TWS_WARN(listener, ZERO_NEIGHBOUR, "a neighbour of 0 is taken to mean none, as in spdep",
             "if 0 is a node, put it first in one of its edges", {0});
  return TWS_OK;
}
