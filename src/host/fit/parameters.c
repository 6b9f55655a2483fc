#include "parameters.h"

#include "kernels/math/exp.h"
#include "kernels/math/sincos.h"

// Above this, the coordinate of nugget / variance is nearly a logarithm.
#define SMALL_NUGGET 1e-3

const char *tws_fit_parameter_name(int64_t parameter) {
  static const char *const names[] = {"shape",       "range",       "variance",       "nugget",
                                      "aniso_ratio", "aniso_angle", "vertical_ratio", "box_cox"};
  return parameter >= 0 && parameter < TWS_LENGTH(names) ? names[parameter] : NULL;
}

tws_status tws_parameters_check(const double *parameters) {
  const tws_matern set = tws_set_of(parameters);
  const double vertical = parameters[TWS_FIT_VERTICAL_RATIO], power = parameters[TWS_FIT_BOX_COX];
  TWS_TRY(tws_matern_check(&set, 1, TWS_F64));
  TWS_REQUIRE(vertical >= 1e-100 && vertical <= 1e100, "vertical_ratio is %g; it must be positive",
              vertical);
  TWS_REQUIRE(!(fabs(power) > 3), "box_cox is %g; it must be from -3 to 3", power);
  return TWS_OK;
}

static double sinh_squared(double x) {
  double exponential;
  const double less_one = tws_expm1(fabs(x), &exponential),
               twice = less_one + less_one / exponential; // twice sinh(x)
  return twice * twice / 4;
}

static double inverse_sinh_squared(double square) {
  return tws_log(sqrt(square) + sqrt(square + 1));
}

double tws_coordinate_of(tws_fit_parameter parameter, double value) {
  if (parameter == TWS_FIT_SHAPE) return inverse_sinh_squared(1 / value);
  if (parameter == TWS_FIT_NUGGET) return inverse_sinh_squared(value / SMALL_NUGGET);
  return parameter == TWS_FIT_ANISO_ANGLE || parameter == TWS_FIT_BOX_COX ? value : tws_log(value);
}

double tws_value_of(tws_fit_parameter parameter, double coordinate) {
  if (parameter == TWS_FIT_SHAPE)
    return fabs(coordinate) < 1e-6 ? HUGE_VAL : 1 / sinh_squared(coordinate);
  if (parameter == TWS_FIT_NUGGET) return SMALL_NUGGET * sinh_squared(coordinate);
  return parameter == TWS_FIT_ANISO_ANGLE || parameter == TWS_FIT_BOX_COX ? coordinate
                                                                          : tws_exp(coordinate);
}

double tws_variance_factor(const tws_model *model, double power) {
  return model->log_unit == 0 ? 1 : tws_exp(2 * power * model->log_unit);
}

double tws_principal_angle(double angle) {
  return angle - TWS_PI * ceil(angle / TWS_PI - 0.5);
}

// The angle of a unit vector, by Newton's method; each step cubes the error. A C library's atan2
// would not give the same bits everywhere.
static double angle_of(double x, double y) {
  double turns = fabs(x) > fabs(y) ? (x > 0 ? 0 : 0.5) : (y > 0 ? 0.25 : -0.25), sine, cosine;
  for (int32_t step = 0; step < 5; step++) {
    tws_sincos_turns(turns, &sine, &cosine);
    turns += (y * cosine - x * sine) * TWS_TURNS_PER_RADIAN;
  }
  return turns * 2 * TWS_PI;
}

tws_trial tws_trial_at(const tws_model *model, const double *parameters) {
  tws_trial trial = {{0}, 0};
  for (tws_fit_parameter i = 0; i < TWS_FIT_PARAMETERS; i++) {
    const double unit = i == TWS_FIT_NUGGET ? parameters[TWS_FIT_VARIANCE]
                        : i == TWS_FIT_VARIANCE
                            ? tws_variance_factor(model, parameters[TWS_FIT_BOX_COX])
                            : 1;
    if (tws_fits(model, i)) trial.at[i] = tws_coordinate_of(i, parameters[i] / unit);
  }
  if (!tws_fits_ratio_and_angle(model)) return trial;
  const double length = trial.at[TWS_FIT_ANISO_RATIO];
  double sine, cosine;
  tws_sincos_turns(2 * parameters[TWS_FIT_ANISO_ANGLE] * TWS_TURNS_PER_RADIAN, &sine, &cosine);
  trial.at[TWS_FIT_ANISO_RATIO] = length * cosine;
  trial.at[TWS_FIT_ANISO_ANGLE] = length * sine;
  trial.at[TWS_FIT_RANGE] -= length / 2;
  return trial;
}

double tws_parameters_at(const tws_model *model, const tws_trial *trial, double *parameters) {
  tws_trial separate = *trial; // with a coordinate for the ratio, and one for the angle
  if (tws_fits_ratio_and_angle(model)) {
    const double x = trial->at[TWS_FIT_ANISO_RATIO], y = trial->at[TWS_FIT_ANISO_ANGLE],
                 length = sqrt(x * x + y * y);
    separate.at[TWS_FIT_ANISO_RATIO] = length;
    separate.at[TWS_FIT_ANISO_ANGLE] =
        length > 0 ? tws_principal_angle(angle_of(x / length, y / length) / 2) : 0;
    separate.at[TWS_FIT_RANGE] += length / 2;
  }
  for (tws_fit_parameter i = 0; i < TWS_FIT_PARAMETERS; i++)
    parameters[i] = tws_fits(model, i) ? tws_value_of(i, separate.at[i]) : model->values[i];
  if (tws_fits(model, TWS_FIT_VARIANCE))
    parameters[TWS_FIT_VARIANCE] *= tws_variance_factor(model, parameters[TWS_FIT_BOX_COX]);
  const double nugget = parameters[TWS_FIT_NUGGET];
  if (!tws_fits(model, TWS_FIT_NUGGET)) return nugget / parameters[TWS_FIT_VARIANCE];
  parameters[TWS_FIT_NUGGET] *= parameters[TWS_FIT_VARIANCE];
  return nugget;
}
