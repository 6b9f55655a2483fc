// The coordinates in which a fit moves its parameters.
//
// Range, variance and the ratios go by their logarithms. 1 / shape and nugget / variance go by
// sinh^2, so that an infinite shape and a nugget of 0 are ordinary points, where a maximum is
// smooth. A free anisotropy is log(ratio) times the cosine and the sine of twice the angle, which
// is smooth where the ratio is 1; the range is then the geometric mean of the longest and the
// shortest.
#ifndef TWS_HOST_SPATIAL_COORDINATES_H
#define TWS_HOST_SPATIAL_COORDINATES_H

#include "newton.h"

#define TWS_BIT(parameter) ((int64_t)1 << (parameter))
#define TWS_DIRECTION (TWS_BIT(TWS_FIT_ANISO_RATIO) | TWS_BIT(TWS_FIT_ANISO_ANGLE))
#define TWS_HALF_TURN 3.14159265358979323846

typedef struct {
  int64_t fitted;                    // a bit for each parameter
  double values[TWS_FIT_PARAMETERS]; // of the others, and where the fitted ones start
} tws_model;

static inline bool tws_fits(const tws_model *model, tws_fit_parameter parameter) {
  return model->fitted >> parameter & 1;
}

static inline bool tws_fits_direction(const tws_model *model) {
  return tws_fits(model, TWS_FIT_ANISO_RATIO) && tws_fits(model, TWS_FIT_ANISO_ANGLE);
}

// One parameter by itself, where the nugget stands for its ratio to the variance.
double tws_coordinate_of(tws_fit_parameter parameter, double value);
double tws_value_of(tws_fit_parameter parameter, double coordinate);

tws_trial tws_trial_at(const tws_model *model, const double *parameters);
// Returns nugget / variance, whose bits do not depend on the variance if the nugget is fitted.
double tws_parameters_at(const tws_model *model, const tws_trial *trial, double *parameters);

// Moves the coordinates of the shape and the nugget at least `distance` from 0. The likelihood is
// symmetric about 0, so its slope there is 0, and an optimiser that starts there cannot leave.
static inline void tws_leave_zero(tws_trial *trial, double distance) {
  trial->at[TWS_FIT_SHAPE] = fmax(fabs(trial->at[TWS_FIT_SHAPE]), distance);
  trial->at[TWS_FIT_NUGGET] = fmax(fabs(trial->at[TWS_FIT_NUGGET]), distance);
}

// The same direction, in (-pi/2, pi/2].
double tws_principal_angle(double angle);

static inline tws_matern tws_set_of(const double *parameters) {
  return (tws_matern){parameters[TWS_FIT_SHAPE],       parameters[TWS_FIT_RANGE],
                      parameters[TWS_FIT_VARIANCE],    parameters[TWS_FIT_NUGGET],
                      parameters[TWS_FIT_ANISO_RATIO], parameters[TWS_FIT_ANISO_ANGLE]};
}

// Refuses the first invalid parameter.
tws_status tws_parameters_check(const double *parameters);

#endif
