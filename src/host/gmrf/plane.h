// The plane on which a field lies. Constraints and data without noise make it.
#ifndef TWS_HOST_GMRF_PLANE_H
#define TWS_HOST_GMRF_PLANE_H

#include "basis.h"
#include "data.h"

// A node's role in the matrix that is factorised. corrections.h explains pins and hubs.
typedef enum {
  TWS_FREE_NODE,
  TWS_FIXED_NODE,
  TWS_PINNED_NODE,
  TWS_VAGUE_NODE, // it is pinned only in the sets that need that; see pins.h
  TWS_HUB_NODE
} tws_node_role;

typedef struct {
  uint8_t *roles;
  double *fixed_values; // by node; NULL if no node is fixed
  int32_t fixed_count, hub_count;
  bool is_plain;       // all nodes are free
  tws_equations basis; // on the nodes that are not fixed
  bool has_implied;    // a model or a null space has implied some constraints
  bool has_idle_sum;   // sum_to_zero has found nothing to constrain
} tws_plane;

static inline bool tws_is_apart(const tws_plane *plane, int32_t node) {
  return plane->roles[node] == TWS_FIXED_NODE || plane->roles[node] == TWS_HUB_NODE;
}

// `exact` are the data without noise, or NULL. The plane belongs to `call`.
tws_status tws_find_plane(tws_call *call, tws_call *scratch, const tws_prior *prior,
                          const tws_gmrf_options *options, const tws_measurements *exact,
                          const tws_symmetric *pattern, tws_plane *plane);

#endif
