// The linear part of the model: generalised least squares on the intercept and the covariates.
//
// Coordinates in metres make poor covariates, so the work is done in an orthonormal basis: with
// the covariates as the rows of X, X = R Q for a lower triangular R.
#ifndef TWS_HOST_SPATIAL_REGRESSION_H
#define TWS_HOST_SPATIAL_REGRESSION_H

#include "whitening.h"

typedef struct {
  const tws_survey *data;
  int64_t count, rank;  // of points, and of coefficients
  double *rows;         // Q, and then the residuals of ordinary least squares
  double *r, *ordinary; // R, and the coefficients of that fit, for Q
  double box_cox;       // the power that the last two are for, or NaN
  double *logarithms;   // of the values, if they are transformed
  tws_whitening whitening;
} tws_regression;

// What an option `neighbours` means for so many points: 0 for dense.
int64_t tws_neighbours_for(int64_t option, int64_t count);

// Checks a survey's points and covariates. `name` is for the messages.
tws_status tws_survey_check(const tws_survey *survey, const char *name, int64_t *count);

tws_status tws_regression_open(tws_call *call, const tws_survey *data, double box_cox,
                               int64_t neighbours, bool exact, tws_regression *model);
void tws_regression_transform(tws_regression *model, double box_cox);

// Takes tws_whiten's products of the rows. Their first `rank` rows become the factor L of Q V^-1
// Q', and the last L^-1 Q V^-1 y. Returns the residual sum of squares, or NaN.
double tws_regression_reduce(const tws_regression *model, double *products);

// From reduced products. The errors are for a V that is the covariance over `variance`.
void tws_regression_coefficients(const tws_regression *model, const double *reduced,
                                 double *coefficients);
void tws_regression_errors(const tws_regression *model, const double *reduced, double variance,
                           double *errors);

#endif
