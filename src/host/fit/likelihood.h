// The log-likelihood as an objective for tws_maximise. The coefficients are profiled out in closed
// form. So is the variance, unless it is fixed or the nugget is fixed above 0.
#ifndef TWS_HOST_FIT_LIKELIHOOD_H
#define TWS_HOST_FIT_LIKELIHOOD_H

#include "parameters.h"
#include "regression.h"

// What one factorisation gives. The log-likelihood at any variance follows from it.
typedef struct {
  tws_matern set; // with a variance of 1
  double vertical_ratio, box_cox;
  double constant; // the terms of the log-likelihood that do not depend on the variance
  double squares;  // the generalised residual sum of squares
} tws_evaluation;

typedef struct {
  tws_regression regression;
  tws_model model;
  bool reml;
  double farthest, nearest; // bounds on the distance between two different points
  bool has_repeats;         // whether two points are equal
  // A ring of the latest evaluations. A trial that differs from one of these only in its variance
  // needs no factorisation.
  tws_evaluation cache[2 * TWS_MAX_TRIALS];
  int64_t evaluations;
  double *products; // room for tws_whiten's products, for each trial of a batch
} tws_likelihood;

// All the model's `values` must be valid, including those that are only starting values. The model
// supplies the options' `box_cox` and `has_nugget`.
tws_status tws_likelihood_open(tws_call *call, const tws_survey *data, const tws_model *model,
                               bool reml, tws_regression_options options,
                               tws_likelihood *likelihood);

// Chooses the neighbours for these parameters, as tws_vecchia_search does.
tws_status tws_likelihood_search(tws_call *call, tws_likelihood *likelihood,
                                 const double *parameters, int64_t stride);

// The objective for the present model. Where the variance is profiled out, evaluating a trial also
// sets the trial's variance to the best one.
tws_objective tws_likelihood_objective(tws_likelihood *likelihood);

// The objective with the variance as a coordinate like the others, which standard errors need.
tws_objective tws_likelihood_full_objective(tws_likelihood *likelihood);

// Leaves the solved normal equations at this trial, for a variance of 1, in likelihood->products.
tws_status tws_likelihood_solve(tws_call *call, tws_likelihood *likelihood, const tws_trial *trial);

#endif
