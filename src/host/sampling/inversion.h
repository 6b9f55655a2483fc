// TWS_METHOD_INVERSION: from a family's parameters to its table of quantiles, and to the location
// and scale that kernels/sampling/inversion.h applies.
#ifndef TWS_HOST_SAMPLING_INVERSION_H
#define TWS_HOST_SAMPLING_INVERSION_H

#include "family.h"

extern const tws_inversion tws_normal_inversion, tws_lognormal_inversion, tws_exponential_inversion,
    tws_gamma_inversion, tws_chisq_inversion, tws_beta_inversion, tws_t_inversion,
    tws_cauchy_inversion, tws_invgauss_inversion;

// Turns a fill by the family's standard method into one by inversion.
void tws_fill_by_inversion(tws_fill *fill);

// How many of the family's first parameters decide the table.
int32_t tws_inversion_shapes(const tws_fill *fill);

// Finds the table for these parameters, which have been checked.
tws_status tws_inversion_load(tws_call *call, const tws_given *given, tws_fill *fill);

#endif
