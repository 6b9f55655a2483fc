// out = f(x, y), entry by entry. y is an array or a constant.
#ifndef TWS_KERNELS_MAP_H
#define TWS_KERNELS_MAP_H

#include "../math/log_gamma.h"
#include "../math/quantile.h"
#include "../core/strides.h"

typedef enum {
  TWS_MAP_COPY, // y
  TWS_MAP_SUM,
  TWS_MAP_PRODUCT,
  TWS_MAP_QUOTIENT,
  TWS_MAP_ROOT_PRODUCT, // x sqrt(y)
  TWS_MAP_QUANTILE,     // y times the normal quantile of x
  TWS_MAP_LOG_FACTORIAL // of x; f64 only
} tws_map_function;

typedef enum { TWS_WHOLE, TWS_ABOVE_DIAGONAL, TWS_BELOW_DIAGONAL } tws_region;

typedef struct {
  int64_t function, region, rows, columns;
  int64_t span; // columns for each work item
  int64_t y_is_number;
  uint64_t number;
  tws_strides out, x, y;
} tws_map_arguments;

TWS_INLINE tws_real tws_map_apply(int64_t function, tws_real x, tws_real y) {
  switch (function) {
  case TWS_MAP_SUM:
    return x + y;
  case TWS_MAP_PRODUCT:
    return x * y;
  case TWS_MAP_QUOTIENT:
    return tws_divide(x, y);
  case TWS_MAP_ROOT_PRODUCT:
    return x * tws_sqrt(y);
  case TWS_MAP_QUANTILE: {
    const tws_real inside = tws_select(tws_less(x, 1), tws_inverse_normal(x), (tws_scalar)INFINITY);
    return tws_times(y, tws_select(tws_less(0, x), inside, -(tws_scalar)INFINITY));
  }
#if TWS_REAL_BITS == 64
  case TWS_MAP_LOG_FACTORIAL:
    return tws_log_factorial(x);
#endif
  default:
    return y;
  }
}

TWS_KERNEL(tws_map, tws_map_arguments) {
  const int64_t across = tws_pieces(args->columns, args->span), line = work->index / across;
  const int64_t matrix = line / args->rows, row = line % args->rows;
  int64_t column = work->index % across * args->span,
          end = tws_imin(column + args->span, args->columns);
  if (args->region == TWS_BELOW_DIAGONAL) end = tws_imin(end, row);
  if (args->region == TWS_ABOVE_DIAGONAL && column <= row) column = row + 1;
  for (; column < end; column += TWS_LANES) {
    tws_real x = TWS_REAL(0), y = tws_argument(args->number);
    if (args->function != TWS_MAP_COPY)
      x = tws_load_line(TWS_BUFFER(const tws_scalar, 1) + tws_offset(args->x, matrix, row, column),
                        args->x.column, end - column);
    if (!args->y_is_number)
      y = tws_load_line(TWS_BUFFER(const tws_scalar, 2) + tws_offset(args->y, matrix, row, column),
                        args->y.column, end - column);
    tws_store_line(TWS_BUFFER(tws_scalar, 0) + tws_offset(args->out, matrix, row, column),
                   args->out.column, end - column, tws_flush(tws_map_apply(args->function, x, y)));
  }
}

#endif
