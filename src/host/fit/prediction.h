// The state of a prediction. predict.c makes it, and draws.c draws from it.
#ifndef TWS_HOST_FIT_PREDICTION_H
#define TWS_HOST_FIT_PREDICTION_H

#include "box_cox.h"
#include "host/vecchia/conditional.h"
#include "regression.h"

typedef struct {
  const tws_predict_options *options;
  tws_survey data, targets; // the targets are the new points; both have any vertical ratio applied
  int64_t count;            // of targets
  tws_matern set;
  tws_regression regression;
  double *solved;              // the regression's products, after tws_regression_solve
  tws_conditional conditional; // open if the kriging or the draws are by nearest neighbours
  // (rank + 1, count): the simple kriging of each of the regression's rows. add_trend replaces the
  // first `rank` rows with the loadings by which the coefficients' errors reach each target.
  double *kriged;
  double *means; // (count): on the regression's scale
  tws_box_cox box_cox;
  double kriging_share;     // of the call's progress
  tws_embedding *embedding; // NULL unless the draws are by FFT
  // The targets at which a smooth field is drawn densely before the rest; see kriging_errors.c.
  int32_t *knots; // their indices; NULL if there are none
  tws_points knot_points;
} tws_predictor;

// Decides whether the draws are by FFT. It comes before the kriging, so that a refusal comes early.
tws_status tws_draws_plan(tws_call *call, tws_predictor *predictor, double vertical_ratio,
                          tws_prediction *result);

tws_status tws_draws_make(tws_call *call, tws_predictor *predictor, tws_prediction *result);

#endif
