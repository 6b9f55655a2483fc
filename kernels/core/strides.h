// A batch of matrices in memory. Strides count values; they may be zero or negative, so that
// transposes, diagonals and repeated vectors need no kernels of their own.
#ifndef TWS_KERNELS_STRIDES_H
#define TWS_KERNELS_STRIDES_H

#include "../lanes/memory.h"
#include "../math/basic.h"
#include "work.h"

typedef struct {
  int64_t matrix, row, column;
} tws_strides;

TWS_INLINE int64_t tws_offset(tws_strides strides, int64_t matrix, int64_t row, int64_t column) {
  return matrix * strides.matrix + row * strides.row + column * strides.column;
}

TWS_INLINE int64_t tws_pieces(int64_t size, int64_t piece) {
  return (size + piece - 1) / piece;
}

TWS_INLINE tws_real tws_load_line(TWS_GLOBAL const tws_scalar *from, int64_t stride, int64_t live) {
  if (stride == 0) return TWS_REAL(*from);
  return stride == 1 ? tws_load_some(from, live) : tws_load_strided(from, stride, live);
}

TWS_INLINE void tws_store_line(TWS_GLOBAL tws_scalar *to, int64_t stride, int64_t live,
                               tws_real x) {
  if (stride == 1)
    tws_store_some(to, live, x);
  else
    tws_store_strided(to, stride, live, x);
}

#endif
