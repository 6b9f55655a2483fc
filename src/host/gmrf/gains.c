#include "gains.h"

#include "host/dense/small.h"
#include "kernels/math/log.h"

#include <string.h>

// Replaces the first `order` rows and columns of T by their Cholesky factor R.
static bool factorise(const tws_gains *gains, int64_t order) {
  if (!tws_small_factor(gains->t, order, gains->order)) return false;
  for (int64_t i = 0; i < order; i++)
    *gains->logdet += 2 * tws_log(gains->t[i * gains->order + i]);
  return true;
}

static double *unit_column(const tws_gains *gains, int64_t at, double value) {
  memset(gains->column, 0, (size_t)gains->order * sizeof *gains->column);
  gains->column[at] = value;
  return gains->column;
}

// Column j of (R R')^-1, times a number.
static const double *inverse_column(const tws_gains *gains, int64_t order, int64_t j,
                                    double times) {
  double *column = unit_column(gains, j, times);
  tws_small_forward(gains->t + j * (gains->order + 1), order - j, gains->order, column + j);
  tws_small_backward(gains->t, order, gains->order, column);
  return column;
}

bool tws_kriging_gains(const tws_gains *gains) {
  const int64_t n = gains->order;
  if (!factorise(gains, n)) return false;
  for (int64_t j = 0; j < n; j++) {
    const double *column = inverse_column(gains, n, j, 1);
    for (int64_t i = 0; i < n; i++)
      gains->g[i * n + j] = gains->k[i * n + j] = column[i];
  }
  return true;
}

// With D the roots of the weights and R R' = I - D T D, Woodbury's identity gives G = -D (R R')^-1
// D. K = -D R'^-1 (I + R)^-1 D changes a draw's covariance in the same way, and needs no new
// normals (Andrews, 1968).
bool tws_unpinning_gains(const tws_gains *gains, const double *weights) {
  const int64_t n = gains->order;
  double *r = gains->t;
  for (int64_t i = 0; i < n; i++)
    for (int64_t j = 0; j <= i; j++)
      r[i * n + j] = (i == j) - sqrt(weights[i]) * r[i * n + j] * sqrt(weights[j]);
  if (!factorise(gains, n)) return false;
  for (int64_t j = 0; j < n; j++) {
    (void)inverse_column(gains, n, j, -sqrt(weights[j]));
    for (int64_t i = 0; i < n; i++)
      gains->g[i * n + j] = sqrt(weights[i]) * gains->column[i];
    double *column = unit_column(gains, j, -sqrt(weights[j]));
    for (int64_t i = j; i < n; i++)
      column[i] = (column[i] - tws_dot(r + i * n + j, column + j, i - j)) / (1 + r[i * n + i]);
    tws_small_backward(r, n, n, column);
    for (int64_t i = 0; i < n; i++)
      gains->k[i * n + j] = sqrt(weights[i]) * column[i];
  }
  return true;
}

// R R' is the hubs' marginal precision. The first rows of G and K give the hubs their new values,
// and the second rows take away their old ones.
bool tws_rejoining_gains(const tws_gains *gains, const double *among) {
  const int64_t n = gains->order, hubs = n / 2;
  for (int64_t i = 0; i < hubs; i++)
    for (int64_t j = 0; j <= i; j++)
      gains->t[i * n + j] = (i == j ? 2 : 1) * among[i * hubs + j] - gains->t[i * n + j];
  if (!factorise(gains, hubs)) return false;
  for (int64_t j = 0; j < hubs; j++) {
    const double diagonal = among[j * hubs + j];
    *gains->logdet -= 2 * tws_log(sqrt(diagonal));
    gains->g[(hubs + j) * (n + 1)] = gains->k[(hubs + j) * (n + 1)] = diagonal;
    (void)inverse_column(gains, hubs, j, -1);
    for (int64_t i = 0; i < hubs; i++)
      gains->g[i * n + j] = gains->column[i];
    tws_small_backward(gains->t, hubs, n, unit_column(gains, j, sqrt(diagonal)));
    for (int64_t i = 0; i < hubs; i++)
      gains->k[i * n + hubs + j] = gains->column[i];
  }
  return true;
}
