// The Gibbs sampler against JAGS, a closed form and planted groups, and the chains' diagnostics.
#include "testing.h"

static tws_chain_summary *summarise(const tws_array *draws) {
  tws_chain_summary *summaries = NEW(tws_chain_summary, tws_array_shape(draws).columns);
  OK(tws_chains_summarise(draws, summaries));
  return summaries;
}

static tws_chain_summary *posterior(tws_type type, tws_data data, int64_t groups,
                                    tws_mixture_options options, int64_t iterations) {
  tws_array *draws = new_array(
      tws_batch(type, 19, iterations, tws_mixture_parameters(data.columns, groups, &options)),
      NULL);
  OK(tws_mixture_sample(new_streams(20), data, groups, &options, draws));
  return summarise(draws);
}

TEST(agrees_with_jags) {
  const csv data = read_csv("tests/data/reference/mixture-data.csv"),
            jags = read_csv("tests/data/reference/mixture-jags.csv");
  assert_int_equal(jags.rows, 10);
  for (tws_type type = TWS_F64; type <= TWS_F32; type++) {
    const tws_chain_summary *ours = posterior(type, (tws_data){data.values, data.rows, 2}, 2,
                                              (tws_mixture_options){.warmup = 500}, 3000);
    for (int64_t i = 0; i < jags.rows; i++) {
      const double *theirs = jags.values + 3 * i;
      NEAR(ours[i].mean, theirs[0], 4 * hypot(theirs[2], ours[i].sd / sqrt(ours[i].ess)));
      NEAR(ours[i].sd / theirs[1], 1, 0.03);
      NEAR(ours[i].rhat, 1, 0.01);
    }
  }
}

// One group has the conjugate posterior, whose covariance has the mean scale / (n - 1).
TEST(one_group_has_its_closed_form) {
  const int64_t n = 25, d = 4;
  double *y = draw(new_streams(2), tws_normal(1, 2), TWS_F64, n * d), sums[4] = {0};
  for (int64_t i = 0; i < n * d; i++)
    sums[i % d] += y[i] += i % d ? y[i - 1] / 2 : 0;
  const tws_chain_summary *found =
      posterior(TWS_F64, (tws_data){y, n, d}, 1,
                (tws_mixture_options){.means = 1, .mean_weight = 3, .thin = 2}, 3000);
  for (int64_t e = 0; e < d * d; e++) {
    double scale = (e % (d + 1) == 0) - sums[e / d] * sums[e % d] / (double)(n + 3);
    for (int64_t row = 0; row < n; row++)
      scale += y[row * d + e / d] * y[row * d + e % d];
    NEAR(found[1 + e].mean, scale / (double)(n - 1), 4 * found[1 + e].sd / sqrt(57000));
    if (e % (d + 1)) continue;
    const tws_chain_summary *mean = &found[1 + d * d + e / d];
    NEAR(mean->mean, sums[e / d] / (double)(n + 3), 4 * mean->sd / sqrt(57000));
    NEAR(mean->sd / sqrt(scale / (double)((n - 1) * (n + 3))), 1, 0.015);
  }
}

// Groups that differ in mean alone, and one that differs in spread alone. Each draw is a jittered
// copy of the truth in another order, and relabelling must give them all one order.
TEST(relabelling_undoes_planted_switches) {
  const int64_t groups = 6, n = 600, count = 700;
  const double centres[6] = {0, 0, 4, 8, 12, 16}, variances[6] = {0.1, 3, 1, 1, 1, 1};
  const tws_mixture_options options = {.means = 1};
  double *y = draw(new_streams(2), tws_normal(0, 1), TWS_F64, n), *values = NEW(double, count * 18);
  for (int64_t i = 0; i < n; i++)
    y[i] = centres[i % groups] + sqrt(variances[i % groups]) * y[i];
  const double *orders = draw(new_streams(4), tws_subset(groups, groups), TWS_I64, count * groups),
               *noise = draw(new_streams(4), tws_uniform(0.9, 1.1), TWS_F64, count * groups);
  for (int64_t i = 0; i < count * groups; i++) {
    double *own = values + i / groups * 18 + i % groups;
    own[0] = (100 + orders[i]) / 621; // tells which group it is
    own[groups] = variances[(int64_t)orders[i] - 1] * noise[i];
    own[2 * groups] = centres[(int64_t)orders[i] - 1] + 3 * (noise[i] - 1);
  }
  for (tws_type type = TWS_F64; type <= TWS_F32; type++) {
    tws_array *draws = new_array(tws_batch(type, 7, count / 7, 18), values);
    OK(tws_mixture_relabel((tws_data){y, n, 1}, groups, &options, draws));
    const double *relabelled = doubles_of(draws);
    for (int64_t i = 0; i < count * groups; i++) {
      const double *own = relabelled + i / groups * 18 + i % groups;
      const int64_t group = llround(own[0] * 621) - 101;
      assert_true(own[0] == relabelled[i % groups]);
      NEAR(own[groups] / variances[group], 1, 0.11);
      NEAR(own[2 * groups], centres[group], 0.31);
    }
  }
}

// With `scale`, the data's units change the draws' units and nothing else.
TEST(scaling_is_equivariant) {
  const csv data = read_csv("tests/data/reference/mixture-data.csv");
  const tws_mixture_options options = {.means = 1, .scale = 1};
  double *moved = NEW(double, 2 * data.rows);
  for (int64_t i = 0; i < 2 * data.rows; i++)
    moved[i] = i % 2 ? data.values[i] : 5 + data.values[i] / 1024;
  const tws_chain_summary *plain = posterior(TWS_F64, (tws_data){data.values, data.rows, 2}, 1,
                                             options, 50),
                          *small =
                              posterior(TWS_F64, (tws_data){moved, data.rows, 2}, 1, options, 50);
  NEAR(small[1].mean * 1024 * 1024 / plain[1].mean, 1, 1e-9);
  NEAR(small[2].mean * 1024 / plain[2].mean, 1, 1e-9);
  NEAR((small[5].mean - 5) * 1024, plain[5].mean, 1e-9);
}

TEST(recovers_known_groups) {
  const int64_t n = 1000;
  const double weights[3] = {0.2, 0.3, 0.5}, sds[3] = {0.7, 3, 12}, centres[3] = {4, -6, 0};
  for (int32_t means = 0; means < 2; means++) {
    double *y = draw(new_streams(2), tws_normal(0, 1), TWS_F64, 3 * n);
    for (int64_t i = 0; i < 3 * n; i++) {
      const int32_t group = i / 3 % 10 < 2 ? 0 : i / 3 % 10 < 5 ? 1 : 2;
      y[i] = y[i] * sds[group] + means * centres[group];
    }
    const tws_chain_summary *found =
        posterior(TWS_F32, (tws_data){y, n, 3}, 3,
                  (tws_mixture_options){.warmup = 1500, .means = means}, 500);
    for (int64_t group = 0; group < 3; group++) {
      NEAR(found[group].mean, weights[group], 0.03);
      NEAR(found[3 + 9 * group + 4].mean / sds[group] / sds[group], 1, 0.3);
      if (means) NEAR(found[30 + 3 * group].mean, centres[group], 0.25 * sds[group]);
    }
  }
}

// An autoregression with coefficient a has the effective size n (1 - a) / (1 + a).
TEST(diagnostics) {
  const int64_t length = 100000;
  const double coefficients[4] = {0, 0.5, 0.98, 0};
  double *x = draw(new_streams(100), tws_normal(0, 1), TWS_F64, 4 * length * 4);
  for (int64_t i = 4; i < 4 * length * 4; i++)
    x[i] += coefficients[i % 4] * x[i - 4] + (i % 4 == 3 && i < 4 * length ? 2 : 0);
  const tws_chain_summary *found = summarise(wrapped(context, tws_batch(TWS_F64, 4, length, 4), x));
  for (int32_t i = 0; i < 3; i++) {
    NEAR(found[i].ess / (4 * (double)length * (1 - coefficients[i]) / (1 + coefficients[i])), 1,
         0.15);
    NEAR(found[i].rhat, 1, 0.005);
  }
  // Two of eight halves are 2 apart from the rest: their means have the variance 6/7.
  NEAR(found[3].rhat, sqrt(1 + 6.0 / 7), 0.01);
  assert_true(found[3].ess < 100);
}

TEST(odd_data) {
  tws_streams *streams = new_streams(4);
  tws_array *draws = new_array(tws_batch(TWS_F64, 4, 50, 10), NULL);
  REFUSED(tws_mixture_sample(streams, (tws_data){LIST(1, 2), 1, 2}, 2, NULL, draws),
          TWS_ERROR_ARGUMENT, "more groups, 2, than rows, 1");
  REFUSED(tws_mixture_sample(streams, (tws_data){LIST(1, 2, (double)NAN, 4), 2, 2}, 2, NULL, draws),
          TWS_ERROR_ARGUMENT, "row 2, column 1");
  REFUSED(tws_mixture_sample(new_streams(3), (tws_data){LIST(1, 2, 3, 4), 2, 2}, 2, NULL, draws),
          TWS_ERROR_ARGUMENT, "4 chains");
  assert_true(unmoved(streams));
  // The prior keeps a constant column's variance positive.
  OK(tws_mixture_sample(streams, (tws_data){LIST(1, 0, 3, 0, -2, 0), 3, 2}, 2, NULL, draws));
  const double *values = doubles_of(draws);
  for (int32_t i = 0; i < 2000; i++)
    assert_true(isfinite(values[i]) && (i % 10 != 5 || values[i] > 0));
}

MAIN(CASE(agrees_with_jags), CASE(one_group_has_its_closed_form),
     CASE(relabelling_undoes_planted_switches), CASE(scaling_is_equivariant),
     CASE(recovers_known_groups), CASE(diagnostics), CASE(odd_data))
