// Drawing the error of simple kriging at a prediction's targets, by the Cholesky method. That error
// is a field that is conditioned on data of zero.
#ifndef TWS_HOST_FIT_KRIGING_ERRORS_H
#define TWS_HOST_FIT_KRIGING_ERRORS_H

#include "prediction.h"

// After a dense fit, up to this many targets are drawn from a dense factor.
enum { TWS_MAX_DENSE_TARGETS = 4000 };

// Replaces normals, of shape (rows, targets), with errors. No later call may bring more rows.
tws_status tws_kriging_errors(tws_call *call, tws_predictor *predictor, int64_t rows,
                              double *normals, tws_prediction *result);

#endif
