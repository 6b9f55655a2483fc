// The kernels that the build makes from five_modes.c and ripples.c.
#ifndef TWS_EXAMPLES_TARGETS_H
#define TWS_EXAMPLES_TARGETS_H

#include <math.h>
#include <twinstream/models.h>

extern const char five_modes_source[], ripples_source[];
TWS_DECLARE_KERNEL(five_modes, 64);
TWS_DECLARE_KERNEL(ripples, 64);
static const tws_kernel five_modes_kernel = TWS_KERNEL_OF(five_modes, 64, five_modes_source);
static const tws_kernel ripples_kernel = TWS_KERNEL_OF(ripples, 64, ripples_source);

static const double five_centres[10] = {0, 0, -2, 0.8, -1, 1, 1, 1, 0.5, 0.5};

static inline int64_t nearest_centre(const double *x) {
  int64_t nearest = 0;
  for (int64_t mode = 1; mode < 5; mode++)
    if (hypot(x[0] - five_centres[2 * mode], x[1] - five_centres[2 * mode + 1]) <
        hypot(x[0] - five_centres[2 * nearest], x[1] - five_centres[2 * nearest + 1]))
      nearest = mode;
  return nearest;
}

#endif
