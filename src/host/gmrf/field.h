// A Markov field. What its pattern decides is found once. The rest is in three parts, each with its
// own memory, so that an update makes only the parts that change.
#ifndef TWS_HOST_GMRF_FIELD_H
#define TWS_HOST_GMRF_FIELD_H

#include "corrections.h"

// The precision before any data.
typedef struct {
  tws_resource *resources;
  tws_csr precision;
} tws_prior_part;

// What the factor gives.
typedef struct {
  tws_resource *resources;
  tws_csr precision; // after data with noise, in every set
  tws_corrections corrections;
  tws_conditioning conditioning;
  double *logdets;
} tws_factor_part;

// The latest values, but for the user's matrix, and the means that they give.
typedef struct {
  tws_resource *resources;
  tws_gmrf_values values;
  double *means; // for each set and node, without a grid's padding
  tws_view device_means;
} tws_mean_part;

// The precision among the nodes of a grid's padding. Its factor turns densities of the padded grid
// into those of the grid.
typedef struct {
  tws_analysis analysis;
  tws_supernodal factor;
  int32_t *entries; // their places in the whole pattern
} tws_padding;

struct tws_gmrf {
  tws_context *context;
  tws_resource *resources;
  tws_prior prior;
  tws_measurements data;
  bool has_noise;       // if not, the data are part of the plane
  tws_csr data_squares; // H'H
  tws_plane plane;
  tws_analysis analysis;
  // New plans are made if an update finds more vague nodes. The old ones last as long as the field.
  tws_correction_plan *plans;
  int32_t planned_vague_nodes;
  tws_address result_positions; // of the nodes in the factor's order, and -1 for fixed nodes
  tws_supernodal factor;
  tws_padding padding;
  bool is_stale; // a failed update has overwritten the factors

  tws_prior_part prior_part;
  tws_factor_part factor_part;
  tws_mean_part mean_part;
  tws_gmrf_info info;
};

static inline bool tws_is_padded(const tws_gmrf *field) {
  return field->prior.nodes > field->prior.visible;
}

// The variance of the data's noise.
static inline double tws_nugget_of(const tws_gmrf_values *values, int64_t set) {
  if (!values->matern_sets) return tws_number_of(values->nugget, set, 0, 0);
  return values->matern[values->matern_sets == 1 ? 0 : set].nugget;
}

// field.c: tws_gmrf_create, within a call.
tws_status tws_gmrf_make(tws_call *call, const tws_gmrf_values *values,
                         const tws_gmrf_options *options, tws_gmrf **field);

// draws.c: tws_gmrf_variances, within a call.
tws_status tws_gmrf_find_variances(tws_call *call, tws_gmrf *field, double *variances);

// values.c: checks the lists' sizes, and finds the number of sets that they make.
tws_status tws_count_sets(const tws_gmrf_values *values, int64_t precision_sets, int64_t *sets);

// values.c: makes the changes, and all that follows from them.
tws_status tws_gmrf_change(tws_call *call, tws_gmrf *field, const tws_gmrf_values *changes);

// factorisation.c: the part belongs to the call.
tws_status tws_gmrf_factorise(tws_call *call, tws_gmrf *field, const tws_csr *prior_precision,
                              const tws_gmrf_values *values, int64_t sets, tws_factor_part *part);

// factorisation.c: makes the factors again if they are stale.
tws_status tws_gmrf_freshen(tws_call *call, tws_gmrf *field);

// means.c: fills the means of a part that has its values. They belong to the call.
tws_status tws_gmrf_find_means(tws_call *call, const tws_gmrf *field,
                               const tws_factor_part *factored, tws_mean_part *part);

#endif
