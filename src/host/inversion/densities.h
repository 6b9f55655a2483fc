// The standard forms of the distributions that inversion serves.
//
// Each is stated in a variable d, in which its density is smooth and log-concave, with its mode
// near 0. That is x for the normal, log x for the gamma and the inverse Gaussian, logit x for the
// beta, and asinh(x / sqrt(df)) for Student's t. No density needs its normalising constant.
#ifndef TWS_HOST_INVERSION_DENSITIES_H
#define TWS_HOST_INVERSION_DENSITIES_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
  TWS_NORMAL_DENSITY = 1,
  TWS_GAMMA_DENSITY,   // shape
  TWS_BETA_DENSITY,    // a, b
  TWS_T_DENSITY,       // df
  TWS_INVGAUSS_DENSITY // shape / mean
} tws_density_kind;

typedef struct {
  tws_density_kind kind;
  double shapes[2];
  bool is_symmetric; // about d = 0, with an odd plain value
  // A narrow distribution's plain value is measured from its centre, which keeps its digits.
  bool is_narrow;
  double width;      // a step in d over which the density changes little
  double centre;     // x at d = 0; for Student's t, the slope of x there
  double complement; // for the beta, 1 - centre
  double rise, fall; // for the gamma and the inverse Gaussian, the weights of -e^d and of -e^-d
} tws_density;

tws_density tws_density_of(tws_density_kind kind, double first, double second);

// It is 0 at d = 0.
double tws_log_density(const tws_density *density, double d);

// A linear function of x, and its derivative in d. It is x itself for the normal and for Student's
// t. Otherwise it is x / centre, or if the distribution is narrow (x - centre) / centre. A narrow
// beta's is also divided by its complement.
double tws_plain_value(const tws_density *density, double d, double *slope);

#endif
