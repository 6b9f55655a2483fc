#include "small_factor.h"

#include <float.h>

#include "kernels/sampling/small_factor.h"

TWS_ONE_KERNEL(column_kernel, tws_factor_column, 64);

// From this order on, the factor is found in lanes.
enum { ORDER_FOR_LANES = 32 };

// How far an entry may be off, as a share of sqrt(a[i][i] a[j][j]). Matrices in files are rounded.
#define TOLERANCE 1e-6
// A matrix that was computed by subtraction, such as a posterior covariance, has errors of one size
// in all its entries. They may be this share of the largest variance.
#define NOISE 1e-8

static double largest_variance(const double *a, int64_t d) {
  double largest = 0;
  for (int64_t i = 0; i < d; i++)
    largest = fmax(largest, a[i * d + i]);
  return largest;
}

static double scale_of(const double *a, int64_t d, int64_t i, int64_t j) {
  return sqrt(fabs(a[i * d + i])) * sqrt(fabs(a[j * d + j]));
}

// What the first `columns` of L leave of a[i][j].
static double remainder_of(const double *a, int64_t d, const double *l, int64_t i, int64_t j,
                           int64_t columns) {
  double entry = i >= j ? a[i * d + j] : a[j * d + i];
  for (int64_t k = 0; k < columns; k++)
    entry = tws_fma_f64(-l[i * d + k], l[j * d + k], entry);
  return entry;
}

// Both functions stop at the first pivot that is not positive, and give its column and its value.
// Otherwise the column is d.
typedef struct {
  int64_t column;
  double value;
} last_pivot;

static last_pivot factor_by_rows(const double *a, int64_t d, double *l) {
  for (int64_t i = 0; i < d; i++) {
    for (int64_t j = 0; j <= i; j++) {
      const double entry = remainder_of(a, d, l, i, j, j);
      if (i == j && !(entry > 0)) return (last_pivot){i, entry};
      l[i * d + j] = i == j ? sqrt(entry) : entry / l[j * d + j];
    }
  }
  return (last_pivot){d, 0};
}

static tws_status factor_in_lanes(tws_call *call, const double *a, int64_t d, double *l,
                                  last_pivot *last) {
  tws_factor_column_arguments args = {d, tws_pieces(d, TWS_FACTOR_STRIP) * TWS_FACTOR_STRIP, 0};
  double *columns;
  TWS_TEMPORARY(call, columns, d * args.pitch);
  const tws_launch launch = {.kernel = &column_kernel,
                             TWS_ARGUMENTS(args),
                             .buffers = {tws_start_of(columns)},
                             .items = 1,
                             .cost = 1};
  for (int64_t j = 0; j < d; j++) {
    double *own = columns + j * args.pitch;
    for (int64_t i = j; i < d; i++)
      own[i] = a[i * d + j];
    args.column = j;
    TWS_TRY(tws_launch_on(call->context->host, &launch));
    *last = (last_pivot){j, own[j]};
    if (!(own[j] > 0)) return TWS_OK;
    const double root = l[j * d + j] = sqrt(own[j]);
    // The kernel's strips reach above the diagonal, and leave values there that must not grow.
    memset(own, 0, (size_t)j * sizeof *own);
    for (int64_t i = j + 1; i < d; i++)
      l[i * d + j] = own[i] /= root;
    if (j > 100) TWS_TRY(tws_call_poll(call));
  }
  last->column = d;
  return TWS_OK;
}

tws_status tws_small_cholesky(tws_call *call, const char *family, const char *name, const double *a,
                              int64_t d, double *l) {
  const double noise = NOISE * largest_variance(a, d);
  for (int64_t i = 0; i < d; i++)
    for (int64_t j = 0; j < i; j++)
      TWS_REQUIRE(a[i * d + j] == a[j * d + i] || fabs(a[i * d + j] - a[j * d + i]) <=
                                                      fmax(TOLERANCE * scale_of(a, d, i, j), noise),
                  "%s: %s is not symmetric: it has %g in row %" PRId64 ", column %" PRId64
                  ", and %g opposite",
                  family, name, a[i * d + j], i + 1, j + 1, a[j * d + i]);
  last_pivot last = {0};
  if (d < ORDER_FOR_LANES) {
    last = factor_by_rows(a, d, l);
  } else {
    tws_call inner;
    tws_call_nest(call, &inner);
    TWS_TRY(tws_call_end(&inner, factor_in_lanes(&inner, a, d, l, &last)));
  }
  if (last.column == d) return TWS_OK;
  return TWS_FAIL(TWS_ERROR_NOT_POSITIVE_DEFINITE,
                  "%s: %s is not positive definite: pivot %" PRId64 " is %g", family, name,
                  last.column + 1, last.value);
}

// Cholesky's method with the largest remaining pivot first, which is stable for singular matrices
// (Higham, 1990). The rows stay in place, so the factor is not triangular. Returns the rank.
static int64_t factor_with_pivoting(const double *a, int64_t d, double *l) {
  for (int64_t rank = 0; rank < d; rank++) {
    int64_t pivot = -1;
    double largest = 8 * (double)d * DBL_EPSILON;
    for (int64_t i = 0; i < d; i++) {
      const double share = a[i * d + i] > 0 ? remainder_of(a, d, l, i, i, rank) / a[i * d + i] : 0;
      if (share <= largest) continue;
      largest = share;
      pivot = i;
    }
    if (pivot < 0) return rank;
    const double root = sqrt(remainder_of(a, d, l, pivot, pivot, rank));
    // In a rounded matrix, a pivot this small is noise, and dividing by it would spread that.
    for (int64_t i = 0; i < d && largest < TOLERANCE; i++)
      if (fabs(remainder_of(a, d, l, i, pivot, rank)) >
          2 * root * sqrt(largest * fabs(a[i * d + i])))
        return rank;
    for (int64_t i = 0; i < d; i++)
      l[i * d + rank] = remainder_of(a, d, l, i, pivot, rank) / root;
  }
  return d;
}

// The same method, with pivots that go by their size and not by their share of their own variance.
// A variable whose variance is only noise then never becomes a pivot.
static int64_t factor_above_noise(const double *a, int64_t d, double noise, double *l) {
  for (int64_t rank = 0; rank < d; rank++) {
    int64_t pivot = -1;
    double largest = noise / 4;
    for (int64_t i = 0; i < d; i++) {
      const double remainder = remainder_of(a, d, l, i, i, rank);
      if (remainder <= largest) continue;
      largest = remainder;
      pivot = i;
    }
    if (pivot < 0) return rank;
    for (int64_t i = 0; i < d; i++)
      l[i * d + rank] = remainder_of(a, d, l, i, pivot, rank) / sqrt(largest);
  }
  return d;
}

// Whether L L' is the matrix, to within the tolerance of each entry or to within `noise`.
static bool reproduces(const double *a, int64_t d, const double *l, int64_t rank, double noise) {
  for (int64_t i = 0; i < d; i++)
    for (int64_t j = 0; j <= i; j++)
      if (!(fabs(remainder_of(a, d, l, i, j, rank)) <=
            fmax(4 * TOLERANCE * scale_of(a, d, i, j), noise)))
        return false;
  return true;
}

// Givens rotations of the columns leave L L' as it is.
static void make_triangular(int64_t d, int64_t rank, double *l) {
  for (int64_t i = 0; i < rank; i++) {
    for (int64_t j = i + 1; j < rank; j++) {
      if (l[i * d + j] == 0) continue;
      const double size = fabs(l[i * d + i]) + fabs(l[i * d + j]), x = l[i * d + i] / size,
                   y = l[i * d + j] / size, length = sqrt(tws_fma_f64(x, x, tws_times(y, y))),
                   cosine = x / length, sine = y / length;
      for (double *row = l + i * d; row < l + d * d; row += d) {
        const double kept = tws_fma_f64(cosine, row[i], tws_times(sine, row[j]));
        row[j] = tws_fma_f64(cosine, row[j], -tws_times(sine, row[i]));
        row[i] = kept;
      }
    }
  }
}

bool tws_semidefinite_cholesky(const double *a, int64_t d, double *l) {
  memset(l, 0, (size_t)(d * d) * sizeof *l);
  int64_t rank = factor_with_pivoting(a, d, l);
  if (!reproduces(a, d, l, rank, 0)) {
    const double noise = NOISE * largest_variance(a, d);
    memset(l, 0, (size_t)(d * d) * sizeof *l);
    rank = factor_above_noise(a, d, noise, l);
    if (!reproduces(a, d, l, rank, noise)) return false;
  }
  make_triangular(d, rank, l);
  return true;
}
