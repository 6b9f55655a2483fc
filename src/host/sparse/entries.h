// From matrices as users have them to compressed rows.
#ifndef TWS_HOST_SPARSE_ENTRIES_H
#define TWS_HOST_SPARSE_ENTRIES_H

#include "csr.h"
#include "names.h"

#include <twinstream/sparse.h>

// The matrix belongs to the call. The names are those of the first part, and are not copied.
tws_status tws_csr_from_entries(tws_call *call, const tws_sparse_entries *parts, int64_t count,
                                tws_csr *matrix, tws_names *names);

#endif
