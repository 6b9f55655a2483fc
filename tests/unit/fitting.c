// Fits, intervals and predictions on simulated surveys. tests/cli/test_fit.py holds them to R.
#include <lapacke.h>

#include "testing.h"

#ifndef IS_SANITIZED
#define IS_SANITIZED 0
#endif

static const tws_matern truth = {1.5, 0.25, 2, 0.3, 1, 0};

// Scattered points with one covariate, whose coefficients are 10 and 1.
static tws_survey simulate(tws_streams *streams, int64_t count, tws_matern set) {
  const double *u = draw(streams, tws_uniform(0, 1), TWS_F64, 3 * count);
  const tws_points points = tws_point_list(u, u + count, count);
  double *values = NEW(double, count);
  OK(tws_field_sample(streams, &points, &set,
                      &(tws_field_options){.mean = 10, .neighbours = count > 1000 ? 40 : 0},
                      wrapped(context, tws_matrix(TWS_F64, 1, count), values)));
  for (int64_t i = 0; i < count; i++)
    values[i] += u[2 * count + i];
  return (tws_survey){points, values, u + 2 * count, 1, NULL};
}

static tws_fit fit_of(const tws_survey *data, tws_fit_options options) {
  tws_fit fit;
  OK(tws_field_fit(context, data, &options, &fit, NULL, NULL));
  return fit;
}

enum { UNKNOWNS = 8 };

// Of a set's six parameters and the two coefficients, by tws_field_loglik.
static double loglik_at(const tws_survey *data, const double *at, int32_t i, double step_i,
                        int32_t j, double step_j) {
  double moved[UNKNOWNS], loglik, *residuals = NEW(double, data->points.count);
  memcpy(moved, at, sizeof moved);
  moved[i] += step_i;
  moved[j] += step_j;
  for (int64_t k = 0; k < data->points.count; k++)
    residuals[k] = data->values[k] - moved[6] - moved[7] * data->covariates[k];
  OK(tws_field_loglik(context, &(tws_observations){data->points, residuals},
                      &(tws_matern){moved[0], moved[1], moved[2], moved[3], moved[4], moved[5]}, 1,
                      NULL, &loglik));
  return loglik;
}

// The fit differentiates a profiled likelihood in other coordinates than these.
TEST(derivatives_match_plain_finite_differences) {
  const tws_survey data = simulate(new_streams(2), 250, (tws_matern){0.8, 0.5, 2, 0.2, 3, -0.6});
  double at[UNKNOWNS], errors[2], curvature[UNKNOWNS * UNKNOWNS];
  tws_fit fit;
  OK(tws_field_fit(context, &data, &(tws_fit_options){.anisotropy = 1}, &fit, at + 6, errors));
  assert_true(fit.converged && fit.on_bound == 0);
  memcpy(at, fit.estimates, 6 * sizeof *at);
  NEAR(loglik_at(&data, at, 0, 0, 0, 0), fit.loglik, 1e-8);
  for (int32_t i = 0; i < UNKNOWNS; i++) {
    const double error = i < 6 ? fit.std_errors[i] : errors[i - 6], h = error / 200;
    NEAR((loglik_at(&data, at, i, h, i, 0) - loglik_at(&data, at, i, -h, i, 0)) / (2 * h) * error,
         0, 5e-3);
    for (int32_t j = 0; j <= i; j++) {
      const double k = (j < 6 ? fit.std_errors[j] : errors[j - 6]) / 200;
      curvature[i * UNKNOWNS + j] =
          (loglik_at(&data, at, i, h, j, -k) + loglik_at(&data, at, i, -h, j, k) -
           loglik_at(&data, at, i, h, j, k) - loglik_at(&data, at, i, -h, j, -k)) /
          (4 * h * k);
    }
  }
  assert_int_equal(LAPACKE_dpotrf(LAPACK_ROW_MAJOR, 'L', UNKNOWNS, curvature, UNKNOWNS), 0);
  assert_int_equal(LAPACKE_dpotri(LAPACK_ROW_MAJOR, 'L', UNKNOWNS, curvature, UNKNOWNS), 0);
  for (int64_t i = 0; i < UNKNOWNS; i++)
    NEAR(sqrt(curvature[i * (UNKNOWNS + 1)]) / (i < 6 ? fit.std_errors[i] : errors[i - 6]), 1,
         i < 6 ? 0.005 : 0.05);
}

TEST(a_fit_held_at_an_interval_s_end_loses_half_the_quantile) {
  const tws_survey data = simulate(new_streams(2), 90, (tws_matern){0.8, 0.6, 2, 0.2, 4, -0.6});
  int32_t finite = 0;
  for (int32_t end = 0; end < 2 * TWS_FIT_PARAMETERS; end++) {
    tws_fit_options held = {.anisotropy = 1, .box_cox = end / 2 == TWS_FIT_BOX_COX};
    if (end / 2 == TWS_FIT_VERTICAL_RATIO) continue;
    const tws_fit fit = fit_of(&data, held);
    double *limit = &held.values[end / 2];
    OK(tws_field_profile(context, &data, &fit, end / 2, end % 2 ? 0.975 : 0.025, limit));
    assert_true(end % 2 ? *limit >= fit.estimates[end / 2] : *limit <= fit.estimates[end / 2]);
    if (isinf(*limit) || *limit == 0 || *limit == 0.05 || *limit == 1 || fabs(*limit) == 3)
      continue;
    held.fixed = 1 << end / 2;
    NEAR(fit.loglik - fit_of(&data, held).loglik, 3.841459 / 2, 0.005);
    finite++;
  }
  assert_true(finite >= 10);
}

// Each count of misses is binomial with a mean of 20 and a deviation of 4.4.
TEST(intervals_cover) {
  enum { SURVEYS = 400, COUNT = 120 };
  if (strcmp(backend, "cpu") != 0 || IS_SANITIZED) skip(); // it takes minutes there
  const double truths[] = {truth.shape, truth.range, truth.variance, truth.nugget};
  tws_streams *streams = new_streams(2);
  int32_t misses[6] = {0};
  for (int32_t survey = 0; survey < SURVEYS; survey++) {
    tws_survey data = simulate(streams, COUNT + 1, truth);
    const tws_survey last = {tws_point_list(data.points.x + COUNT, data.points.y + COUNT, 1), NULL,
                             data.covariates + COUNT, 1, NULL};
    double coefficients[2], errors[2], low, high, mean, sd;
    tws_fit fit;
    data.points.count = COUNT;
    OK(tws_field_fit(context, &data,
                     &(tws_fit_options){.reml = 1, .fixed = 1, .values = {truth.shape}}, &fit,
                     coefficients, errors));
    for (tws_fit_parameter i = TWS_FIT_RANGE; i <= TWS_FIT_NUGGET; i++) {
      OK(tws_field_profile(context, &data, &fit, i, 0.025, &low));
      OK(tws_field_profile(context, &data, &fit, i, 0.975, &high));
      misses[i] += truths[i] < low || truths[i] > high;
    }
    OK(tws_field_predict(context, &data, &fit, &last, NULL,
                         &(tws_prediction){.mean = &mean, .sd = &sd}));
    misses[4] += fabs(coefficients[1] - 1) > 1.96 * errors[1];
    misses[5] += fabs(data.values[COUNT] - mean) > 1.96 * sd;
  }
  for (int32_t i = 1; i < 6; i++)
    EXPECT(misses[i] >= 7 && misses[i] <= 35, "interval %d missed %d times of %d", i, misses[i],
           SURVEYS);
}

TEST(all_neighbours_give_the_dense_fit_and_prediction) {
  tws_streams *streams = new_streams(2);
  const tws_survey data = simulate(streams, 45, truth), sites = simulate(streams, 19, truth);
  const tws_fit dense = fit_of(&data, (tws_fit_options){.reml = 1, .box_cox = 1}),
                sparse =
                    fit_of(&data, (tws_fit_options){.reml = 1, .box_cox = 1, .neighbours = 44});
  assert_true(dense.neighbours == 0 && sparse.neighbours == 44);
  NEAR(sparse.loglik, dense.loglik, 1e-5);
  double results[4][19];
  OK(tws_field_predict(context, &data, &dense, &sites, NULL,
                       &(tws_prediction){.mean = results[0], .sd = results[1]}));
  OK(tws_field_predict(context, &data, &dense, &sites, &(tws_predict_options){.neighbours = 44},
                       &(tws_prediction){.mean = results[2], .sd = results[3]}));
  for (int32_t i = 0; i < 2 * 19; i++)
    NEAR(results[2 + i % 2][i / 2], results[i % 2][i / 2], 1e-8);
}

// So many points that the climb starts on a sample of the terms.
TEST(a_large_fit_finds_the_truth) {
  const tws_matern set = {1.5, 0.08, 2, 0.1, 2.5, 1.1};
  const tws_survey data = simulate(new_streams(64), 17000, set);
  const tws_fit fit = fit_of(
      &data, (tws_fit_options){.anisotropy = 1, .neighbours = 12, .fixed = 1, .values = {1.5}});
  assert_true(fit.converged);
  for (int32_t i = TWS_FIT_RANGE; i <= TWS_FIT_ANISO_ANGLE; i++)
    NEAR(fit.estimates[i],
         LIST(set.shape, set.range, set.variance, set.nugget, set.aniso_ratio, set.aniso_angle)[i],
         4 * fit.std_errors[i]);
  assert_true(fit.std_errors[TWS_FIT_ANISO_ANGLE] < 0.02);
}

// Some sites lie far out, where the coefficients' errors matter most.
TEST(draws_have_the_predicted_mean_and_deviation) {
  enum { SITES = 6, DRAWS = 40000 };
  tws_streams *streams = new_streams(64);
  const tws_survey data = simulate(streams, 25, truth),
                   sites = {tws_point_list(LIST(0.5, 0.51, 0.2, 3, 9, 0.9),
                                           LIST(0.5, 0.5, 0.8, 3, 1, 0.1), SITES),
                            NULL, LIST(0, 1, 0.5, 4, -2, 0.3), 1, NULL};
  for (int32_t form = 0; form < 8; form++) {
    const tws_fit fit = {.estimates = {1.5, 0.25, form & 4 ? 0.2 : 2, form & 4 ? 0.1 : 0.3, 1, 0, 1,
                                       form & 4 ? 0.4 * (form & 1) : (double)NAN}};
    double mean[SITES], sd[SITES];
    tws_prediction result = {mean, sd, .draws = NEW(double, (int64_t)DRAWS *SITES)};
    OK(tws_field_predict(context, &data, &fit, &sites,
                         &(tws_predict_options){.latent = form & 1,
                                                .neighbours = form & 2 ? 40 : 0,
                                                .streams = streams,
                                                .draws = DRAWS},
                         &result));
    for (int64_t site = 0; site < SITES; site++) {
      double moments[3] = {0};
      for (int64_t i = 0; i < DRAWS; i++)
        for (int32_t k = 0; k < 3; k++)
          moments[k] +=
              pow((result.draws[i * SITES + site] - mean[site]) / sd[site], 1 << k) / DRAWS;
      NEAR(moments[0], 0, 4.5 / sqrt(DRAWS));
      NEAR(moments[1], 1, 4.5 * sqrt((moments[2] - 1) / DRAWS));
    }
  }
}

static int stop_soon(double fraction, void *calls) {
  return ++*(int32_t *)calls > 3;
}

static int stop_late(double fraction, void *user) {
  return fraction == 1;
}

// Two points at a distance h have the correlation exp(-2 h / range) at the shape 0.5.
TEST(simulated_measurements_follow_the_fitted_model) {
  enum { DRAWS = 40000 };
  const tws_survey points = {tws_point_list_3d(LIST(0, 0.3, 0, 0, 0, 0.1), 2), NULL, LIST(0, 4), 1,
                             NULL};
  const tws_fit logarithm = {.estimates = {0.5, 2, 0.3, 0.1, 1, 0, 4, 0}};
  double *values = NEW(double, 2LL * DRAWS), means[2] = {0}, variance = 0, covariance = 0;
  OK(tws_fit_simulate(new_streams(64), &points, &logarithm, LIST(1, 0.5), DRAWS, (tws_listener){0},
                      values));
  for (int64_t i = 0; i < DRAWS; i++) {
    const double first = log(values[2 * i]) - 1, second = log(values[2 * i + 1]) - 3;
    means[0] += first / DRAWS;
    means[1] += second / DRAWS;
    variance += second * second / DRAWS;
    covariance += first * second / DRAWS;
  }
  // Each has a standard error near 0.003.
  NEAR(means[0], 0, 0.014);
  NEAR(means[1], 0, 0.014);
  NEAR(variance, 0.3 + 0.1, 0.013);
  NEAR(covariance, 0.3 * exp(-hypot(0.3, 4 * 0.1)), 0.01);
}

TEST(cancelling_and_too_few_iterations) {
  tws_streams *streams = new_streams(2);
  const tws_survey data = simulate(new_streams(2), 60, truth);
  tws_fit fit = fit_of(&data, (tws_fit_options){.most_iterations = 1});
  assert_false(fit.converged);
  int32_t calls = 0;
  tws_context_set_progress(context, stop_soon, &calls);
  REFUSED(tws_field_fit(context, &data, NULL, &fit, NULL, NULL), TWS_ERROR_CANCELLED, "cancelled");
  tws_context_set_progress(context, stop_late, NULL);
  REFUSED(tws_field_predict(
              context, &data, &fit, &data, &(tws_predict_options){.streams = streams, .draws = 1},
              &(tws_prediction){NEW(double, 60), NEW(double, 60), .draws = NEW(double, 60)}),
          TWS_ERROR_CANCELLED, "cancelled");
  assert_true(unmoved(streams));
}

MAIN(CASE(derivatives_match_plain_finite_differences),
     CASE(a_fit_held_at_an_interval_s_end_loses_half_the_quantile), CASE(intervals_cover),
     CASE(all_neighbours_give_the_dense_fit_and_prediction), CASE(a_large_fit_finds_the_truth),
     CASE(draws_have_the_predicted_mean_and_deviation),
     CASE(simulated_measurements_follow_the_fitted_model), CASE(cancelling_and_too_few_iterations))
