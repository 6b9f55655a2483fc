// From a factor's panels to compressed rows. The rows belong to `call`, and all else to `scratch`.
#ifndef TWS_HOST_SPARSE_EXPORT_H
#define TWS_HOST_SPARSE_EXPORT_H

#include "supernodal.h"

// L on its own pattern, without the panels' zeros.
tws_status tws_export_lower(tws_call *call, tws_call *scratch, const tws_supernodal *factor,
                            tws_csr *lower);

// The inverse on the matrix's pattern.
tws_status tws_export_inverse(tws_call *call, tws_call *scratch, const tws_supernodal *factor,
                              tws_csr *inverse);

#endif
