// Views: parts and rearrangements of a batch of matrices, without a copy.
#ifndef TWS_HOST_DENSE_VIEW_H
#define TWS_HOST_DENSE_VIEW_H

#include "host/core/call.h"

static inline tws_view tws_dense_view(tws_address at, tws_type type, int64_t batch, int64_t rows,
                                      int64_t columns) {
  return (tws_view){at, type, batch, rows, columns, {rows * columns, columns, 1}};
}

static inline tws_view tws_block(tws_view view, int64_t row, int64_t column, int64_t rows,
                                 int64_t columns) {
  view.at.offset += tws_offset(view.strides, 0, row, column) * tws_size_of(view.type);
  view.rows = rows;
  view.columns = columns;
  return view;
}

static inline tws_view tws_matrices(tws_view view, int64_t first, int64_t count) {
  view.at.offset += first * view.strides.matrix * tws_size_of(view.type);
  view.batch = count;
  return view;
}

static inline tws_view tws_transposed(tws_view view) {
  return (tws_view){view.at,    view.type,
                    view.batch, view.columns,
                    view.rows,  {view.strides.matrix, view.strides.column, view.strides.row}};
}

// The diagonal, as one row.
static inline tws_view tws_diagonal(tws_view view) {
  return (tws_view){view.at,    view.type,
                    view.batch, 1,
                    view.rows,  {view.strides.matrix, 0, view.strides.row + view.strides.column}};
}

// The first row, `rows` times over.
static inline tws_view tws_repeated_row(tws_view view, int64_t rows) {
  view.rows = rows;
  view.strides.row = 0;
  return view;
}

// The first matrix, `batch` times over.
static inline tws_view tws_repeated_matrix(tws_view view, int64_t batch) {
  view.batch = batch;
  view.strides.matrix = 0;
  return view;
}

static inline tws_view tws_columns_reversed(tws_view view) {
  view = tws_block(view, 0, view.columns - 1, view.rows, view.columns);
  view.strides.column = -view.strides.column;
  return view;
}

static inline bool tws_is_empty(tws_view view) {
  return view.batch == 0 || view.rows == 0 || view.columns == 0;
}

// A dense temporary.
tws_status tws_new_view(tws_call *call, tws_type type, int64_t batch, int64_t rows, int64_t columns,
                        tws_view *view);

// The view of a caller's array, which must be real and of the shape `wanted`. One that is only
// read may have a batch of 1.
tws_status tws_real_view(tws_call *call, const tws_array *array, const char *name, tws_shape wanted,
                         tws_access access, tws_view *view);

// Between a dense view and doubles on the host.
tws_status tws_view_write(tws_call *call, tws_view view, const double *values);
tws_status tws_view_read(tws_call *call, tws_view view, double *values);

#endif
