// The logarithm of the Matérn correlation over one octave of distance, as a polynomial.
//
// The Matérn is a gamma mixture of Gaussians. With r = distance / range and shape k,
//   correlation = c(k) * integral of exp(k (t - expm1 t) - 2 r^2 exp(-t)) dt,
// where log c(k) = log k - (log k! - k log k + k). The integrand is smooth and falls off fast, so
// the trapezoid rule is accurate to rounding, for every shape alike. No Bessel function is needed.
#ifndef TWS_KERNELS_MATERN_POLYNOMIALS_H
#define TWS_KERNELS_MATERN_POLYNOMIALS_H

#include "../lanes/memory.h"
#include "../math/exp.h"
#include "../math/log_gamma.h"
#include "../core/work.h"

#define TWS_MATERN_NODES 16
#define TWS_MATERN_UNROLLED 4 // terms of the quadrature that are evaluated together

typedef struct {
  int64_t terms;
} tws_matern_interpolate_arguments;

// Chebyshev's polynomials: number k at node j, and number k's coefficients.
typedef struct {
  tws_scalar at_node[TWS_MATERN_NODES][TWS_MATERN_NODES],
      powers[TWS_MATERN_NODES][TWS_MATERN_NODES];
} tws_chebyshev;

#if TWS_REAL_BITS == 64
typedef struct {
  double shape, factorial_rest; // k, and log k! - k log k + k
} tws_matern_shape;

TWS_INLINE tws_real tws_matern_exponent(tws_real t, double shape, tws_real twice_square) {
  tws_real whole;
  const tws_real less_one = tws_expm1(t, &whole);
  return tws_fma(shape, t - less_one, -twice_square / whole);
}

TWS_INLINE tws_real tws_matern_log_correlation(tws_real r, tws_matern_shape of) {
  const double shape = of.shape;
  const tws_real twice_square = r * r * 2;
  if (shape > 1e300) return -twice_square;
  const tws_real curvature = tws_sqrt(tws_fma(twice_square, 4, shape) * shape);
  const tws_real peak = tws_log(tws_fma(curvature, 0.5 / shape, 0.5));
  const tws_real height = tws_matern_exponent(peak, shape, twice_square);
  const tws_real step = 0.7 / tws_sqrt(curvature + 9);
  tws_sum sum = {TWS_REAL(1), TWS_REAL(0)};
  for (int32_t side = -1; side <= 1; side += 2) {
    tws_mask pending = TWS_EVERY_LANE;
    // A few points go through each stage in turn, so that they do not wait on each other.
    for (int32_t first = 1; tws_any(pending); first += TWS_MATERN_UNROLLED) {
      tws_real falls[TWS_MATERN_UNROLLED];
      TWS_UNROLL
      for (int32_t i = 0; i < TWS_MATERN_UNROLLED; i++)
        falls[i] = tws_matern_exponent(tws_fma((double)(side * (first + i)), step, peak), shape,
                                       twice_square) -
                   height;
      TWS_UNROLL
      for (int32_t i = 0; i < TWS_MATERN_UNROLLED; i++) {
        pending = tws_and(pending, tws_less(-40, falls[i]));
        tws_sum more = sum;
        tws_sum_add(&more, tws_exp_in_range(tws_max(falls[i], -40)));
        sum.total = tws_select(pending, more.total, sum.total);
        sum.lost = tws_select(pending, more.lost, sum.lost);
      }
    }
  }
  return (height - of.factorial_rest) + tws_log(sum.total * step * shape);
}

// Work item i replaces its nodes' distances, in buffer 0, with the coefficients of the polynomial
// through them, for the shape at place i of buffer 1.
TWS_KERNEL(tws_matern_interpolate, tws_matern_interpolate_arguments) {
  TWS_GLOBAL double *nodes = TWS_BUFFER(double, 0) + work->index * TWS_MATERN_NODES;
  TWS_GLOBAL const tws_chebyshev *table = TWS_BUFFER(const tws_chebyshev, 2);
  double values[TWS_MATERN_NODES], series[TWS_MATERN_NODES];
  for (int32_t j = 0; j < TWS_MATERN_NODES; j += TWS_LANES)
    tws_store(values + j,
              tws_matern_log_correlation(tws_load(nodes + j),
                                         TWS_BUFFER(const tws_matern_shape, 1)[work->index]));
  // This finds the Chebyshev coefficients, and then converts them to those of the powers. One
  // matrix for both steps would magnify rounding.
  const double base = values[TWS_MATERN_NODES / 2];
  for (int32_t k = 0; k < TWS_MATERN_NODES; k += TWS_LANES) {
    tws_real sum = TWS_REAL(0);
    for (int32_t j = 0; j < TWS_MATERN_NODES; j++)
      sum = tws_fma(values[j] - base, tws_load(&table->at_node[j][k]), sum);
    tws_store(series + k, sum * (2.0 / TWS_MATERN_NODES));
  }
  series[0] = series[0] * 0.5 + base;
  for (int32_t power = 0; power < TWS_MATERN_NODES; power += TWS_LANES) {
    tws_real sum = TWS_REAL(0);
    for (int64_t k = args->terms - 1; k >= 0; k--)
      sum = tws_fma(series[k], tws_load(&table->powers[k][power]), sum);
    tws_store(nodes + power, sum);
  }
}
#endif

#endif
