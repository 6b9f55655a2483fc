// The likelihood as a function for tws_maximise, with the coefficients at their best, and the
// variance too where a formula gives it.
#ifndef TWS_HOST_SPATIAL_LIKELIHOOD_H
#define TWS_HOST_SPATIAL_LIKELIHOOD_H

#include "coordinates.h"
#include "regression.h"

// What one factorisation gives. It serves for any variance.
typedef struct {
  tws_matern set; // of variance 1
  double vertical_ratio, box_cox;
  double rest, squares; // the terms without the variance; the residual sum of squares
} tws_evaluation;

typedef struct {
  tws_regression regression;
  tws_model model;
  bool reml;
  double span, closest; // of the points: the most and the least that two different ones lie apart
  bool repeats;         // whether two lie at one place
  // The latest evaluations, in a ring. Differences in the variance then cost nothing.
  tws_evaluation known[2 * TWS_MAX_TRIALS];
  int64_t evaluations;
  double *products;
} tws_likelihood;

// All the model's `values` must be valid, also those that are only starting values.
tws_status tws_likelihood_open(tws_call *call, const tws_survey *data, const tws_model *model,
                               bool reml, int64_t neighbours, bool exact,
                               tws_likelihood *likelihood);

// Chooses the neighbours for these parameters; see tws_vecchia_search.
tws_status tws_likelihood_search(tws_likelihood *likelihood, const double *parameters,
                                 int64_t stride);

// For the present model. Unless the variance moves, a trial's is replaced with the best.
tws_objective tws_likelihood_objective(tws_likelihood *likelihood);
// The same with the variance moving, as standard errors need.
tws_objective tws_likelihood_full_objective(tws_likelihood *likelihood);

// Leaves tws_regression_reduce's results for a variance of 1 in likelihood->products.
tws_status tws_likelihood_reduce(tws_likelihood *likelihood, const tws_trial *trial);

#endif
