// The trend of the model: generalised least squares on an intercept and the covariates.
//
// Covariates such as coordinates in metres are badly conditioned, so the work is done in an
// orthonormal basis. Let X have a row for the intercept and for each covariate. Then X = R Q, where
// Q has orthonormal rows and R is lower triangular.
#ifndef TWS_HOST_FIT_REGRESSION_H
#define TWS_HOST_FIT_REGRESSION_H

#include "host/fields/whitening.h"

typedef struct {
  const tws_survey *data;
  int64_t count, rank; // how many points, and how many coefficients
  // (rank + 1, count): the rows of Q, and then the residuals of ordinary least squares.
  double *rows;
  double *r;                // (rank, rank): R
  double *ols_coefficients; // (rank): the coefficients of ordinary least squares, in the basis Q
  double box_cox;           // the power with which the values are transformed at present, or NaN
  double *logarithms;       // (count): of the values; NULL without a Box-Cox transformation
  tws_whitening whitening;
} tws_regression;

// Checks a survey's points and covariates, and counts the points. Errors call them `name`.
tws_status tws_survey_check(const tws_survey *survey, const char *name, int64_t *count);

// `neighbours` is as in tws_fit_options.
tws_status tws_regression_open(tws_call *call, const tws_survey *data, double box_cox,
                               int64_t neighbours, bool exact, tws_regression *regression);

// Transforms the values again, with another power.
void tws_regression_transform(tws_regression *regression, double box_cox);

// Solves the normal equations, from the products that tws_whiten gave for the rows. The first
// `rank` rows of `products` become the Cholesky factor L of Q V^-1 Q', and the last row becomes
// L^-1 Q V^-1 e, where e holds the residuals of ordinary least squares. Returns the generalised
// residual sum of squares, or NaN if L does not exist.
double tws_regression_solve(const tws_regression *regression, double *products);

// The coefficients of the caller's covariates, from products that have been solved.
void tws_regression_coefficients(const tws_regression *regression, const double *solved,
                                 double *coefficients);

// Their standard errors, if the data's covariance is V times `variance`.
void tws_regression_errors(const tws_regression *regression, const double *solved, double variance,
                           double *errors);

#endif
