// Five equal normals with covariance 0.001 I. `data` holds their centres.
#include <twinstream/draw.h>

#define TWS_TEMPERING_KERNEL five_modes
#define TWS_TEMPERING_DIMENSION 2

TWS_INLINE tws_real tws_log_density(const tws_real *x, TWS_GLOBAL const tws_scalar *data) {
  tws_real levels[5], highest = TWS_REAL(-(tws_scalar)INFINITY), sum = TWS_REAL(0);
  for (int64_t mode = 0; mode < 5; mode++) {
    const tws_real dx = x[0] - TWS_REAL(data[2 * mode]), dy = x[1] - TWS_REAL(data[2 * mode + 1]);
    levels[mode] = tws_times(tws_fma(dx, dx, dy * dy), -500);
    highest = tws_max(highest, levels[mode]);
  }
  for (int64_t mode = 0; mode < 5; mode++)
    sum += tws_exp(levels[mode] - highest);
  return highest + tws_log(sum);
}

#include <twinstream/tempering.h>
