// Linear algebra on the host for small matrices, such as those of a fit's coefficients. Matrices
// are row-major, and their rows start `pitch` values apart.
#ifndef TWS_HOST_DENSE_SMALL_H
#define TWS_HOST_DENSE_SMALL_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

// Replaces the lower triangle with its Cholesky factor L; false if the matrix is not positive
// definite.
static inline bool tws_small_factor(double *a, int64_t order, int64_t pitch) {
  for (int64_t i = 0; i < order; i++) {
    for (int64_t j = 0; j <= i; j++) {
      double entry = a[i * pitch + j];
      for (int64_t k = 0; k < j; k++)
        entry -= a[i * pitch + k] * a[j * pitch + k];
      if (i == j && !(entry > 0 && entry < HUGE_VAL)) return false;
      a[i * pitch + j] = i == j ? sqrt(entry) : entry / a[j * pitch + j];
    }
  }
  return true;
}

// x becomes L^-1 x.
static inline void tws_small_forward(const double *l, int64_t order, int64_t pitch, double *x) {
  for (int64_t i = 0; i < order; i++) {
    for (int64_t k = 0; k < i; k++)
      x[i] -= l[i * pitch + k] * x[k];
    x[i] /= l[i * pitch + i];
  }
}

// x becomes L'^-1 x.
static inline void tws_small_backward(const double *l, int64_t order, int64_t pitch, double *x) {
  for (int64_t i = order - 1; i >= 0; i--) {
    for (int64_t k = i + 1; k < order; k++)
      x[i] -= l[k * pitch + i] * x[k];
    x[i] /= l[i * pitch + i];
  }
}

static inline double tws_dot(const double *a, const double *b, int64_t count) {
  double sum = 0;
  for (int64_t i = 0; i < count; i++)
    sum += a[i] * b[i];
  return sum;
}

#endif
