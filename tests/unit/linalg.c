// Linear algebra by residuals and against LAPACK, in both modes and precisions.
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)
#include <cblas.h>
#include <dlfcn.h>
#include <lapacke.h>
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

#include "testing.h"

enum { BATCH = 2 };

// A batch of matrices up to this order is factored in vector lanes, and never by LAPACK.
enum { LARGEST_IN_LANES = 64 };

// The library's calls of LAPACK pass through here, so that a test can show that it reaches them.
static atomic_int lapack_calls, in_lapack, most_in_lapack;
static bool lingering; // whether each call waits, so that calls overlap even on a few cores

__attribute__((visibility("default"))) lapack_int
LAPACKE_dpotrf_work(int matrix_layout, char uplo, lapack_int n, double *a, lapack_int lda) {
  lapack_int (*original)(int, char, lapack_int, double *, lapack_int);
  *(void **)&original = dlsym(RTLD_NEXT, "LAPACKE_dpotrf_work");
  lapack_calls++;
  const int inside = ++in_lapack;
  if (inside > most_in_lapack) most_in_lapack = inside;
  if (lingering) usleep(5000);
  const lapack_int info = original(matrix_layout, uplo, n, a, lda);
  in_lapack--;
  return info;
}

typedef struct {
  tws_type type;
  tws_linalg_options options;
  int64_t n;
} setting;

static void for_each_setting(void (*check)(setting)) {
  const int64_t orders[] = {1, 16, 17, 50, 301};
  for (int64_t i = 0; i < 4 * LENGTH(orders); i++) {
    check((setting){(tws_type)(i % 2), {.exact = i / 2 % 2}, orders[i / 4]});
    release_all(NULL);
  }
}

// With padded rows, and values that f32 holds exactly.
static tws_array *random_array(tws_type type, int64_t batch, int64_t rows, int64_t columns,
                               double mean) {
  const double *values = draw(new_streams(2 * (rows + 3 * columns)), tws_normal(mean, 1), TWS_F32,
                              batch * rows * columns);
  return new_array((tws_shape){type, batch, rows, columns, columns + 3}, values);
}

static tws_array *positive_definite(setting on) {
  double *a = doubles_of(random_array(on.type, BATCH, on.n, on.n, 0));
  for (int64_t i = 0; i < BATCH * on.n * on.n; i++) {
    const int64_t row = i / on.n % on.n, column = i % on.n;
    a[i] = row == column  ? 3 * sqrt((double)on.n) + 3
           : row < column ? a[i]
                          : a[i + (column - row) * (on.n - 1)];
  }
  return new_array(tws_batch(on.type, BATCH, on.n, on.n), a);
}

typedef struct {
  const tws_array *array;
  bool transposed;
} factor;

// Holds `result` to A diag(d)^power B, within the rounding of such sums.
static void check_product(factor a, const tws_array *d, double power, factor b,
                          const tws_array *result) {
  const tws_shape shape = tws_array_shape(result), left = tws_array_shape(a.array),
                  right = tws_array_shape(b.array);
  const int64_t rows = shape.rows, columns = shape.columns,
                depth = a.transposed ? left.rows : left.columns;
  const double *x = doubles_of(a.array), *y = doubles_of(b.array), *c = doubles_of(result);
  double *scales = d ? doubles_of(d) : NULL;
  for (int64_t k = 0; d && k < shape.batch * depth; k++)
    scales[k] = pow(scales[k], power);
  for (int64_t at = 0; at < shape.batch * rows * columns; at++) {
    const int64_t matrix = at / (rows * columns), i = at / columns % rows, j = at % columns;
    const double *own_x = x + matrix % left.batch * rows * depth,
                 *own_y = y + matrix % right.batch * depth * columns;
    double sum = 0, size = 0;
    for (int64_t k = 0; k < depth; k++) {
      const double term = own_x[a.transposed ? k * rows + i : i * depth + k] *
                          (d ? scales[matrix * depth + k] : 1) *
                          own_y[b.transposed ? j * depth + k : k * columns + j];
      sum += term;
      size += fabs(term);
    }
    NEAR(c[at], sum, (double)(depth + 5) * epsilon_of(shape.type) * size);
  }
}

static void check_factors(setting on) {
  const int64_t n = on.n;
  tws_array *a = positive_definite(on), *l = random_array(on.type, BATCH, n, n, 0),
            *d = random_array(on.type, BATCH, n, 1, 0);
  OK(tws_cholesky(a, &on.options, l, NULL));
  check_product((factor){l, false}, NULL, 0, (factor){l, true}, a);
  const double *ours = doubles_of(l);
  double *theirs = doubles_of(a);
  assert_int_equal(LAPACKE_dpotrf(LAPACK_ROW_MAJOR, 'L', (lapack_int)n, theirs, (lapack_int)n), 0);
  for (int64_t i = 0; i < n * n; i++)
    NEAR(ours[i], i % n <= i / n ? theirs[i] : 0, i % n <= i / n ? 100 * epsilon_of(on.type) : 0);

  tws_array *b = random_array(on.type, BATCH, n, 21, 0),
            *x = random_array(on.type, BATCH, n, 21, 0);
  for (on.options.transpose_a = 1; on.options.transpose_a >= 0; on.options.transpose_a--) {
    OK(tws_solve(l, b, &on.options, x));
    check_product((factor){l, on.options.transpose_a != 0}, NULL, 0, (factor){x, false}, b);
  }
  on.options.transpose_a = 0;
  tws_array *draws = random_array(on.type, BATCH, 3, n, 0),
            *z = random_array(on.type, BATCH, 3, n, 0);
  OK(tws_cholesky_sample(new_streams(10), l, &on.options, draws));
  OK(tws_sample(new_streams(10), tws_normal(0, 1), NULL, z));
  check_product((factor){z, false}, NULL, 0, (factor){l, true}, draws);

  OK(tws_ldl(a, &on.options, l, d, NULL));
  check_product((factor){l, false}, d, 1, (factor){l, true}, a);
  assert_true(doubles_of(l)[n * n - 1] == 1);
  OK(tws_ldl_multiply(l, d, b, &on.options, x));
  check_product((factor){l, false}, d, 0.5, (factor){b, false}, x);
}

TEST(factors_and_solves) {
  for_each_setting(check_factors);
}

static void check_products(setting on) {
  const int64_t n = on.n, sizes[3][3] = {{n, 37, 5}, {1, n, 33}, {13, 1, n}};
  for (int32_t i = 0; i < 12; i++) {
    const int64_t rows = sizes[i / 4][0], columns = sizes[i / 4][1], depth = sizes[i / 4][2];
    const bool turn_a = i % 2, turn_b = i / 2 % 2;
    const tws_array *a =
        random_array(on.type, BATCH, turn_a ? depth : rows, turn_a ? rows : depth, 0);
    const tws_array *b =
        random_array(on.type, 1, turn_b ? columns : depth, turn_b ? depth : columns, 0);
    tws_array *c = random_array(on.type, BATCH, rows, columns, 0);
    OK(tws_multiply(a, b,
                    &(tws_linalg_options){
                        .exact = on.options.exact, .transpose_a = turn_a, .transpose_b = turn_b},
                    c));
    check_product((factor){a, turn_a}, NULL, 0, (factor){b, turn_b}, c);
  }
  const tws_array *a = random_array(on.type, BATCH, 9, n, 0),
                  *d = random_array(on.type, BATCH, 9, 1, 8);
  tws_array *out = random_array(on.type, BATCH, n, n, 0);
  for (int32_t power = -1; power <= 1; power++) {
    on.options.invert_diagonal = power < 0;
    OK(tws_crossproduct(a, power ? d : NULL, &on.options, out));
    check_product((factor){a, true}, d, power, (factor){a, false}, out);
  }
}

TEST(products) {
  for_each_setting(check_products);
}

TEST(one_bad_matrix_of_a_batch) {
  for (int32_t i = 0; i < 16; i++) {
    const tws_type type = (tws_type)(i % 2);
    const bool exact = i / 2 % 2, large = i / 8;
    const int64_t n = large ? LARGEST_IN_LANES + 1 : 40, batch = 19, bad = 17;
    double *values = NEW(double, batch *n *n);
    for (int64_t j = 0; j < batch * n; j++)
      values[j * n + j % n] = 4;
    values[(bad * n + 20) * n + 3] = i / 4 % 2 ? (double)NAN : 5;
    float *narrow = NEW(float, batch *n *n);
    tws_array *l = wrapped(context, tws_batch(type, batch, n, n),
                           type == TWS_F32 ? (void *)narrow : NEW(double, batch *n *n));
    int64_t pivots[19];
    lapack_calls = 0;
    REFUSED(tws_cholesky(new_array(tws_array_shape(l), values),
                         &(tws_linalg_options){.exact = exact}, l, pivots),
            TWS_ERROR_NOT_POSITIVE_DEFINITE, "matrix 17 (from 0)");
    if (large && type == TWS_F64)
      assert_int_equal(lapack_calls, !exact && strcmp(backend, "cpu") == 0 ? batch : 0);
    const double *factors = doubles_of(l);
    for (int64_t j = 0; j < batch; j++)
      assert_int_equal(pivots[j], j == bad ? 21 : 0);
    for (int64_t j = 0; j < batch * n * n; j++)
      NEAR(factors[j], j / (n * n) == bad ? 0 : values[j] / 2, 4 * epsilon_of(type));
  }
}

TEST(bad_arguments) {
  tws_array *square = new_array(tws_matrix(TWS_F64, 2, 2), LIST(1, 0, 1, 0)),
            *out = new_array(tws_matrix(TWS_F64, 2, 2), NULL);
  REFUSED(tws_solve(square, square, NULL, out), TWS_ERROR_ARGUMENT, "entry 1 of the diagonal");
  REFUSED(tws_multiply(square, square, NULL, square), TWS_ERROR_ARGUMENT,
          "must not be one of the inputs");
  REFUSED(tws_multiply(square, new_array(tws_matrix(TWS_F64, 3, 2), NULL), NULL, out),
          TWS_ERROR_ARGUMENT, "b is 1 x 3 x 2");
  REFUSED(tws_cholesky(new_array(tws_matrix(TWS_F32, 2, 2), NULL), NULL, out, NULL),
          TWS_ERROR_ARGUMENT, "a is f32");
  REFUSED(tws_cholesky(array_on(open_context("cpu", (tws_context_options){0}),
                                tws_matrix(TWS_F64, 2, 2), NULL),
                       NULL, out, NULL),
          TWS_ERROR_ARGUMENT, "another context");
}

enum { MANY_MATRICES = 400, ORDER = LARGEST_IN_LANES + 1, CONTEXTS = 3 };

static void *factor_in_place(void *matrices) {
  return tws_cholesky(matrices, NULL, matrices, NULL) == TWS_OK ? matrices : NULL;
}

// Debian's OpenBLAS has room for 64 threads, which all contexts must share.
TEST(more_threads_than_openblas_allows) {
  const int64_t size = (int64_t)ORDER * ORDER;
  double *values = NEW(double, MANY_MATRICES *size);
  tws_array *matrices[CONTEXTS];
  pthread_t threads[CONTEXTS];
  for (int64_t i = 0; i < MANY_MATRICES * size; i++)
    values[i] = i % size % (ORDER + 1) == 0 ? 4 : 0;
  for (int32_t i = 0; i < CONTEXTS; i++)
    matrices[i] = array_on(open_context("cpu", (tws_context_options){.threads = 200}),
                           tws_batch(TWS_F64, MANY_MATRICES, ORDER, ORDER), values);
  lapack_calls = most_in_lapack = 0;
  lingering = true;
  for (int32_t i = 0; i < CONTEXTS; i++)
    assert_int_equal(pthread_create(&threads[i], NULL, factor_in_place, matrices[i]), 0);
  for (int32_t i = 0; i < CONTEXTS; i++) {
    void *factored;
    pthread_join(threads[i], &factored);
    assert_non_null(factored);
    const double *factors = doubles_of(factored);
    for (int64_t j = 0; j < MANY_MATRICES * size; j++)
      assert_true(factors[j] == values[j] / 2);
  }
  lingering = false;
  assert_int_equal(lapack_calls, CONTEXTS * MANY_MATRICES);
  const char *limit = strstr(openblas_get_config(), "MAX_THREADS=");
  assert_in_range(most_in_lapack, 1, limit ? strtol(strchr(limit, '=') + 1, NULL, 10) : 1);
}

MAIN(CASE(more_threads_than_openblas_allows), CASE(factors_and_solves), CASE(products),
     CASE(one_bad_matrix_of_a_batch), CASE(bad_arguments))
