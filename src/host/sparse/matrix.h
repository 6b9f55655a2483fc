// The public sparse matrix.
#ifndef TWS_HOST_SPARSE_MATRIX_H
#define TWS_HOST_SPARSE_MATRIX_H

#include "names.h"
#include "product.h"

#include <twinstream/sparse.h>

struct tws_sparse {
  tws_context *context;
  tws_resource *resources;
  tws_csr csr;
  tws_names names;
  tws_sparse_info info;
  // The matrix and its transpose go to the backend when a product first needs them. Until then
  // they have no sets.
  tws_device_csr uploaded[2];
};

// Makes a matrix that takes over all the call's temporaries, which must include the rows.
tws_status tws_sparse_adopt(tws_call *call, const tws_csr *rows, const tws_names *names,
                            tws_sparse **matrix);

#endif
