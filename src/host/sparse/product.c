#include "product.h"

#include "kernels/sparse/product.h"

TWS_ONE_KERNEL(product_kernel, tws_sparse_product, 64);

tws_status tws_csr_upload(tws_call *call, const tws_csr *matrix, tws_device_csr *uploaded) {
  const int64_t count = tws_nonzeros(matrix);
  *uploaded = (tws_device_csr){.nonzeros = count, .sets = matrix->sets};
  TWS_TRY(
      tws_call_upload(call, matrix->starts, 4 * ((int64_t)matrix->rows + 1), &uploaded->starts));
  TWS_TRY(tws_call_upload(call, matrix->indices, 4 * count, &uploaded->indices));
  return tws_call_upload(call, matrix->values, 8 * count * matrix->sets, &uploaded->values);
}

tws_status tws_sparse_times(tws_call *call, const tws_device_csr *a, tws_view x,
                            tws_product_use use, tws_view y) {
  if (tws_is_empty(y)) return TWS_OK;
  enum { ENTRIES_IN_A_TILE = 4096, WIDEST_TILE = 64 };
  const int64_t row_length = 1 + a->nonzeros / y.rows;
  const tws_sparse_product_arguments args = {
      .rows = y.rows,
      .columns = y.columns,
      .tile_rows = tws_span(call->backend, 1 + ENTRIES_IN_A_TILE / row_length),
      .tile_columns = tws_span(call->backend, WIDEST_TILE),
      .run = a->run,
      .set_values = a->sets == 1 ? 0 : a->nonzeros,
      .subtract = use == TWS_SUBTRACT_FROM,
      .y = y.strides,
      .x = x.strides};
  const tws_launch launch = {
      .kernel = &product_kernel,
      TWS_ARGUMENTS(args),
      .buffers = {y.at, x.at, a->run ? a->indices : a->starts, a->indices, a->values},
      .items =
          y.batch * tws_pieces(y.rows, args.tile_rows) * tws_pieces(y.columns, args.tile_columns),
      .cost = (double)(tws_imin(args.tile_rows, y.rows) * row_length) *
              (1 + (double)tws_imin(args.tile_columns, y.columns) / 8)};
  return tws_call_launch_part(call, &launch);
}
