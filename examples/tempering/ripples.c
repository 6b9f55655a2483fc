// Minus 10 sin(0.3 t) sin(1.3 t^2) + 0.00001 t^4 + 0.2 t + 80, which is least at t = -15.81515.
#include <twinstream/draw.h>

#define TWS_TEMPERING_KERNEL ripples
#define TWS_TEMPERING_DIMENSION 1

TWS_INLINE tws_real tws_log_density(const tws_real *x, TWS_GLOBAL const tws_scalar *data) {
  const tws_real t = x[0], square = t * t;
  const tws_real trend = tws_fma(square * square, TWS_K(0.00001), tws_fma(t, TWS_K(0.2), 80));
  return -tws_fma(tws_sin(t * TWS_K(0.3)) * 10, tws_sin(square * TWS_K(1.3)), trend);
}

#include <twinstream/tempering.h>
