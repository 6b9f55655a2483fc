#include "densities.h"

#include "kernels/math/exp.h"

// From this shape on, x stays within a small factor of its centre.
#define NARROW_SHAPE 64
// Student's t with more degrees of freedom is the same, to every digit.
#define LARGEST_DF 1e30

static double exp_less_one(double d) {
  double whole;
  return fabs(d) < 1 ? tws_expm1(d, &whole) : tws_exp(d) - 1;
}

// e^d - 1 - d, without the cancellation near 0.
static double exp_less_line(double d) {
  if (fabs(d) > 0.25) return exp_less_one(d) - d;
  double sum = 1;
  for (int32_t k = 14; k > 2; k--)
    sum = 1 + sum * (d / k);
  return sum * d * d / 2;
}

static double log_one_plus(double x) {
  return x < 1 ? tws_log1p_minus(x) + x : tws_log(1 + x);
}

tws_density tws_density_of(tws_density_kind kind, double first, double second) {
  tws_density density = {.kind = kind, .shapes = {first, second}, .centre = 1};
  double curvature = first;
  if (kind == TWS_NORMAL_DENSITY) curvature = 1;
  if (kind == TWS_GAMMA_DENSITY) density.centre = density.rise = first;
  if (kind == TWS_BETA_DENSITY) {
    curvature = fmin(first, second);
    density.centre = first / (first + second);
    density.complement = second / (first + second);
  }
  if (kind == TWS_T_DENSITY) {
    curvature = density.shapes[0] = fmin(first, LARGEST_DF);
    density.centre = sqrt(curvature);
  }
  density.is_symmetric = kind == TWS_NORMAL_DENSITY || kind == TWS_T_DENSITY;
  density.is_narrow = !density.is_symmetric && curvature >= NARROW_SHAPE;
  density.width = 1 / sqrt(fmax(curvature, 1));
  if (kind == TWS_INVGAUSS_DENSITY) {
    // The log density of y = log(x / mean) is -y / 2 - first cosh(y). d = 0 is its mode, unless
    // that is so near the mean that the mean will do.
    density.fall = density.is_narrow ? first / 2 : (0.5 + sqrt(0.25 + first * first)) / 2;
    density.centre = first / (2 * density.fall);
    density.rise = density.centre * first / 2;
  }
  return density;
}

// For a <= b. `share` is a / (a + b). Each form avoids the cancellation of the others.
static double log_beta_density(double a, double b, double share, double d) {
  const double w = share * exp_less_one(d);
  if (fabs(d) < 1) return -a * exp_less_line(d) - (a + b) * tws_log1p_minus(w);
  if (w <= 1) return a * d - (a + b) * log_one_plus(w);
  return -b * d - (a + b) * tws_log(share + (1 - share) * tws_exp(-d));
}

static double hyperbolic_sine(double d) {
  return (exp_less_one(d) - exp_less_one(-d)) / 2;
}

static double log_hyperbolic_cosine(double d) {
  if (fabs(d) > 1) return fabs(d) - TWS_LOG_2 + log_one_plus(tws_exp(-2 * fabs(d)));
  const double sine = hyperbolic_sine(d);
  return log_one_plus(sine * sine) / 2;
}

double tws_log_density(const tws_density *density, double d) {
  const double first = density->shapes[0], second = density->shapes[1];
  switch (density->kind) {
  case TWS_NORMAL_DENSITY:
    return -d * d / 2;
  case TWS_GAMMA_DENSITY:
    return -density->rise * exp_less_line(d);
  case TWS_BETA_DENSITY:
    return first <= second ? log_beta_density(first, second, density->centre, d)
                           : log_beta_density(second, first, density->complement, -d);
  case TWS_T_DENSITY:
    return -first * log_hyperbolic_cosine(d);
  default:
    return -density->rise * exp_less_line(d) - density->fall * exp_less_line(-d) -
           (density->is_narrow ? d / 2 : 0);
  }
}

double tws_plain_value(const tws_density *density, double d, double *slope) {
  *slope = 1;
  if (density->kind == TWS_NORMAL_DENSITY) return d;
  const double growth = tws_exp(d);
  if (density->kind == TWS_T_DENSITY) {
    *slope = density->centre * (growth + 1 / growth) / 2;
    return density->centre * hyperbolic_sine(d);
  }
  const double value = density->is_narrow ? exp_less_one(d) : growth;
  *slope = growth;
  if (density->kind != TWS_BETA_DENSITY) return value;
  const double divisor = density->complement + density->centre * growth;
  *slope *= (density->is_narrow ? 1 : density->complement) / divisor / divisor;
  return value / divisor;
}
