// The data of a Markov field, as y = H x + noise.
#ifndef TWS_HOST_GMRF_DATA_H
#define TWS_HOST_GMRF_DATA_H

#include "prior.h"

typedef struct {
  tws_csr design; // H; it has no rows if there are no data
  double *values;
} tws_measurements;

// A point of a grid measures the linear interpolation of the cells around it.
tws_status tws_measurements_of(tws_call *call, const tws_prior *prior, const tws_gmrf_data *given,
                               tws_measurements *data);

// Refuses a matrix that has not one set, a column for each node, and finite entries.
tws_status tws_check_rows(const tws_prior *prior, const tws_csr *rows, const char *name);

#endif
