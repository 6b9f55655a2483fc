// Shrinkage regression against its optimality conditions and planted coefficients.
#include "testing.h"

enum { ROWS = 100, ITERATIONS = 5000 };
static const double planted[5] = {3, -2.5, 2, -1.5, 4};

typedef struct {
  tws_data x;
  double *y;
} regression;

static double truth(int64_t column) {
  return column % 4 == 1 && column < 20 ? planted[column / 4] : 0;
}

static regression plant(int64_t columns) {
  tws_streams *streams = new_streams(2);
  const regression made = {
      {draw(streams, tws_normal(1, 1), TWS_F64, ROWS * columns), ROWS, columns},
      draw(streams, tws_normal(7, 0.3), TWS_F64, ROWS)};
  for (int64_t i = 0; i < ROWS * columns; i++)
    made.y[i / columns] += truth(i % columns) * made.x.values[i];
  return made;
}

// At the mode, the pull of the data on each coefficient equals the prior's, or is less at zero.
static void check_mode(regression on, tws_penalty penalty, const double *beta, tws_shrink_fit fit,
                       double last_log_posterior) {
  const int64_t p = on.x.columns;
  double residuals[ROWS], sum = 0, squares = 0, log_prior = 0;
  for (int64_t i = 0; i < ROWS; i++) {
    residuals[i] = on.y[i] - fit.intercept;
    for (int64_t j = 0; j < p; j++)
      residuals[i] -= on.x.values[i * p + j] * beta[j];
    sum += residuals[i];
    squares += residuals[i] * residuals[i];
  }
  NEAR(sum, 0, 1e-9);
  for (int64_t j = 0; j < p; j++) {
    const double t = sqrt(fit.precision) * fabs(beta[j]);
    const double limit =
        (penalty.prior == TWS_PRIOR_LASSO ? sqrt(penalty.lambda)
                                          : (penalty.alpha + 1) / (penalty.eta + t)) /
        sqrt(fit.precision);
    double pull = 0;
    for (int64_t i = 0; i < ROWS; i++)
      pull += on.x.values[i * p + j] * residuals[i];
    NEAR(pull / limit, beta[j] == 0 ? 0 : copysign(1, beta[j]), (beta[j] == 0) + 1e-4);
    log_prior -= penalty.prior == TWS_PRIOR_LASSO ? sqrt(penalty.lambda) * t
                                                  : (penalty.alpha + 1) * log1p(t / penalty.eta);
  }
  NEAR(last_log_posterior,
       (double)(ROWS + p - 3) / 2 * log(fit.precision) - fit.precision / 2 * squares + log_prior,
       1e-5);
}

TEST(modes_and_planted_coefficients) {
  const tws_penalty penalties[] = {
      {TWS_PRIOR_LASSO, 100, 0, 0}, {TWS_PRIOR_LASSO, 400, 0, 0}, {TWS_PRIOR_GDP, 0, 10, 0.3}};
  const int64_t count = LENGTH(penalties);
  for (int64_t p = 24; p <= 288; p += 264) {
    const regression on = plant(p);
    double *beta = NEW(double, count *p), *trace = NEW(double, count *ITERATIONS);
    tws_shrink_fit fits[3];
    OK(tws_shrink(context, on.x, on.y, penalties, count,
                  &(tws_shrink_options){.most_iterations = ITERATIONS, .log_posterior = trace},
                  beta, fits));
    for (int64_t k = 0; k < count; k++) {
      EXPECT(fits[k].converged, "penalty %d did not converge with %d columns", (int)k, (int)p);
      for (int64_t i = 1; i < fits[k].iterations; i++)
        assert_true(trace[k * ITERATIONS + i] >= trace[k * ITERATIONS + i - 1] - 1e-9);
      check_mode(on, penalties[k], beta + k * p, fits[k],
                 trace[k * ITERATIONS + fits[k].iterations - 1]);
      for (int64_t j = 0; j < p && k != 1; j++)
        NEAR(beta[k * p + j], truth(j), truth(j) == 0 ? 0.1 : 0.35);
    }
  }
}

TEST(scaling_makes_units_irrelevant) {
  const regression on = plant(24);
  const tws_penalty lasso = {TWS_PRIOR_LASSO, 50, 0, 0};
  double beta[2][24], *stretched = NEW(double, ROWS * 24LL);
  tws_shrink_fit fit;
  for (int32_t i = 0; i < ROWS * 24; i++)
    stretched[i] = on.x.values[i] * (i % 24 == 1 ? 1000 : 1);
  OK(tws_shrink(context, on.x, on.y, &lasso, 1, &(tws_shrink_options){.scale = 1}, beta[0], &fit));
  OK(tws_shrink(context, (tws_data){stretched, ROWS, 24}, on.y, &lasso, 1,
                &(tws_shrink_options){.scale = 1}, beta[1], &fit));
  for (int32_t j = 0; j < 24; j++)
    NEAR(beta[1][j] * (j == 1 ? 1000 : 1), beta[0][j], 1e-8);
}

// With p - 3 > alpha n, the posterior grows without bound as the fit becomes exact.
TEST(says_when_it_did_not_converge) {
  const regression on = plant(288);
  const tws_penalty weak = {TWS_PRIOR_GDP, 0, 1, 1};
  double beta[288];
  tws_shrink_fit fit;
  OK(tws_shrink(context, on.x, on.y, &weak, 1, &(tws_shrink_options){.most_iterations = 3}, beta,
                &fit));
  assert_true(!fit.converged && !fit.interpolates && fit.iterations == 3);
  OK(tws_shrink(context, on.x, on.y, &weak, 1, NULL, beta, &fit));
  assert_true(!fit.converged && fit.interpolates);
  for (int64_t j = 0; j < 288; j++)
    NEAR(beta[j], truth(j), 0.25);
}

TEST(bad_data) {
  const tws_penalty lasso = {TWS_PRIOR_LASSO, 1, 0, 0};
  const tws_data x = {LIST(1, 5, 2, 5, 4, 5), 3, 2}, one = {LIST(1, 2, 4), 3, 1};
  double beta[2];
  tws_shrink_fit fit;
  REFUSED(tws_shrink(context, x, LIST(1, 2, 3), &lasso, 1, NULL, beta, &fit), TWS_ERROR_ARGUMENT,
          "predictor 2 is constant");
  REFUSED(tws_shrink(context, one, LIST(2, 2, 2), &lasso, 1, NULL, beta, &fit), TWS_ERROR_ARGUMENT,
          "response is constant");
  REFUSED(tws_shrink(context, one, LIST(1, (double)NAN, 3), &lasso, 1, NULL, beta, &fit),
          TWS_ERROR_ARGUMENT, "row 2");
  REFUSED(tws_shrink(context, one, LIST(1, 2, 3), &(tws_penalty){TWS_PRIOR_GDP, 0, 1, -1}, 1, NULL,
                     beta, &fit),
          TWS_ERROR_ARGUMENT, "eta is -1");
}

MAIN(CASE(modes_and_planted_coefficients), CASE(scaling_makes_units_irrelevant),
     CASE(says_when_it_did_not_converge), CASE(bad_data))
