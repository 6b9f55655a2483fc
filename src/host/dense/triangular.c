// Cholesky's factorisation and triangular solves. Both halve their columns until a panel is left,
// so nearly all the work is in products.
#include "dense.h"
#include "kernels/dense/triangle.h"

TWS_REAL_KERNELS(factor_kernels, tws_factor_block);
TWS_REAL_KERNELS(solve_kernels, tws_solve_panel);

enum { REPORTED_COLUMNS = 256 };

static int64_t half_of(int64_t columns) {
  return tws_pieces(columns / 2, TWS_PANEL) * TWS_PANEL;
}

static tws_status solve_panel(tws_backend *backend, tws_view x, tws_view l, bool drop) {
  const tws_solve_panel_arguments args = {x.rows, x.columns, tws_span(backend, 128),
                                          drop,   x.strides, l.strides};
  return tws_launch_on(backend, &(tws_launch){.kernel = &solve_kernels[x.type],
                                              TWS_ARGUMENTS(args),
                                              .buffers = {x.at, l.at},
                                              .items = x.batch * tws_pieces(x.rows, args.span),
                                              .cost = 40 * (double)tws_imin(args.span, x.rows)});
}

static tws_status solve(tws_call *call, tws_view x, tws_view l, tws_solve_kind kind) {
  const int64_t order = x.columns, left = half_of(order), right = order - left;
  if (order <= TWS_PANEL && kind != TWS_BACKWARD)
    return solve_panel(call->backend, x, l, kind == TWS_FORWARD_FACTOR);
  if (order <= TWS_PANEL) {
    // Read from its far corner, L' is lower triangular.
    const tws_view turned = tws_columns_reversed(tws_transposed(tws_columns_reversed(l)));
    return solve_panel(call->backend, tws_columns_reversed(x), turned, false);
  }
  const tws_view parts[2] = {tws_block(x, 0, 0, x.rows, left),
                             tws_block(x, 0, left, x.rows, right)};
  const tws_view blocks[2] = {tws_block(l, 0, 0, left, left),
                              tws_block(l, left, left, right, right)};
  const tws_view corner = tws_block(l, left, 0, right, left);
  const int32_t first = kind == TWS_BACKWARD;
  TWS_TRY(solve(call, parts[first], blocks[first], kind));
  TWS_TRY(tws_dense_multiply(call, true, parts[!first], parts[first],
                             first ? tws_transposed(corner) : corner,
                             (tws_product){.subtract = true}));
  return solve(call, parts[!first], blocks[!first], kind);
}

tws_status tws_dense_solve(tws_call *call, bool exact, tws_view x, tws_view l,
                           tws_solve_kind kind) {
  if (tws_is_empty(x)) return TWS_OK;
  if (exact || !call->backend->calls->solve) return solve(call, x, l, kind);
  call->backend->calls->solve(call->backend, x, l, kind == TWS_BACKWARD);
  return TWS_OK;
}

static tws_status factor_panel(tws_backend *backend, tws_view a, int64_t first, int64_t columns,
                               tws_address failures) {
  const tws_view block = tws_block(a, first, first, columns, columns);
  const int64_t lanes = backend->lanes, below = first + columns;
  const tws_factor_block_arguments args = {a.batch, columns, first + 1, a.strides};
  TWS_TRY(tws_launch_on(
      backend, &(tws_launch){.kernel = &factor_kernels[a.type],
                             TWS_ARGUMENTS(args),
                             .buffers = {block.at, failures},
                             .items = tws_pieces(a.batch, lanes),
                             .scratch = backend->group_side ? 0
                                                            : lanes * tws_size_of(a.type) *
                                                                  columns * (columns + 1) / 2,
                             .cost = (double)(columns * columns) * (10 + (double)columns / 5),
                             .grouped = backend->group_side > 0}));
  return solve_panel(backend, tws_block(a, below, first, a.rows - below, columns), block, true);
}

// With a whole matrix in each lane, a CPU factors these faster than LAPACK does one by one.
static bool is_batch_of_small(const tws_backend *backend, tws_view a) {
  return backend->lanes > 1 && a.batch >= backend->lanes && a.rows <= 64;
}

// Factors `columns` columns from `first`, down to the last row. Earlier ones have been subtracted.
static tws_status factor(tws_call *call, tws_view a, int64_t first, int64_t columns,
                         tws_address failures) {
  if (columns <= TWS_PANEL || is_batch_of_small(call->backend, a))
    return factor_panel(call->backend, a, first, columns, failures);
  const int64_t left = half_of(columns), right = columns - left, middle = first + left,
                rows = a.rows - middle;
  TWS_TRY(factor(call, a, first, left, failures));
  if (left >= REPORTED_COLUMNS) TWS_TRY(tws_call_report(call, (double)middle / (double)a.rows));
  TWS_TRY(tws_dense_multiply(call, true, tws_block(a, middle, middle, rows, right),
                             tws_block(a, middle, first, rows, left),
                             tws_block(a, middle, first, right, left),
                             (tws_product){.subtract = true, .lower = true}));
  return factor(call, a, middle, right, failures);
}

tws_status tws_dense_cholesky(tws_call *call, bool exact, tws_view a, tws_address failures,
                              uint32_t *pivots) {
  tws_backend *backend = call->backend;
  memset(pivots, 0, (size_t)a.batch * sizeof *pivots);
  if (tws_is_empty(a)) return TWS_OK;
  if (!exact && backend->calls->cholesky && !is_batch_of_small(backend, a)) {
    backend->calls->cholesky(backend, a, pivots);
    return TWS_OK;
  }
  TWS_TRY(backend->calls->write(backend, failures, pivots, tws_whole(4 * a.batch)));
  TWS_TRY(factor(call, a, 0, a.rows, failures));
  return backend->calls->read(backend, failures, pivots, tws_whole(4 * a.batch));
}
