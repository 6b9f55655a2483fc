// The precision before any data: the user's own matrix, or a model's.
#ifndef TWS_HOST_GMRF_PRIOR_H
#define TWS_HOST_GMRF_PRIOR_H

#include "components.h"
#include "host/sparse/symmetric.h"

#include <twinstream/gmrf.h>

typedef struct {
  tws_gmrf_model model;
  tws_grid grid;
  tws_names names;
  int32_t nodes, visible; // with a grid's padding, and without
  // The user's matrix, the terms of graph_models.h, or the pattern of the SPDE. Only the terms last
  // beyond the field's creation.
  tws_csr matrix;
  tws_csr null_space; // a row for each of its vectors
  tws_components components;
} tws_prior;

static inline bool tws_has_terms(tws_gmrf_model model) {
  return model != TWS_GMRF_PRECISION && model != TWS_GMRF_MATERN;
}

// Refuses values that the model does not take, or that are out of range.
tws_status tws_prior_check(const tws_prior *prior, const tws_gmrf_values *values);

// The prior belongs to `call`, but for the parts that only the field's creation needs.
tws_status tws_prior_create(tws_call *call, tws_call *scratch, const tws_gmrf_values *values,
                            const tws_gmrf_options *options, tws_prior *prior);

// The precision of each set, on a pattern that holds the prior's. The values belong to the call.
tws_status tws_prior_fill(tws_call *call, const tws_prior *prior, const tws_symmetric *pattern,
                          const tws_gmrf_values *values, tws_csr *precision);

// What to try if the precision is not positive definite.
const char *tws_prior_advice(const tws_prior *prior, bool sums_to_zero, bool is_constrained,
                             bool has_data);

static inline double tws_number_of(tws_by_set numbers, int64_t set, int64_t at, double otherwise) {
  if (numbers.sets == 0) return otherwise;
  return numbers
      .values[(numbers.sets == 1 ? 0 : set) * numbers.length + (numbers.length == 1 ? 0 : at)];
}

#endif
