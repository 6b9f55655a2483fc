// The pattern of a symmetric matrix, with both triangles and the whole diagonal.
#ifndef TWS_HOST_SPARSE_SYMMETRIC_H
#define TWS_HOST_SPARSE_SYMMETRIC_H

#include "csr.h"
#include "host/ordering/graph.h"
#include "names.h"

typedef struct {
  tws_csr rows;      // without values
  int32_t *mirror;   // for each entry, the place of its image across the diagonal
  int32_t *diagonal; // for each node, the place of its diagonal entry
} tws_symmetric;

static inline tws_graph tws_graph_of(const tws_csr *rows) {
  return (tws_graph){.nodes = rows->rows, .starts = rows->starts, .neighbours = rows->indices};
}

// The least symmetric pattern that holds a square matrix. If `more` is not NULL, the pattern holds
// that matrix too, which may have fewer rows.
tws_status tws_symmetric_pattern(tws_call *call, const tws_csr *matrix, const tws_csr *more,
                                 tws_symmetric *pattern);

// Adds one set of a matrix, times a factor, to values on the pattern. An entry outside the pattern
// is refused unless it is 0.
tws_status tws_symmetric_add(const tws_symmetric *pattern, const tws_csr *matrix, int64_t set,
                             double factor, const tws_names *names, double *values);

// Puts all sets of a matrix on the pattern, in `values`, which must be 0. Refuses entries that are
// not finite, or not symmetric. Entries that differ only by rounding are replaced by their mean.
tws_status tws_symmetric_values(const tws_symmetric *pattern, const tws_csr *matrix,
                                const tws_names *names, double *values);

#endif
