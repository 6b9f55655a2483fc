// The trend of the model: generalised least squares on an intercept and the covariates.
//
// Covariates such as coordinates in metres are badly conditioned, so the work is done in an
// orthonormal basis. Let X have a row for the intercept and for each covariate. Then X = R Q, where
// Q has orthonormal rows and R is lower triangular.
#ifndef TWS_HOST_FIT_REGRESSION_H
#define TWS_HOST_FIT_REGRESSION_H

#include "box_cox.h"
#include "host/fields/whitening.h"
#include "survey.h"

typedef struct {
  tws_survey data;     // with its longitudes unwrapped
  int64_t count, rank; // how many points, and how many coefficients
  // (rank + 1, count): the rows of Q, and then the residuals of ordinary least squares.
  double *rows;
  double *r;                // (rank, rank): R
  double *ols_coefficients; // (rank): of ordinary least squares, in the basis Q
  double box_cox;           // the power with which the values are transformed at present, or NaN
  double *logarithms;       // (count): of the values; NULL without a Box-Cox transformation
  // The transformed values are held less the transformation of one typical value, since a negative
  // power can squeeze them together until only their differences have any digits. This is the
  // logarithm of that value.
  double log_unit;
  tws_whitening whitening;
} tws_regression;

typedef struct {
  double box_cox;
  int64_t neighbours; // as in tws_fit_options
  bool exact;
  bool has_nugget;
  bool always_pool; // by default, only nearest-neighbour work pools the measurements of a station
} tws_regression_options;

// The options that repeat a fit's own work.
static inline tws_regression_options tws_options_of_fit(const tws_fit *fit) {
  return (tws_regression_options){.box_cox = fit->estimates[TWS_FIT_BOX_COX],
                                  .neighbours = fit->neighbours ? fit->neighbours : TWS_DENSE,
                                  .exact = fit->exact != 0,
                                  .always_pool = fit->stations > 0};
}

tws_status tws_regression_open(tws_call *call, const tws_survey *data,
                               tws_regression_options options, tws_regression *regression);

// Transforms the values again, with another power.
void tws_regression_transform(tws_regression *regression, double box_cox);

// Solves the normal equations, from the products that tws_whiten gave for the rows. The first
// `rank` rows of `products` become the Cholesky factor L of Q V^-1 Q', and the last row becomes
// L^-1 Q V^-1 e, where e holds the residuals of ordinary least squares. Returns the generalised
// residual sum of squares, or NaN if L does not exist.
double tws_regression_solve(const tws_regression *regression, double *products);

// Opens the regression for known parameters, and solves it. The data must have any vertical ratio
// applied. `solved` receives the products.
tws_status tws_regress(tws_call *call, const tws_survey *data, const tws_matern *set,
                       tws_regression_options options, tws_regression *regression, double **solved);

// What turns a value on the regression's scale back into the data's units.
tws_box_cox tws_regression_box_cox(const tws_regression *regression, double cap);

// The coefficients of the caller's covariates, from products that have been solved. The first
// function gives them on the regression's scale, and the second on the model's.
void tws_regression_trend(const tws_regression *regression, const double *solved,
                          double *coefficients);
void tws_regression_coefficients(const tws_regression *regression, const double *solved,
                                 double *coefficients);

// Their standard errors, if the data's covariance is V times `variance`.
void tws_regression_errors(const tws_regression *regression, const double *solved, double variance,
                           double *errors);

#endif
