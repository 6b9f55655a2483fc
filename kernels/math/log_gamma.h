// Log-gamma, log-factorials, and the pieces of the saddle-point form of discrete probabilities
// (C. Loader, "Fast and accurate computation of binomial probabilities", 2000). f64 only.
#ifndef TWS_KERNELS_LOG_GAMMA_H
#define TWS_KERNELS_LOG_GAMMA_H

#include "../lanes/memory.h"
#include "log.h"

#if TWS_REAL_BITS == 64

#define TWS_LOG_SQRT_2PI 0.91893853320467274178
#define TWS_STIRLING_FROM 16

// B(2k) / (2k (2k - 1)), from the Bernoulli numbers.
TWS_TABLE tws_scalar tws_stirling_terms[6] = {1.0 / 12,    -1.0 / 360, 1.0 / 1260,
                                              -1.0 / 1680, 1.0 / 1188, -691.0 / 360360};

// log(x!) - (x log x - x) by Stirling's series, given log x. For x >= TWS_STIRLING_FROM.
TWS_INLINE tws_real tws_stirling_rest(tws_real x, tws_real log_x) {
  const tws_real inverse = 1 / x;
  const tws_real series = tws_polynomial(inverse * inverse, tws_stirling_terms, 0);
  return tws_fma(inverse, series, tws_fma(log_x, 0.5, TWS_LOG_SQRT_2PI));
}

// log(x!) - (x log x - x) for real x >= 0. The absolute error is below 2e-14.
TWS_OUTLINE tws_real tws_factorial_rest(tws_real x) {
  const tws_mask small = tws_less(x, TWS_STIRLING_FROM);
  const tws_real raised = tws_select(small, x + TWS_STIRLING_FROM, x);
  const tws_real rest = tws_stirling_rest(raised, tws_log(raised));
  if (!tws_any(small)) return rest;
  // x! = (x + 16)! / ((x + 1) ... (x + 16)); each factor is taken over x + 16 to keep logs small.
  const tws_real low = tws_select(small, x, 1), inverse = 1 / raised;
  tws_real product = TWS_REAL(1);
  TWS_ROLLED
  for (int32_t i = 1; i < TWS_STIRLING_FROM; i++)
    product *= (low + TWS_REAL((double)i)) * inverse;
  const tws_real shift = tws_fma(low, tws_log(tws_max(low * inverse, 1e-300)), TWS_STIRLING_FROM);
  return tws_select(small, rest - (shift + tws_log(product)), rest);
}

// What tws_factorial_rest gives for the whole numbers below TWS_STIRLING_FROM, in every bit.
TWS_TABLE tws_scalar tws_small_factorial_rests[TWS_STIRLING_FROM] = {-0x1p-51,
                                                                     0x1.ffffffffffff4p-1,
                                                                     0x1.4e8de8082e30ep+0,
                                                                     0x1.7ef4c8a2316e4p+0,
                                                                     0x1.a2042fd3b7234p+0,
                                                                     0x1.bd847196e252ap+0,
                                                                     0x1.d42550e3f471ap+0,
                                                                     0x1.e75ecd60de916p+0,
                                                                     0x1.f8150242b0134p+0,
                                                                     0x1.036e6368ac3dfp+1,
                                                                     0x1.0a0e4ed3fe177p+1,
                                                                     0x1.100f1175d0b5ep+1,
                                                                     0x1.158bfdcbc9c43p+1,
                                                                     0x1.1a99eb055764fp+1,
                                                                     0x1.1f491b8e50eeap+1,
                                                                     0x1.23a67d677606p+1};

// tws_factorial_rest for whole n, which is much faster for small ones. It is given log n, for n >
// 0.
TWS_INLINE tws_real tws_whole_factorial_rest(tws_real n, tws_real log_n) {
  const tws_mask small = tws_less(n, TWS_STIRLING_FROM);
  const tws_real rest = tws_stirling_rest(tws_max(n, 1), log_n);
  if (!tws_any(small)) return rest;
  uint32_t places[TWS_LANES];
  double values[TWS_LANES];
  tws_store_u32(places, tws_narrow(tws_whole_to_word(n)) & (TWS_STIRLING_FROM - 1u));
  TWS_UNROLL
  for (int32_t lane = 0; lane < TWS_LANES; lane++)
    values[lane] = tws_small_factorial_rests[places[lane]];
  return tws_select(small, tws_load(values), rest);
}

// log(n!) for whole n >= 0. Within 3 ulp, and exactly zero at 0 and 1.
TWS_OUTLINE tws_real tws_log_factorial(tws_real n) {
  const tws_mask small = tws_less(n, TWS_STIRLING_FROM);
  tws_real product = TWS_REAL(1);
  const int32_t factors = tws_any(small) ? TWS_STIRLING_FROM : 0;
  TWS_ROLLED
  for (int32_t i = 2; i < factors; i++)
    product *= tws_select(tws_less(n, (double)i), 1, (double)i);
  const tws_real logarithm = tws_log(tws_select(small, product, n));
  const tws_real rest = tws_stirling_rest(tws_max(n, 1), logarithm);
  return tws_select(small, logarithm, tws_fma(n, logarithm - 1, rest));
}

// x log(x / mean) + mean - x, given x >= 0 and excess = x - mean.
TWS_INLINE tws_real tws_inline_deviance(tws_real x, tws_real excess) {
  const tws_real fall = tws_max(-excess / tws_max(x, 1), -1 + 0x1p-53);
  return tws_select(tws_less(0, x), tws_times(-x, tws_log1p_minus(fall)), -excess);
}

TWS_OUTLINE tws_real tws_deviance(tws_real x, tws_real excess) {
  return tws_inline_deviance(x, excess);
}

#endif

#endif
