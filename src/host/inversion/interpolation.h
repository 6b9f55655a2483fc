// Polynomials through given points.
#ifndef TWS_HOST_INVERSION_INTERPOLATION_H
#define TWS_HOST_INVERSION_INTERPOLATION_H

#include "kernels/math/sincos.h"

// -cos(pi share), which spreads shares from 0 to 1 over Chebyshev's nodes from -1 to 1.
static inline double tws_chebyshev_node(double share) {
  double sine, cosine;
  tws_sincos_turns(share / 2, &sine, &cosine);
  return -cosine;
}

// Replaces the values at the nodes with the polynomial's coefficients, lowest power first. It goes
// by Newton's divided differences.
static inline void tws_interpolate(const double *nodes, int32_t count, double *values) {
  for (int32_t order = 1; order < count; order++)
    for (int32_t i = count - 1; i >= order; i--)
      values[i] = (values[i] - values[i - 1]) / (nodes[i] - nodes[i - order]);
  for (int32_t node = count - 2; node >= 0; node--)
    for (int32_t i = node; i < count - 1; i++)
      values[i] -= nodes[node] * values[i + 1];
}

static inline double tws_value_of_polynomial(const double *terms, int32_t count, double x) {
  double sum = terms[count - 1];
  for (int32_t i = count - 2; i >= 0; i--)
    sum = sum * x + terms[i];
  return sum;
}

#endif
