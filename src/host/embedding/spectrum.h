// The spectrum of a Matérn covariance that is laid on a torus.
#ifndef TWS_HOST_EMBEDDING_SPECTRUM_H
#define TWS_HOST_EMBEDDING_SPECTRUM_H

#include "host/fields/covariance.h"
#include "kernels/fields/torus.h"

// A field to embed. Distances are in cells, and the axes run layers, rows, columns.
typedef struct {
  int64_t sizes[3];
  double thickness; // of a layer
  tws_matern set;
  tws_type type;
} tws_grid_field;

static inline int64_t tws_cell_count(const int64_t sizes[3]) {
  return sizes[0] * sizes[1] * sizes[2];
}

// Writes the amplitudes, sqrt(eigenvalue / cells), in the field's type. Negative eigenvalues count
// as 0; *clipped receives the most by which that changes a covariance, as a share of the variance.
// `amplitudes` may be empty.
tws_status tws_spectrum(tws_call *call, const tws_grid_field *field, const tws_torus_axis axes[3],
                        tws_address amplitudes, double *clipped);

#endif
