// How much of a factor's accuracy rounding has taken. A singular matrix often leaves a tiny pivot,
// and a matrix can be as good as singular with no small pivot at all. So we estimate the condition.
//
// The condition here is the largest eigenvalue of the inverse, when the matrix is scaled to a unit
// diagonal. Times 1e-16, it bounds the relative error of variances.
#ifndef TWS_HOST_SPARSE_CONDITIONING_H
#define TWS_HOST_SPARSE_CONDITIONING_H

#include "supernodal.h"

#include <twinstream/sparse.h>

typedef struct {
  double condition;    // the largest so far, or 0 if the matrix is plainly harmless
  tws_breakdown worst; // its set, and the node whose variance is most inflated
} tws_conditioning;

// A solve with a fixed rough vector, which brings out the largest eigenvalue.
typedef struct {
  double *roots; // of the diagonal, by set and in the factor's order
  double *vector;
  tws_view sides;
} tws_probe;

// Whether every row's diagonal exceeds the rest of the row by a safe margin, in all sets.
bool tws_is_dominant(const tws_symmetric *pattern, const double *values, int64_t sets);

// Leaves the solution in the probe's sides.
tws_status tws_probe_factor(tws_call *call, const tws_supernodal *factor, const double *values,
                            tws_probe *probe);

// Raises the conditioning to what the probe's sides now show.
tws_status tws_read_probe(tws_call *call, const tws_analysis *analysis, const tws_probe *probe,
                          tws_conditioning *conditioning);

// Whether no digit of the results could be trusted.
bool tws_is_lost(const tws_symmetric *pattern, const tws_conditioning *conditioning);

// Whether the rows of this node's connected component sum to zero, in one set's values.
tws_status tws_rows_sum_to_zero(tws_call *call, const tws_symmetric *pattern, const double *values,
                                int32_t node, bool *they_do);

// `condition` is 0 if a pivot failed.
tws_status tws_refuse_breakdown(const tws_names *names, tws_breakdown where, int64_t sets,
                                double condition, bool sums_to_zero, const char *advice);

void tws_review_conditioning(const tws_conditioning *conditioning, const tws_names *names,
                             int64_t sets, tws_listener listener);

#endif
