// Linear algebra on views. Unless `exact`, a backend's tuned library does the heavy operations.
#ifndef TWS_HOST_DENSE_DENSE_H
#define TWS_HOST_DENSE_DENSE_H

#include "kernels/dense/map.h"
#include "view.h"

// out = f(x, y), for a view y or a constant. `out` may be x or y.
tws_status tws_map_views(tws_backend *backend, tws_view out, tws_region region, tws_map_function f,
                         tws_view x, tws_view y);
tws_status tws_map_with(tws_backend *backend, tws_view out, tws_map_function f, tws_view x,
                        double y);
tws_status tws_copy(tws_backend *backend, tws_view to, tws_view from);
tws_status tws_set_all(tws_backend *backend, tws_view out, tws_region region, double value);

// out, a column, gets each row's sum of logarithms or of squares.
tws_status tws_row_sums(tws_backend *backend, tws_view out, tws_view x, bool logarithms);

// C = A B', or as `how` says.
tws_status tws_dense_multiply(tws_call *call, bool exact, tws_view c, tws_view a, tws_view b,
                              tws_product how);

// C = Z L', for an L with zeros above its diagonal.
tws_status tws_dense_times_factor(tws_call *call, bool exact, tws_view c, tws_view z, tws_view l);

typedef enum {
  TWS_FORWARD,       // X = X L'^-1
  TWS_BACKWARD,      // X = X L^-1
  TWS_FORWARD_FACTOR // forward, where X becomes part of a factor and may lose negligible entries
} tws_solve_kind;

tws_status tws_dense_solve(tws_call *call, bool exact, tws_view x, tws_view l, tws_solve_kind kind);

// Replaces the lower triangles with their factors, and leaves the upper ones alone. `failures` is a
// buffer, and `pivots` host memory, for a 32-bit word a matrix; `pivots` receives the first pivot,
// from 1, that is not positive, or 0.
tws_status tws_dense_cholesky(tws_call *call, bool exact, tws_view a, tws_address failures,
                              uint32_t *pivots);

#endif
