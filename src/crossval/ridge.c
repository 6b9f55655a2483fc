// A curved ridge, as a target for the tempering case.
#define TWS_GENERATOR TWS_ANY_GENERATOR
#include <twinstream/draw.h>

#define TWS_TEMPERING_KERNEL crossval_ridge
#define TWS_TEMPERING_DIMENSION 2

TWS_INLINE tws_real tws_log_density(const tws_real *x, TWS_GLOBAL const tws_scalar *data) {
  const tws_real across = tws_fma(-x[0], x[0], x[1]);
  return tws_fma(across * -20, across, -x[0] * x[0]);
}

#include <twinstream/tempering.h>
