// The left-looking supernodal Cholesky factorisation (Ng and Peyton, 1993). Each entry of L is one
// chain of fma in rising k that starts from the matrix's entry, as in dense/triangle.h. So L equals
// the exact dense factor of the ordered matrix, bit for bit.
//
// Buffers: the lists, L, the matrix's values, and the pivots. A pivot that fails is stored as 0.
#ifndef TWS_KERNELS_SPARSE_FACTOR_H
#define TWS_KERNELS_SPARSE_FACTOR_H

#include "../dense/triangle.h"
#include "structure.h"

typedef struct {
  TWS_GLOBAL double *l, *pivots;
  TWS_GLOBAL const double *matrix;
} tws_factor_values;

TWS_INLINE tws_factor_values tws_factor_values_of(const tws_task_arguments *args,
                                                  const tws_work *work, int64_t set) {
  const tws_factor_values values = {TWS_BUFFER(double, 1) + set * args->stored,
                                    TWS_BUFFER(double, 3) + set * args->nodes,
                                    TWS_BUFFER(const double, 2) + set * args->nonzeros};
  return values;
}

// The factor goes on with 1 in place of a pivot that fails.
TWS_INLINE double tws_take_pivot(double entry, TWS_GLOBAL double *record) {
  const bool sound = TWS_LEAST_PIVOT < entry && entry < (double)INFINITY;
  const double pivot = sqrt(sound ? entry : 1.0);
  *record = sound ? pivot : 0.0;
  return pivot;
}

TWS_INLINE double tws_negligible_beside(double pivot) {
  return (pivot < 1 ? pivot : 1.0) * TWS_NEGLIGIBLE;
}

// The mask avoids a branch, which a panel's extra zeros would make hard to predict.
TWS_INLINE double tws_factor_entry(double sum, double inverse, double negligible) {
  union {
    double value;
    uint64_t bits;
  } entry = {sum * inverse};
  entry.bits &= (uint64_t)(fabs(entry.value) < negligible) - 1;
  return entry.value;
}

#ifdef TWS_GROUP_SIDE
#include "factor_gpu.h"
#else
#include "factor_cpu.h"
#endif

#endif
