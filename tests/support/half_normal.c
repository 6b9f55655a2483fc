// A normal log density that is NaN below zero.
#include <twinstream/draw.h>

#define TWS_TEMPERING_KERNEL half_normal
#define TWS_TEMPERING_DIMENSION 1

TWS_INLINE tws_real tws_log_density(const tws_real *x, TWS_GLOBAL const tws_scalar *data) {
  return tws_select(tws_less(x[0], 0), (tws_scalar)NAN, x[0] * x[0] * TWS_K(-0.5));
}

#include <twinstream/tempering.h>
