// Fitting a Matérn field to measurements, and predicting from the fit. docs/fitting.md has the
// model.
#ifndef TWINSTREAM_FIT_H
#define TWINSTREAM_FIT_H

#include "embedding.h"

TWS_BEGIN

// Measurements. There is always an intercept, so the covariates hold none.
typedef struct tws_survey {
  tws_points points;
  const double *values;     // NULL for points to predict at
  const double *covariates; // a row for each point
  int64_t covariate_count;
  const char *const *covariate_names; // for messages; may be NULL
} tws_survey;

typedef enum tws_fit_parameter {
  TWS_FIT_SHAPE,
  TWS_FIT_RANGE,
  TWS_FIT_VARIANCE,
  TWS_FIT_NUGGET,
  TWS_FIT_ANISO_RATIO,
  TWS_FIT_ANISO_ANGLE,
  TWS_FIT_VERTICAL_RATIO, // multiplies differences in the third coordinate
  TWS_FIT_BOX_COX,        // the power; NaN in a fit of the values as they are
  TWS_FIT_PARAMETERS
} tws_fit_parameter;

// Its name in reports, such as "aniso_ratio"; NULL past the last.
TWS_API const char *tws_fit_parameter_name(int64_t parameter);

// For `neighbours`. With 0, up to 1,000 stations are dense, and more get 30 neighbours. A station
// is a place with one or more measurements.
#define TWS_DENSE (-1)

typedef struct tws_fit_options {
  int64_t anisotropy, box_cox; // if not 0, fit these too
  int64_t reml;
  int64_t neighbours;
  int64_t exact;           // as in tws_linalg_options; nearest-neighbour work always is
  int64_t most_iterations; // default 100
  int64_t fixed;           // bit p holds parameter p at values[p]
  double values[TWS_FIT_PARAMETERS];
  int64_t reserved[6];
} tws_fit_options;

typedef struct tws_fit {
  double estimates[TWS_FIT_PARAMETERS];
  double std_errors[TWS_FIT_PARAMETERS]; // NaN if fixed, on a bound, or not determined
  int64_t fitted, on_bound;              // a bit for each parameter
  double loglik;
  int64_t converged, iterations;
  int64_t neighbours; // 0 if dense
  int64_t reml, exact;
  int64_t stations; // into which the measurements were pooled; 0 if they were not
  int64_t clusters; // of points, if nearest neighbours seldom reach from one to the next; else 0
  int64_t reserved[4];
} tws_fit;

// Warns if the values or a covariate seem to hold a code for a missing value, such as -9999.
TWS_API tws_status tws_survey_review(const tws_survey *data, tws_listener listener);

// Maximises the likelihood. `coefficients` and their `std_errors` each receive the intercept's and
// then the covariates', unless NULL. A fit that did not converge is no error: see `converged`.
TWS_API tws_status tws_field_fit(tws_context *context, const tws_survey *data,
                                 const tws_fit_options *options, tws_fit *fit, double *coefficients,
                                 double *std_errors);

// Sends what should make a user doubt the fit: no convergence, a parameter on a bound, or a flat
// likelihood. An infinite shape and a nugget of 0 are ordinary results, and get only a note.
TWS_API tws_status tws_fit_review(const tws_fit *fit, tws_listener listener);

// The same warnings as a list of texts.
TWS_API tws_status tws_field_fit_warnings(const tws_fit *fit, tws_warnings *warnings);

// What a summary shows in place of a parameter's standard error: "fixed", "on a bound" or
// "unknown". It is "" if there is a standard error, and NULL for a parameter that plays no part in
// the model.
TWS_API const char *tws_fit_parameter_status(const tws_fit *fit, int64_t parameter);

typedef struct tws_summary_options {
  const char *response;    // what was measured, for the heading; may be NULL
  const double *intervals; // both ends for each tws_fit_parameter; may be NULL
  double confidence;       // of those intervals
  int64_t digits;          // of the estimates; 0 means 6
  int64_t ascii;           // if not 0, the library's own words are in ASCII, and not in UTF-8
  int64_t reserved[5];
} tws_summary_options;

// A summary of a fit for its user, as lines of text. NULL coefficients and standard errors are left
// out. End the text with tws_text_destroy.
TWS_API tws_status tws_fit_summarise(const tws_survey *data, const tws_fit *fit,
                                     const double *coefficients, const double *std_errors,
                                     const tws_summary_options *options, char **text);
TWS_API void tws_text_destroy(char *text);

// New measurements from the fitted model, as for a parametric bootstrap: the trend, plus a new
// field and new noise, in the data's units. They are not conditioned on any data. `values` has the
// shape (draws, points). A negative Box-Cox power can make some of them infinite, and a positive
// power can make some 0. The listener is warned of both. `points` should be the fit's data, with
// their values: a power can leave the intercept so few digits that it must be estimated again.
TWS_API tws_status tws_fit_simulate(tws_streams *streams, const tws_survey *points,
                                    const tws_fit *fit, const double *coefficients, int64_t draws,
                                    tws_listener listener, double *values);

enum { TWS_VARIOGRAM_BINS = 16, TWS_VARIOGRAM_CURVE = 200 };

// Distances are scaled as along the longest range, and values are on the model's scale.
typedef struct tws_variogram {
  int64_t points; // that were used: a sample of 5,000 if there are more
  int64_t bins;   // that have pairs
  double distance[TWS_VARIOGRAM_BINS], semivariance[TWS_VARIOGRAM_BINS], pairs[TWS_VARIOGRAM_BINS];
  double curve_distance[TWS_VARIOGRAM_CURVE], curve[TWS_VARIOGRAM_CURVE]; // the fit's
  int64_t reserved[4];
} tws_variogram;

// The empirical variogram of a fit's residuals, for a figure. Its last bits are not promised.
TWS_API tws_status tws_field_variogram(tws_context *context, const tws_survey *data,
                                       const tws_fit *fit, const double *coefficients,
                                       tws_variogram *variogram);

// An end of a fitted parameter's profile-likelihood interval: `probability` 0.025 gives the lower
// end of the 95% interval, and 0.975 the upper. Where the data set no limit, it is the end of the
// parameter's domain, such as 0 or infinity.
TWS_API tws_status tws_field_profile(tws_context *context, const tws_survey *data,
                                     const tws_fit *fit, tws_fit_parameter parameter,
                                     double probability, double *limit);

// How a prediction's draws are made. The Cholesky method is dense or by nearest neighbours. By
// default a grid of more than 4,000 cells gets the FFT, unless its torus would be too large.
typedef enum tws_field_method {
  TWS_FIELD_AUTO,
  TWS_FIELD_CHOLESKY,
  TWS_FIELD_FFT
} tws_field_method;

// Takes the next `count` draws, once the means and deviations are complete. Returning anything but
// 0 cancels the call.
typedef int (*tws_draws_receiver)(const double *draws, int64_t count, void *user);

typedef struct tws_predict_options {
  int64_t latent; // if not 0, the field itself, without the nugget of a new measurement
  int64_t neighbours, exact;
  tws_streams *streams; // for the draws
  int64_t draws;
  int64_t method;       // a tws_field_method
  double tolerance;     // as in tws_embedding_options
  const tws_grid *grid; // if the sites are a list of this grid's cells; a plane grid needs none
  tws_draws_receiver receiver; // if given, it gets the draws a few at a time, in place of an array
  void *user;
  int64_t reserved[6];
} tws_predict_options;

// Your arrays for the results, and what the call tells of its work.
typedef struct tws_prediction {
  double *mean, *sd;                   // for each point, in the data's units
  double *draws;                       // (draws, points)
  double *coefficients;                // may be NULL
  int64_t neighbours, draw_neighbours; // 0 where the work was dense
  int64_t capped; // points whose results depend on the cap that a negative Box-Cox power needs
  tws_embedding_info embedding; // all 0 unless the draws were by FFT
  // The first covariate, from 1, that lies far outside the data's range at some point; or 0.
  int64_t far_covariate;
  int64_t clusters; // as in tws_fit
  int64_t reserved[2];
} tws_prediction;

// Universal kriging at `sites`, which have the data's covariates. Only the fit's `estimates` and
// `stations` are used: the coefficients come from `data`, and their uncertainty is part of the
// results.
TWS_API tws_status tws_field_predict(tws_context *context, const tws_survey *data,
                                     const tws_fit *fit, const tws_survey *sites,
                                     const tws_predict_options *options, tws_prediction *result);

// Warns if the prediction depends on the cap that a negative Box-Cox power needs, on covariates
// far outside the data's range, or on the nearest neighbours of clustered data.
TWS_API tws_status tws_prediction_review(const tws_prediction *prediction, tws_listener listener);

TWS_END

#endif
