// The state of a prediction, which predict.c makes and draws.c draws from.
#ifndef TWS_HOST_SPATIAL_PREDICTION_H
#define TWS_HOST_SPATIAL_PREDICTION_H

#include "box_cox.h"
#include "conditioning.h"
#include "regression.h"

typedef struct {
  tws_call *call;
  const tws_predict_options *options;
  tws_survey data, sites; // with any vertical ratio applied
  int64_t count;          // of sites
  tws_matern set;
  tws_regression regression;
  tws_conditioning conditioning; // open if there are neighbours
  double *reduced;
  double *kriged; // a row for each of the regression's; later L^-1 u
  double *mean;   // on the model's scale
  tws_box_cox box_cox;
  double kriging_share;     // of the call's progress
  tws_embedding *embedding; // if the draws are by FFT
} tws_predictor;

// Chooses the method, before the kriging, so that a refusal comes early.
tws_status tws_draws_plan(tws_predictor *predictor, double vertical_ratio, tws_prediction *result);
tws_status tws_draws_make(tws_predictor *predictor, tws_prediction *result);

#endif
