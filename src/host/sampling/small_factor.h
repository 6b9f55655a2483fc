// Cholesky factors of a distribution's matrix. Each item may have its own small one, so these run
// on the host, as set-up. Matrices are row-major, of order d; `family` and `name` are for messages.
#ifndef TWS_HOST_SAMPLING_SMALL_FACTOR_H
#define TWS_HOST_SAMPLING_SMALL_FACTOR_H

#include "host/core/call.h"

// Checks that `a` is symmetric, and writes the lower triangle of L, where a = L L'.
tws_status tws_small_cholesky(tws_call *call, const char *family, const char *name, const double *a,
                              int64_t d, double *l);

// The same for a symmetric matrix that may be singular. False if it has a negative eigenvalue.
bool tws_semidefinite_cholesky(const double *a, int64_t d, double *l);

#endif
