#include "reduction.h"

#include "kernels/math/log.h"

tws_status tws_reduce_constraints(tws_call *call, const tws_csr *b, const double *diagonal,
                                  tws_echelon *reduced) {
  double least = HUGE_VAL, most = 0, *spreads;
  *reduced = (tws_echelon){0};
  for (int32_t entry = 0; entry < tws_nonzeros(b); entry++) {
    least = fmin(least, diagonal[b->indices[entry]]);
    most = fmax(most, diagonal[b->indices[entry]]);
  }
  if (most <= TWS_EVEN_DIAGONALS * least) return TWS_OK;
  TWS_TEMPORARY(call, spreads, b->columns);
  for (int32_t column = 0; column < b->columns; column++)
    spreads[column] = 1 / sqrt(diagonal[column]);
  return tws_eliminate(call, b, spreads, reduced);
}

// out = left times right. `out` may be either of them.
static void multiply(const double *left, const double *right, int64_t n, double *room,
                     double *out) {
  memset(room, 0, (size_t)(n * n) * sizeof *room);
  for (int64_t i = 0; i < n; i++)
    for (int64_t k = 0; k < n; k++)
      for (int64_t j = 0; left[i * n + k] != 0 && j < n; j++)
        room[i * n + j] += left[i * n + k] * right[k * n + j];
  memcpy(out, room, (size_t)(n * n) * sizeof *room);
}

// B is orthonormal, so E is the reduced rows times B'. It is triangular in the order of
// elimination.
void tws_reduce_covariance(const tws_reduced_block *block, const tws_gains *gains) {
  const tws_csr *rows = &block->reduced->rows;
  const int32_t *places = block->reduced->places + block->first;
  const int64_t n = gains->order;
  for (int32_t i = 0; i < n; i++) {
    TWS_FOR_ENTRIES (entry, rows, places[i])
      block->by_column[rows->indices[entry]] = rows->values[entry];
    for (int32_t j = 0; j < n; j++)
      block->e[i * n + j] = places[j] > places[i]
                                ? 0
                                : tws_row_times(block->b, 0, block->first + j, block->by_column);
    TWS_FOR_ENTRIES (entry, rows, places[i])
      block->by_column[rows->indices[entry]] = 0;
    *gains->logdet -= 2 * tws_log(fabs(block->e[i * n + i]));
  }
  multiply(block->e, gains->t, n, block->product, gains->t);
}

void tws_unreduce_gains(const tws_reduced_block *block, const tws_gains *gains) {
  multiply(gains->g, block->e, gains->order, block->product, gains->g);
  memcpy(gains->k, gains->g, (size_t)(gains->order * gains->order) * sizeof *gains->k);
}
