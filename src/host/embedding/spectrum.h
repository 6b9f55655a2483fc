// The spectrum of a Matérn covariance on a torus. The covariance matrix is circulant there, so its
// eigenvalues are the Fourier transform of its first row.
#ifndef TWS_HOST_EMBEDDING_SPECTRUM_H
#define TWS_HOST_EMBEDDING_SPECTRUM_H

#include "grid_field.h"
#include "kernels/embedding/torus.h"

// Writes each wave's amplitude in the field's type. An amplitude is the square root of the
// covariance's eigenvalue over the torus's number of cells. If `amplitudes` has no memory, only
// *clipped is found. Negative eigenvalues are replaced with 0. *clipped receives the most by which
// that changes a covariance, as a share of the variance.
tws_status tws_spectrum(tws_call *call, const tws_grid_field *field, const tws_torus_axis axes[3],
                        tws_address amplitudes, double *clipped);

#endif
