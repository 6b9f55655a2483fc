// The CPU's default linear algebra: OpenBLAS and LAPACKE. This file needs OpenMP, because it sets
// the floating-point mode of the threads that OpenBLAS uses.
#include <cblas.h>
#include <lapacke.h>
#include <omp.h>
#include <pthread.h>
#include <stdio.h>

#include "cpu.h"
#include "host/core/ieee.h"
#include "system/system.h"

// Below this many operations for a matrix, threads do better with a matrix each.
#define SMALL_WORK 5e7

typedef struct {
  tws_view out, a, b;
  tws_product product;
  bool backward;
  uint32_t *pivots;
} batch_operation;

typedef struct {
  void *values;
  bool transposed;
  blasint pitch;
} operand;

static operand operand_of(tws_view view, int64_t matrix) {
  char *values = (char *)view.at.memory + view.at.offset +
                 matrix * view.strides.matrix * tws_size_of(view.type);
  if (view.strides.column == 1)
    return (operand){values, false, (blasint)tws_imax(view.strides.row, view.columns)};
  return (operand){values, true, (blasint)tws_imax(view.strides.column, view.rows)};
}

static enum CBLAS_TRANSPOSE transpose_if(bool condition) {
  return condition ? CblasTrans : CblasNoTrans;
}

// Calls the routine of the view's precision. Both take the same arguments, bar the types.
#define BY_TYPE(view, f64, f32, ...) ((view).type == TWS_F64 ? f64(__VA_ARGS__) : f32(__VA_ARGS__))

static void multiply_one(const batch_operation *operation, int64_t matrix) {
  const operand c = operand_of(operation->out, matrix), a = operand_of(operation->a, matrix),
                b = operand_of(operation->b, matrix);
  const blasint rows = (blasint)operation->out.rows, columns = (blasint)operation->out.columns,
                depth = (blasint)operation->a.columns;
  const int8_t alpha = operation->product.subtract ? -1 : 1,
               beta = operation->product.subtract ? 1 : 0;
  if (operation->product.lower && a.values == b.values && rows == columns)
    BY_TYPE(operation->out, cblas_dsyrk, cblas_ssyrk, CblasRowMajor, CblasLower,
            transpose_if(a.transposed), rows, depth, alpha, a.values, a.pitch, beta, c.values,
            c.pitch);
  else
    BY_TYPE(operation->out, cblas_dgemm, cblas_sgemm, CblasRowMajor, transpose_if(a.transposed),
            transpose_if(!b.transposed), rows, columns, depth, alpha, a.values, a.pitch, b.values,
            b.pitch, beta, c.values, c.pitch);
}

static void solve_one(const batch_operation *operation, int64_t matrix) {
  const operand x = operand_of(operation->out, matrix), l = operand_of(operation->a, matrix);
  const blasint rows = (blasint)operation->out.rows, order = (blasint)operation->out.columns;
  // trsm would first pack the whole triangle.
  if (rows == 1)
    BY_TYPE(operation->out, cblas_dtrsv, cblas_strsv, CblasRowMajor, CblasLower,
            transpose_if(operation->backward), CblasNonUnit, order, l.values, l.pitch, x.values,
            x.transposed ? x.pitch : 1);
  else
    BY_TYPE(operation->out, cblas_dtrsm, cblas_strsm, CblasRowMajor,
            x.transposed ? CblasLeft : CblasRight, CblasLower,
            transpose_if(x.transposed == operation->backward), CblasNonUnit,
            x.transposed ? order : rows, x.transposed ? rows : order, 1, l.values, l.pitch,
            x.values, x.pitch);
}

static void cholesky_one(const batch_operation *operation, int64_t matrix) {
  const operand a = operand_of(operation->out, matrix);
  // Our lower triangle is LAPACK's upper one. LAPACKE would copy a row-major matrix twice.
  int64_t failed =
      BY_TYPE(operation->out, LAPACKE_dpotrf_work, LAPACKE_spotrf_work, LAPACK_COL_MAJOR, 'U',
              (lapack_int)operation->out.rows, a.values, a.pitch);
  // potrf lets a NaN pivot pass.
  for (int64_t i = 0; i < (failed ? failed : operation->out.rows); i++)
    if (!isfinite(tws_value_at(operation->out.type, a.values, i * (a.pitch + 1)))) failed = i + 1;
  operation->pivots[matrix] = (uint32_t)failed;
}

// OpenBLAS has buffers for the number of threads that it was built for, 64 in Debian, and may crash
// with more inside it. So a thread needs a permit to enter, from a semaphore that all contexts
// share.
static pthread_mutex_t permits_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t permits_returned = PTHREAD_COND_INITIALIZER;
static int permits = -1;

// The threads that held permits, or the lock, do not exist in a forked child.
static void forget_permits(void) {
  pthread_mutex_init(&permits_lock, NULL);
  pthread_cond_init(&permits_returned, NULL);
  permits = -1;
}

__attribute__((constructor)) static void watch_forks(void) {
  tws_after_fork(forget_permits);
}

// Waits for at least one permit, and returns how many it got.
static int take_permits(int wanted) {
  pthread_mutex_lock(&permits_lock);
  if (permits < 0) {
    const char *limit = strstr(openblas_get_config(), "MAX_THREADS=");
    permits = limit ? (int)tws_imax(strtol(limit + strlen("MAX_THREADS="), NULL, 10), 1) : 1;
  }
  while (permits == 0)
    pthread_cond_wait(&permits_returned, &permits_lock);
  const int taken = (int)tws_imin(wanted, permits);
  permits -= taken;
  pthread_mutex_unlock(&permits_lock);
  return taken;
}

static void return_permits(int count) {
  pthread_mutex_lock(&permits_lock);
  permits += count;
  pthread_cond_broadcast(&permits_returned);
  pthread_mutex_unlock(&permits_lock);
}

// Subnormals, which short-range covariances breed, would slow OpenBLAS tenfold, so its threads
// flush them. It runs on the OpenMP threads that have just been set to.
static void run_batch(int threads, void (*one)(const batch_operation *, int64_t),
                      const batch_operation *operation, int64_t depth) {
  const int usual_threads = omp_get_max_threads();
  const int64_t batch = operation->out.batch;
  const double operations =
      (double)operation->out.rows * (double)operation->out.columns * (double)depth;
  const bool matrix_each = operations < SMALL_WORK && (batch > 1 || operations < 1e6);
  const int team = operations * (double)batch < 1e5 ? 1 : threads;
  uint64_t modes[team > 1 ? team : 1];
  memset(modes, 0, sizeof modes);
#pragma omp parallel num_threads(team)
  {
    modes[omp_get_thread_num()] = tws_flushing_begin();
    if (matrix_each) {
      omp_set_num_threads(1);
#pragma omp for schedule(static)
      for (int64_t matrix = 0; matrix < batch; matrix++)
        one(operation, matrix);
      tws_ieee_end(modes[omp_get_thread_num()]);
    }
  }
  if (matrix_each) return;
  omp_set_num_threads(threads);
  for (int64_t matrix = 0; matrix < batch; matrix++)
    one(operation, matrix);
  omp_set_num_threads(usual_threads);
#pragma omp parallel num_threads(team)
  tws_ieee_end(modes[omp_get_thread_num()] ? modes[omp_get_thread_num()] : modes[0]);
}

// However long a call is, OpenBLAS's threads wait for each other all through it.
static void for_each(tws_backend *backend, void (*one)(const batch_operation *, int64_t),
                     const batch_operation *operation, int64_t depth) {
  const int threads = take_permits(tws_threads_for(backend->info.units, 0));
  const double started = omp_get_wtime(), before = tws_thread_seconds();
  run_batch(threads, one, operation, depth);
  tws_threads_review(threads, omp_get_wtime() - started, tws_thread_seconds() - before);
  return_permits(threads);
}

static void multiply(tws_backend *backend, tws_view c, tws_view a, tws_view b, tws_product how) {
  for_each(backend, multiply_one, &(batch_operation){.out = c, .a = a, .b = b, .product = how},
           a.columns);
}

static void solve(tws_backend *backend, tws_view x, tws_view l, bool backward) {
  for_each(backend, solve_one, &(batch_operation){.out = x, .a = l, .backward = backward}, l.rows);
}

static void cholesky(tws_backend *backend, tws_view a, uint32_t *pivots) {
  for_each(backend, cholesky_one, &(batch_operation){.out = a, .pivots = pivots}, a.rows);
}

void tws_lapack_install(tws_backend_calls *calls, tws_device_info *info) {
  calls->multiply = multiply;
  calls->solve = solve;
  calls->cholesky = cholesky;
  snprintf(info->platform, sizeof info->platform, "OpenBLAS %s kernels%s", openblas_get_corename(),
           openblas_get_parallel() == OPENBLAS_OPENMP ? "" : " (not its OpenMP build)");
}
