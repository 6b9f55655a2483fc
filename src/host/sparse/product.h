// Products of sparse and dense matrices, on the backend.
#ifndef TWS_HOST_SPARSE_PRODUCT_H
#define TWS_HOST_SPARSE_PRODUCT_H

#include "csr.h"
#include "host/dense/view.h"

typedef struct {
  tws_address starts, indices, values;
  int64_t nonzeros, sets;
  // If not 0, each row has this many entries in consecutive columns. There are then no starts, and
  // `indices` has the first column of each row.
  int64_t run;
} tws_device_csr;

// On a CPU the result shares the matrix's memory.
tws_status tws_csr_upload(tws_call *call, const tws_csr *matrix, tws_device_csr *uploaded);

typedef enum { TWS_ASSIGN, TWS_SUBTRACT_FROM } tws_product_use;

// y = A x, or y = y - A x. The rows of x and y are contiguous.
tws_status tws_sparse_times(tws_call *call, const tws_device_csr *a, tws_view x,
                            tws_product_use use, tws_view y);

#endif
