// Launching the kernels that work entry by entry, or row by row.
#include "dense.h"
#include "kernels/dense/reduce.h"

TWS_REAL_KERNELS(map_kernels, tws_map);
TWS_REAL_KERNELS(reduce_kernels, tws_reduce);

static tws_status map(tws_backend *backend, tws_view out, tws_view x, tws_view y,
                      tws_map_arguments args) {
  if (tws_is_empty(out)) return TWS_OK;
  // Lanes run along a row, so the contiguous direction, or a vector's long one, should be the row.
  if (args.region == TWS_WHOLE && (out.columns == 1 || (out.strides.row == 1 && out.rows > 1))) {
    out = tws_transposed(out);
    x = tws_transposed(x);
    y = tws_transposed(y);
  }
  args.rows = out.rows;
  args.columns = out.columns;
  args.span = tws_imin(tws_span(backend, 4096), out.columns);
  args.out = out.strides;
  args.x = x.strides;
  args.y = y.strides;
  return tws_launch_on(
      backend, &(tws_launch){.kernel = &map_kernels[out.type],
                             TWS_ARGUMENTS(args),
                             .buffers = {out.at, x.at, y.at},
                             .items = out.batch * out.rows * tws_pieces(out.columns, args.span),
                             .cost = 20 + (double)args.span});
}

tws_status tws_map_views(tws_backend *backend, tws_view out, tws_region region, tws_map_function f,
                         tws_view x, tws_view y) {
  return map(backend, out, x, y, (tws_map_arguments){.function = f, .region = region});
}

tws_status tws_map_with(tws_backend *backend, tws_view out, tws_map_function f, tws_view x,
                        double y) {
  return map(backend, out, x, x,
             (tws_map_arguments){
                 .function = f, .y_is_number = 1, .number = tws_kernel_number(out.type, y)});
}

tws_status tws_copy(tws_backend *backend, tws_view to, tws_view from) {
  return tws_map_views(backend, to, TWS_WHOLE, TWS_MAP_COPY, from, from);
}

tws_status tws_set_all(tws_backend *backend, tws_view out, tws_region region, double value) {
  return map(backend, out, out, out,
             (tws_map_arguments){.function = TWS_MAP_COPY,
                                 .region = region,
                                 .y_is_number = 1,
                                 .number = tws_kernel_number(out.type, value)});
}

tws_status tws_row_sums(tws_backend *backend, tws_view out, tws_view x, bool logarithms) {
  // Lanes take rows, so a batch of single rows becomes one matrix.
  if (x.rows == 1) {
    out.strides.row = out.strides.matrix;
    x = (tws_view){x.at, x.type, 1, x.batch, x.columns, {0, x.strides.matrix, x.strides.column}};
  }
  const int64_t lanes = backend->lanes;
  const tws_reduce_arguments args = {logarithms, x.rows, x.columns, out.strides, x.strides};
  return tws_launch_on(backend, &(tws_launch){.kernel = &reduce_kernels[x.type],
                                              TWS_ARGUMENTS(args),
                                              .buffers = {out.at, x.at},
                                              .items = x.batch * tws_pieces(x.rows, lanes),
                                              .cost = 10 * (double)x.columns + 20});
}
