// The symbolic analysis: the panels of a factor, and the links between them.
// kernels/sparse/structure.h describes both.
#ifndef TWS_HOST_SPARSE_PANELS_H
#define TWS_HOST_SPARSE_PANELS_H

#include "csr.h"
#include "host/ordering/tree.h"
#include "kernels/sparse/structure.h"

typedef struct {
  int32_t count;
  tws_panel *panels; // and one more, where the lists of the last panel end
  tws_link *links;
  int32_t *outgoing, *rows, *places;
  tws_entry_spot *entries;
  int64_t row_count, place_count;
} tws_panels;

// `pattern` is symmetric. `order` and `positions` are inverse permutations.
tws_status tws_find_panels(tws_call *call, const tws_csr *pattern, const int32_t *order,
                           const int32_t *positions, const tws_tree *tree, int32_t widest,
                           tws_panels *found);

#endif
