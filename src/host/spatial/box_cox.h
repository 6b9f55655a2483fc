// From the scale of a Box-Cox transformation back to the data's units.
#ifndef TWS_HOST_SPATIAL_BOX_COX_H
#define TWS_HOST_SPATIAL_BOX_COX_H

#include "host/call.h"

// A normal reaches past the transformation's range. There a positive power gives 0. A negative one
// would give infinity, so its values stop at `cap`.
typedef struct {
  double power, cap;
} tws_box_cox;

double tws_untransform(tws_box_cox how, double value);

// Replaces normals' means and deviations with those of their images. Returns how many depend on the
// cap.
int64_t tws_untransform_moments(tws_box_cox how, int64_t count, int threads, double *means,
                                double *deviations);

#endif
