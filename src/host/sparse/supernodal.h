// The numbers of a sparse Cholesky factor, on the backend: the factorisation, the solves, and the
// selected inverse.
#ifndef TWS_HOST_SPARSE_SUPERNODAL_H
#define TWS_HOST_SPARSE_SUPERNODAL_H

#include "analysis.h"
#include "host/dense/view.h"

typedef struct {
  const tws_analysis *analysis;
  tws_resource *resources; // these hold L; they are kept from one factorisation to the next
  int64_t sets, room;      // the sets of the latest values, and the sets that L has room for
  tws_address l;
  bool is_on_host;
} tws_supernodal;

// Where a factorisation broke down. The node is -1 if it did not.
typedef struct {
  int64_t set;
  int32_t node;
} tws_breakdown;

// Factorises values on the analysis's pattern, and finds the log determinant of each set.
tws_status tws_supernodal_factorise(tws_call *call, tws_supernodal *factor, const double *values,
                                    int64_t sets, double *logdets, tws_breakdown *breakdown);
void tws_supernodal_release(tws_context *context, tws_supernodal *factor);

// Right-hand sides have a matrix for each set, with a row for each node in the factor's order.
// Their rows are padded for the kernels.
tws_status tws_new_sides(tws_call *call, const tws_supernodal *factor, int64_t columns,
                         tws_view *sides);

// The same memory, for fewer columns.
tws_view tws_narrower_sides(const tws_call *call, tws_view sides, int64_t columns);

// How many columns to solve at a time.
int64_t tws_columns_at_once(const tws_supernodal *factor, int64_t columns);

// Fills the sides from an array that has a row for each node. `positions` are the nodes' rows.
tws_status tws_enter_sides(tws_call *call, tws_view array, tws_address positions, tws_view sides);

// The reverse. A node with a negative position gets 0. If `means` is not NULL, its only column is
// added to each column.
tws_status tws_leave_sides(tws_call *call, tws_view sides, tws_address positions,
                           const tws_view *means, tws_view array);

typedef enum { TWS_SOLVE_BOTH, TWS_SOLVE_BACKWARD } tws_solve_steps;

// The sides become (L L')^-1 or L'^-1 times themselves.
tws_status tws_supernodal_solve(tws_call *call, const tws_supernodal *factor, tws_solve_steps steps,
                                tws_view sides);

// The selected inverse, laid out as L is. `diagonal` has a row for each set, in the factor's order.
tws_status tws_supernodal_invert(tws_call *call, const tws_supernodal *factor, tws_view *inverse,
                                 tws_view *diagonal);

#endif
