// A fit's parameters, and the coordinates in which the optimiser moves them.
//
// - The range, the variance and the ratios move by their logarithms.
// - 1 / shape and nugget / variance are each sinh^2 of a coordinate. An infinite shape and a nugget
//   of 0 are then ordinary points, at which a maximum is smooth.
// - If the anisotropy's ratio and angle are both free, their coordinates are log(ratio) times the
//   cosine and the sine of twice the angle. That is smooth where the ratio is 1. The range's
//   coordinate is then the mean of the logarithms of the longest and the shortest range.
#ifndef TWS_HOST_FIT_PARAMETERS_H
#define TWS_HOST_FIT_PARAMETERS_H

#include "host/matern/model.h"
#include "host/optimise/newton.h"

_Static_assert((int)TWS_COORDINATES == (int)TWS_FIT_PARAMETERS, "a coordinate for each parameter");

#define TWS_BIT(parameter) ((int64_t)1 << (parameter))
#define TWS_ANISOTROPY (TWS_BIT(TWS_FIT_ANISO_RATIO) | TWS_BIT(TWS_FIT_ANISO_ANGLE))

typedef struct {
  int64_t fitted; // a bit for each parameter
  // The fixed parameters' values, and the fitted parameters' starting values.
  double values[TWS_FIT_PARAMETERS];
  double log_unit; // with Box-Cox, the logarithm of a typical value; else 0
} tws_model;

// The Box-Cox power changes the scale of the values, the more so in large or small units. The
// variance's coordinate is that of the variance divided by this factor, which takes the units out.
double tws_variance_factor(const tws_model *model, double power);

static inline bool tws_fits(const tws_model *model, tws_fit_parameter parameter) {
  return model->fitted >> parameter & 1;
}

static inline bool tws_fits_ratio_and_angle(const tws_model *model) {
  return (model->fitted & TWS_ANISOTROPY) == TWS_ANISOTROPY;
}

// Between one parameter and its coordinate. Here the nugget's value is nugget / variance.
double tws_coordinate_of(tws_fit_parameter parameter, double value);
double tws_value_of(tws_fit_parameter parameter, double coordinate);

// Between all the parameters and a point of the search. tws_parameters_at also returns nugget /
// variance. If the nugget is fitted, the bits of that ratio do not depend on the variance.
tws_trial tws_trial_at(const tws_model *model, const double *parameters);
double tws_parameters_at(const tws_model *model, const tws_trial *trial, double *parameters);

// Moves the coordinates of the shape and the nugget at least `distance` from 0. The likelihood is
// symmetric about 0, so its slope there is 0, and an optimiser that starts there cannot leave.
static inline void tws_leave_zero(tws_trial *trial, double distance) {
  trial->at[TWS_FIT_SHAPE] = fmax(fabs(trial->at[TWS_FIT_SHAPE]), distance);
  trial->at[TWS_FIT_NUGGET] = fmax(fabs(trial->at[TWS_FIT_NUGGET]), distance);
}

// The angle of the same line, in (-pi/2, pi/2].
double tws_principal_angle(double angle);

static inline tws_matern tws_set_of(const double *parameters) {
  return (tws_matern){parameters[TWS_FIT_SHAPE],       parameters[TWS_FIT_RANGE],
                      parameters[TWS_FIT_VARIANCE],    parameters[TWS_FIT_NUGGET],
                      parameters[TWS_FIT_ANISO_RATIO], parameters[TWS_FIT_ANISO_ANGLE]};
}

// Refuses the first invalid parameter.
tws_status tws_parameters_check(const double *parameters);

#endif
