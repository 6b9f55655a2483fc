// Shrinkage regression by EM. Each iteration is a ridge regression with prior variances v = 1 / w,
// which stay finite as a coefficient reaches zero. With S = diag(sqrt v):
//
//   p <= n:  beta = S (S X'X S + I)^-1 S X'y        p > n:  beta = V X' (X V X' + I)^-1 y
//
// The penalties make up a batch. One that has stopped keeps its results while the others go on.
#include <twinstream/fma.h>

#include <twinstream/draw.h>

#include "arena.h"

// A residual this small beside y, in sums of squares, is an exact fit.
#define EXACT_FIT 1e-18

typedef struct {
  int64_t n, p, count, order;
  bool wide;
  tws_linalg_options plain, transposed;
  double *y, *centres, *scales; // y centred; the columns' means, then y's
  double y_squares;
  double *gram, *moments; // X'X and X'y, if p <= n
  // For each penalty. Variances are followed by n ones, which add the identity if p > n.
  double *variances, *beta, *next, *fitted, *matrices;
  tws_array *x, *stacked, *response, *diagonal, *system, *solution, *by_column, *by_row;
} problem;

static double dot(const double *a, const double *b, int64_t count) {
  double sum = 0;
  for (int64_t i = 0; i < count; i++)
    sum = tws_fma_f64(a[i], b[i], sum);
  return sum;
}

// Copies a column less its mean; false if it is constant.
static bool centre(const double *from, int64_t stride, int64_t n, double *to, double *mean) {
  bool varies = false;
  for (int64_t i = 0; i < n; i++) {
    *mean += from[i * stride] / (double)n;
    varies = varies || from[i * stride] != from[0];
  }
  for (int64_t i = 0; i < n; i++)
    to[i] = from[i * stride] - *mean;
  return varies && dot(to, to, n) > 1e-100;
}

static tws_status load(tws_arena *arena, tws_data x, const double *y, bool scale, problem *fit) {
  const int64_t n = fit->n, p = fit->p;
  double *rows; // X', and below it the identity
  TWS_ARENA_ALLOCATE(arena, rows, (p + (fit->wide ? n : 0)) * n);
  TWS_ARENA_ALLOCATE(arena, fit->y, n);
  TWS_ARENA_ALLOCATE(arena, fit->centres, p + 1);
  TWS_ARENA_ALLOCATE(arena, fit->scales, p);
  TWS_REQUIRE(centre(y, 1, n, fit->y, &fit->centres[p]), "the response is constant");
  fit->y_squares = dot(fit->y, fit->y, n);
  for (int64_t j = 0; j < p; j++) {
    double *column = rows + j * n;
    TWS_REQUIRE(centre(x.values + j, p, n, column, &fit->centres[j]),
                "predictor %" PRId64 " is constant; drop it, as the intercept is fitted anyway",
                j + 1);
    fit->scales[j] = scale ? sqrt(dot(column, column, n) / (double)(n - 1)) : 1;
    for (int64_t i = 0; i < n; i++)
      column[i] /= fit->scales[j];
  }
  TWS_TRY(tws_arena_array(arena, tws_matrix(TWS_F64, p, n), rows, &fit->x));
  // The first iteration is a ridge regression that halves a lone coefficient.
  for (int64_t i = 0; i < fit->count * (p + n); i++) {
    const int64_t j = i % (p + n);
    fit->variances[i] = j < p ? 1 / dot(rows + j * n, rows + j * n, n) : 1;
  }
  if (fit->wide) {
    for (int64_t i = 0; i < n; i++)
      rows[(p + i) * n + i] = 1;
    TWS_TRY(tws_arena_array(arena, tws_vector(TWS_F64, n), fit->y, &fit->response));
    TWS_TRY(tws_arena_array(arena, tws_batch(TWS_F64, fit->count, p + n, 1), NULL, &fit->diagonal));
    return tws_arena_array(arena, tws_matrix(TWS_F64, p + n, n), rows, &fit->stacked);
  }
  tws_array *gram;
  TWS_ARENA_ALLOCATE(arena, fit->gram, p * p);
  TWS_ARENA_ALLOCATE(arena, fit->moments, p);
  TWS_ARENA_ALLOCATE(arena, fit->matrices, fit->count * p * p);
  for (int64_t j = 0; j < p; j++)
    fit->moments[j] = dot(rows + j * n, fit->y, n);
  TWS_TRY(tws_arena_array(arena, tws_matrix(TWS_F64, p, p), NULL, &gram));
  TWS_TRY(tws_multiply(fit->x, fit->x,
                       &(tws_linalg_options){.exact = fit->plain.exact, .transpose_b = 1}, gram));
  return tws_array_read(gram, fit->gram);
}

static tws_status solve_system(const problem *fit, const tws_array *right) {
  TWS_TRY(tws_cholesky(fit->system, &fit->plain, fit->system, NULL));
  TWS_TRY(tws_solve(fit->system, right, &fit->plain, fit->solution));
  return tws_solve(fit->system, fit->solution, &fit->transposed, fit->solution);
}

static tws_status solve_wide(const problem *fit) {
  TWS_TRY(tws_array_write(fit->diagonal, fit->variances));
  TWS_TRY(tws_crossproduct(fit->stacked, fit->diagonal, &fit->plain, fit->system));
  TWS_TRY(solve_system(fit, fit->response));
  TWS_TRY(tws_multiply(fit->x, fit->solution, &fit->plain, fit->by_column));
  return tws_array_read(fit->by_column, fit->next);
}

static tws_status solve_tall(const problem *fit) {
  const int64_t p = fit->p;
  for (int64_t k = 0; k < fit->count; k++) {
    double *roots = fit->next + k * p, *matrix = fit->matrices + k * p * p;
    for (int64_t j = 0; j < p; j++)
      roots[j] = sqrt(fit->variances[k * (p + fit->n) + j]);
    for (int64_t i = 0; i < p; i++)
      for (int64_t j = 0; j <= i; j++)
        matrix[i * p + j] = tws_fma_f64(roots[i] * roots[j], fit->gram[i * p + j], i == j);
    for (int64_t j = 0; j < p; j++)
      roots[j] *= fit->moments[j];
  }
  TWS_TRY(tws_array_write(fit->system, fit->matrices));
  TWS_TRY(tws_array_write(fit->solution, fit->next));
  TWS_TRY(solve_system(fit, fit->solution));
  return tws_array_read(fit->solution, fit->next);
}

// Finds the next coefficients and their fitted values.
static tws_status maximise(const problem *fit) {
  TWS_TRY(fit->wide ? solve_wide(fit) : solve_tall(fit));
  for (int64_t i = 0; i < fit->count * fit->p; i++) {
    const double variance = fit->variances[i / fit->p * (fit->p + fit->n) + i % fit->p];
    fit->next[i] *= fit->wide ? variance : sqrt(variance);
  }
  TWS_TRY(tws_array_write(fit->by_column, fit->next));
  TWS_TRY(tws_multiply(fit->x, fit->by_column, &fit->transposed, fit->by_row));
  return tws_array_read(fit->by_row, fit->fitted);
}

// Sets the next variances, and returns the log prior.
static double expect(tws_penalty penalty, const double *beta, int64_t p, double precision,
                     double *variances) {
  double log_prior = 0;
  for (int64_t j = 0; j < p; j++) {
    const double t = tws_times(sqrt(precision), fabs(beta[j]));
    if (penalty.prior == TWS_PRIOR_LASSO) {
      variances[j] = t / sqrt(penalty.lambda);
      log_prior = tws_fma_f64(-sqrt(penalty.lambda), t, log_prior);
    } else {
      variances[j] = t * (penalty.eta + t) / (penalty.alpha + 1);
      log_prior = tws_fma_f64(-(penalty.alpha + 1), tws_log(1 + t / penalty.eta), log_prior);
    }
    // A coefficient on its way to zero would slow everything down as a subnormal.
    if (variances[j] < 1e-140) variances[j] = 0;
  }
  return log_prior;
}

// Takes penalty k's step, and returns its log posterior.
static double advance(const problem *fit, int64_t k, tws_penalty penalty, double tolerance,
                      tws_shrink_fit *result) {
  const int64_t n = fit->n, p = fit->p;
  double *beta = fit->beta + k * p, *next = fit->next + k * p,
         *variances = fit->variances + k * (p + n), *residuals = fit->fitted + k * n;
  for (int64_t i = 0; i < n; i++)
    residuals[i] -= fit->y[i];
  // The residual and the penalty add up to y'y - beta'X'y, without its cancellation.
  const double squares = dot(residuals, residuals, n);
  double spread = squares, largest = 0, change = 0;
  for (int64_t j = 0; j < p; j++) {
    if (variances[j] > 0) spread = tws_fma_f64(next[j] / variances[j], next[j], spread);
    largest = fmax(largest, fabs(next[j]));
    change = fmax(change, fabs(next[j] - beta[j]));
  }
  const double precision = (double)(n + p - 3) / spread;
  // Where every coefficient falls to zero, their size is judged beside the response's.
  const double size = fmax(largest, 1e-6 * sqrt(fit->y_squares / (double)n));
  result->converged =
      change <= tolerance * size && fabs(precision - result->precision) <= tolerance * precision;
  result->interpolates = !result->converged && squares < EXACT_FIT * fit->y_squares;
  result->precision = precision;
  result->iterations++;
  const double log_prior = expect(penalty, next, p, precision, variances);
  // EM only approaches zero: a coefficient that is tiny and still falling is there.
  for (int64_t j = 0; j < p; j++)
    beta[j] = result->converged && fabs(next[j]) <= 1e-5 * size &&
                      fabs(next[j]) <= fabs(beta[j]) * (1 - 1e-5)
                  ? 0
                  : next[j];
  return tws_fma_f64((double)(n + p - 3) / 2, tws_log(precision),
                     tws_fma_f64(-precision / 2, squares, log_prior));
}

static tws_status check(tws_data x, const double *y, const tws_penalty *penalties, int64_t count,
                        const tws_shrink_options *options) {
  TWS_TRY(tws_data_check(x, "x", 1e50));
  TWS_TRY(tws_data_check((tws_data){y, x.rows, 1}, "y", 1e50));
  TWS_REQUIRE(x.rows >= 3, "there are %" PRId64 " rows; at least 3 are needed", x.rows);
  TWS_REQUIRE(count >= 1 && count <= 65536,
              "there are %" PRId64 " penalties; there must be from 1 to 65536", count);
  TWS_REQUIRE(options->most_iterations >= 0, "most_iterations is %" PRId64,
              options->most_iterations);
  TWS_REQUIRE(options->tolerance >= 0 && options->tolerance < 1,
              "tolerance is %g; it must lie between 0 and 1", options->tolerance);
  for (int64_t k = 0; k < count; k++) {
    const tws_penalty penalty = penalties[k];
    const double values[3] = {penalty.lambda, penalty.alpha, penalty.eta};
    static const char *const names[3] = {"lambda", "alpha", "eta"};
    TWS_REQUIRE((uint32_t)penalty.prior <= TWS_PRIOR_GDP,
                "penalty %" PRId64 ": prior is no tws_prior", k + 1);
    for (int32_t i = penalty.prior == TWS_PRIOR_GDP; i < (penalty.prior == TWS_PRIOR_GDP ? 3 : 1);
         i++)
      TWS_REQUIRE(values[i] >= 1e-50 && values[i] <= 1e50,
                  "penalty %" PRId64 ": %s is %g; it must be from 1e-50 to 1e50", k + 1, names[i],
                  values[i]);
  }
  return TWS_OK;
}

static tws_status reserve(tws_arena *arena, problem *fit) {
  TWS_ARENA_ALLOCATE(arena, fit->variances, fit->count * (fit->p + fit->n));
  TWS_ARENA_ALLOCATE(arena, fit->beta, fit->count * fit->p);
  TWS_ARENA_ALLOCATE(arena, fit->next, fit->count * fit->p);
  TWS_ARENA_ALLOCATE(arena, fit->fitted, fit->count * fit->n);
  TWS_TRY(tws_arena_array(arena, tws_batch(TWS_F64, fit->count, fit->order, fit->order), NULL,
                          &fit->system));
  TWS_TRY(
      tws_arena_array(arena, tws_batch(TWS_F64, fit->count, fit->order, 1), NULL, &fit->solution));
  TWS_TRY(tws_arena_array(arena, tws_batch(TWS_F64, fit->count, fit->p, 1), NULL, &fit->by_column));
  return tws_arena_array(arena, tws_batch(TWS_F64, fit->count, fit->n, 1), NULL, &fit->by_row);
}

static tws_status iterate(tws_context *context, const problem *fit, const tws_penalty *penalties,
                          const tws_shrink_options *options, tws_shrink_fit *fits) {
  const int64_t limit = options->most_iterations ? options->most_iterations : TWS_SHRINK_ITERATIONS;
  memset(fits, 0, (size_t)fit->count * sizeof *fits);
  for (int64_t iteration = 0, going = fit->count; iteration < limit && going > 0; iteration++) {
    const tws_status status = maximise(fit);
    if (status == TWS_ERROR_NOT_POSITIVE_DEFINITE)
      return TWS_FAIL(status,
                      "the system became singular at iteration %" PRId64
                      "; use a stronger penalty, or drop collinear columns",
                      iteration + 1);
    TWS_TRY(status);
    for (int64_t k = 0; k < fit->count; k++) {
      if (fits[k].converged || fits[k].interpolates) continue;
      const double log_posterior = advance(
          fit, k, penalties[k], options->tolerance > 0 ? options->tolerance : 1e-10, &fits[k]);
      if (options->log_posterior) options->log_posterior[k * limit + iteration] = log_posterior;
      if (!fits[k].converged && !fits[k].interpolates) continue;
      going--;
      memset(fit->variances + k * (fit->p + fit->n), 0, (size_t)fit->p * sizeof(double));
    }
    TWS_TRY(tws_context_report(context, (double)(iteration + 1) / (double)limit));
  }
  return TWS_OK;
}

static tws_status shrink(tws_arena *arena, tws_data x, const double *y,
                         const tws_penalty *penalties, int64_t count,
                         const tws_shrink_options *options, double *coefficients,
                         tws_shrink_fit *fits) {
  TWS_TRY(check(x, y, penalties, count, options));
  problem fit = {.n = x.rows,
                 .p = x.columns,
                 .count = count,
                 .order = tws_imin(x.rows, x.columns),
                 .wide = x.columns > x.rows,
                 .plain = {.exact = options->exact},
                 .transposed = {.exact = options->exact, .transpose_a = 1}};
  TWS_TRY(reserve(arena, &fit));
  TWS_TRY(load(arena, x, y, options->scale != 0, &fit));
  TWS_TRY(iterate(arena->context, &fit, penalties, options, fits));
  for (int64_t k = 0; k < count; k++) {
    double *own = coefficients + k * fit.p;
    for (int64_t j = 0; j < fit.p; j++)
      own[j] = fit.beta[k * fit.p + j] / fit.scales[j];
    fits[k].intercept = fit.centres[fit.p] - dot(own, fit.centres, fit.p);
  }
  return TWS_OK;
}

tws_status tws_shrink(tws_context *context, tws_data x, const double *y,
                      const tws_penalty *penalties, int64_t count,
                      const tws_shrink_options *options, double *coefficients,
                      tws_shrink_fit *fits) {
  TWS_GIVEN(context);
  TWS_GIVEN(penalties);
  TWS_GIVEN(coefficients);
  TWS_GIVEN(fits);
  TWS_OPTIONS(tws_shrink_options, options);
  tws_arena arena = tws_arena_begin(context);
  return tws_arena_end(&arena, shrink(&arena, x, y, penalties, count, options, coefficients, fits));
}
