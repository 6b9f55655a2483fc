// The Box-Cox transformation, (y^power - 1) / power, which is log y for a power of 0; and its
// inverse.
#ifndef TWS_HOST_FIT_BOX_COX_H
#define TWS_HOST_FIT_BOX_COX_H

#include "host/core/call.h"

// The transformation of the y whose logarithm is given.
double tws_box_cox_of_log(double logarithm, double power);

// A normal value can lie outside the transformation's range. With a positive power, such a value
// becomes 0. With a negative power it would be infinite, so all values stop at `cap`.
//
// The values to turn back are transformations less that of `unit`. `scale` is unit^power.
typedef struct {
  double power, cap, unit, scale;
} tws_box_cox;

double tws_back_transform(tws_box_cox box_cox, double value);

// Replaces each normal's mean and standard deviation with those of its back-transformation. Returns
// how many of the results depend on the cap.
int64_t tws_back_transform_moments(tws_box_cox box_cox, int64_t count, int threads, double *means,
                                   double *deviations);

#endif
