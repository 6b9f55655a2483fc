// The distributions whose items are vectors or matrices, through their known margins, and subsets.
#include "fit.h"

enum { ITEMS = 300000, STREAMS = 1000 };

static const double scale[9] = {2, 0.5, -0.3, 0.5, 1, 0.2, -0.3, 0.2, 1.5};

TEST(dirichlet) {
  const double alphas[][5] = {{1, 0.5, 3, 0.999, 20},
                              {0.09, 0.085, 0, 0, 0},
                              {8e-5, 1e-5, 2e-5, 0, 0},
                              {5e-311, 5e-311, 5e-311, 0, 0}};
  for (int64_t i = 0; i < 2 * LENGTH(alphas); i++) {
    const tws_type type = (tws_type)(i % 2);
    const double *alpha = alphas[i / 2],
                 total = alpha[0] + alpha[1] + alpha[2] + alpha[3] + alpha[4];
    const double *x = draw(new_streams(STREAMS), tws_dirichlet(alpha, 5), type, 5LL * ITEMS);
    double vertices[5] = {0}, shares[5], vertex_count = 0;
    for (const double *item = x; item < x + 5LL * ITEMS; item += 5) {
      NEAR(item[0] + item[1] + item[2] + item[3] + item[4], 1, 4 * epsilon_of(type));
      for (int32_t j = 0; j < 5; j++) {
        assert_true(item[j] >= 0 && (alpha[j] > 0 || item[j] == 0));
        vertices[j] += item[j] > 0.999;
        vertex_count += item[j] > 0.999;
      }
    }
    for (int32_t j = 0; j < 5; j++) {
      shares[j] = alpha[j] / total;
      if (total > 0.1 && alpha[j] > 0)
        check_fit("dirichlet", x + j, ITEMS, 5, beta_cdf, alpha[j], total - alpha[j],
                  1.05 * alpha[j], total - alpha[j]);
    }
    if (total > 0.1) continue;
    assert_true(vertex_count > 0.998 * ITEMS);
    NEAR(pearson_deviation(vertices, shares, 5, vertex_count), 0, 4);
  }
}

// v' M v for each of some d x d matrices.
static double *forms(const double *matrices, int64_t count, const double *v, int64_t d) {
  double *values = NEW(double, count);
  for (int64_t i = 0; i < count * d * d; i++)
    values[i / (d * d)] += v[i / d % d] * matrices[i] * v[i % d];
  return values;
}

TEST(normal_and_wishart) {
  const double directions[][3] = {{1, 0, 0}, {0, 0, 1}, {1, -2, 0.5}, {1, 1, 1}};
  for (tws_type type = TWS_F64; type <= TWS_F32; type++) {
    const double *x = draw(new_streams(STREAMS), tws_mvnormal(scale, 3), type, 3LL * ITEMS);
    const double *w = draw(new_streams(STREAMS), tws_wishart(3.5, scale, 3), type, 9LL * ITEMS);
    double *inverse = draw(new_streams(STREAMS), tws_invwishart(6, scale, 3), type, 9LL * ITEMS);
    for (int64_t i = 0; i < LENGTH(directions); i++) {
      const double *v = directions[i], variance = *forms(scale, 1, v, 3);
      double *along = NEW(double, ITEMS), *reciprocals = forms(inverse, ITEMS, v, 3);
      for (int64_t j = 0; j < 3LL * ITEMS; j++)
        along[j / 3] += v[j % 3] * x[j];
      for (int64_t j = 0; j < ITEMS; j++)
        reciprocals[j] = 1 / reciprocals[j];
      check_fit("mvnormal", along, ITEMS, 1, normal_cdf, 0, sqrt(variance), 0,
                1.03 * sqrt(variance));
      check_fit("wishart", forms(w, ITEMS, v, 3), ITEMS, 1, gamma_cdf, 3.5 / 2, 0.5 / variance,
                3.6 / 2, 0.5 / variance);
      check_fit("invwishart", reciprocals, ITEMS, 1, gamma_cdf, (6 - 2) / 2.0, variance / 2,
                (6.1 - 2) / 2, variance / 2);
    }
    const double *barely =
        draw(new_streams(STREAMS), tws_wishart(1.1, LIST(1, 0, 0, 1), 2), type, 4LL * ITEMS);
    check_fit("wishart", barely + 3, ITEMS, 4, gamma_cdf, 0.55, 0.5, 0.57, 0.5);
    inverse = draw(new_streams(STREAMS), tws_invwishart(1.001, LIST(1, 0, 0, 1), 2), type, 4000);
    for (int32_t i = 0; i < 4000; i++)
      assert_true(isfinite(inverse[i]));
  }
}

// B B' for a 6 x 3 matrix B whose rows differ in scale: draws lie in its span, and have it for
// covariance.
TEST(singular_normal) {
  const double b[6][3] = {{0, 0, 0},  {1e3, 2e3, 0},   {3, 6, 0},
                          {1, -1, 2}, {0.1, 0.7, 0.3}, {1.1, -0.3, 2.3}};
  const double *mean = LIST(7, 0, 0, 1, 2, 3);
  double cov[36] = {0};
  for (int32_t i = 0; i < 36 * 3; i++)
    cov[i / 3] += b[i / 18][i % 3] * b[i / 3 % 6][i % 3];
  const double *x = draw(new_streams(STREAMS), tws_with_values(tws_mvnormal(cov, 6), 1, mean, 6),
                         TWS_F64, 6LL * ITEMS);
  for (const double *item = x; item < x + 600; item += 6) {
    assert_true(item[0] == 7);
    NEAR(item[1] * 0.003, item[2], 1e-12);
    NEAR(item[3] + item[4], item[5], 1e-12);
  }
  for (int32_t i = 1; i < 6; i++)
    check_fit("singular", x + i, ITEMS, 6, normal_cdf, mean[i], sqrt(cov[7LL * i]), mean[i],
              1.03 * sqrt(cov[7LL * i]));
}

TEST(matrices_for_each_item) {
  double *scales = NEW(double, 4LL * ITEMS);
  for (int64_t i = 0; i < ITEMS; i++)
    scales[4 * i] = scales[4 * i + 3] = i % 2 ? 4 : 1;
  const tws_array *array = wrapped(context, tws_batch(TWS_F64, ITEMS, 2, 2), scales);
  const double *w =
      draw(new_streams(999), tws_per_item(tws_wishart(5, NULL, 0), 1, array), TWS_F64, 4LL * ITEMS);
  check_fit("wishart", w, ITEMS / 2, 8, gamma_cdf, 2.5, 0.5, 2.6, 0.5);
  check_fit("wishart", w + 7, ITEMS / 2, 8, gamma_cdf, 2.5, 0.125, 2.6, 0.125);
}

TEST(six_of_49) {
  const double *balls = draw(new_streams(STREAMS), tws_subset(49, 6), TWS_I64, 6LL * ITEMS);
  double counts[6][49] = {0}, equal[49], uneven[49];
  for (int64_t i = 0; i < 6LL * ITEMS; i++) {
    assert_true(balls[i] >= 1 && balls[i] <= 49);
    for (int64_t earlier = i - i % 6; earlier < i; earlier++)
      assert_true(balls[earlier] != balls[i]);
    counts[i % 6][(int32_t)balls[i] - 1]++;
  }
  for (int32_t ball = 0; ball < 49; ball++) {
    equal[ball] = 1.0 / 49;
    uneven[ball] = (1 + 0.05 * (ball - 24) / 24) / 49;
  }
  for (int32_t place = 0; place < 6; place++) {
    NEAR(pearson_deviation(counts[place], equal, 49, ITEMS), 0, 4);
    assert_true(pearson_deviation(counts[place], uneven, 49, ITEMS) > 4);
  }
}

TEST(permutations_are_uniform) {
  const double *order = draw(new_streams(STREAMS), tws_subset(4, 4), TWS_I64, 4LL * ITEMS);
  double counts[256] = {0}, chances[256];
  for (const double *p = order; p < order + 4LL * ITEMS; p += 4)
    counts[(int32_t)(64 * p[0] + 16 * p[1] + 4 * p[2] + p[3]) - 85]++;
  for (int32_t code = 0; code < 256; code++)
    chances[code] = (1 << code % 4 | 1 << code / 4 % 4 | 1 << code / 16 % 4 | 1 << code / 64) == 15
                        ? 1.0 / 24
                        : 0;
  NEAR(pearson_deviation(counts, chances, 256, ITEMS), 0, 4);
}

// A plain shuffle of a whole array, from the same bounded integers, on both sides of the switch.
TEST(subsets_are_a_shuffles_first_swaps) {
  const int64_t sizes[][2] = {{60, 48}, {60, 49}, {64, 64}, {1000, 1000}, {100000, 300}};
  for (int64_t s = 0; s < LENGTH(sizes); s++) {
    const int64_t n = sizes[s][0], k = sizes[s][1], lanes = 19;
    double *deck = NEW(double, n), *lows = NEW(double, k *lanes);
    for (int64_t i = 0; i < k * lanes; i++)
      lows[i] = floor((double)i / (double)lanes);
    const tws_distribution offsets =
        tws_per_item(tws_integer(0, n - 1), 0, new_array(tws_vector(TWS_F64, k * lanes), lows));
    const double *places = draw(new_streams(lanes), offsets, TWS_I64, k * lanes),
                 *subsets = draw(new_streams(lanes), tws_subset(n, k), TWS_I64, k * lanes);
    for (int64_t lane = 0; lane < lanes; lane++) {
      for (int64_t i = 0; i < n; i++)
        deck[i] = (double)i + 1;
      for (int64_t i = 0; i < k; i++) {
        const int64_t place = (int64_t)places[i * lanes + lane];
        assert_true(subsets[lane * k + i] == deck[place]);
        deck[place] = deck[i];
      }
    }
  }
}

static double share_of(double x, double n, double unused) {
  return x / n;
}

TEST(ten_of_a_trillion) {
  const double *chosen =
      draw(new_streams(STREAMS), tws_subset(1000000000000, 10), TWS_I64, 1000000);
  check_fit("subset", chosen + 9, 100000, 10, share_of, 1e12, 0, 1.01e12, 0);
}

TEST(bad_parameters) {
  tws_streams *streams = new_streams(4);
  double reals[4];
  int64_t wholes[4];
  REFUSED(tws_sample_f64(streams, tws_wishart(1, LIST(1, 0, 0, 1), 2), 4, reals),
          TWS_ERROR_ARGUMENT, "must exceed 1");
  REFUSED(tws_sample_f64(streams, tws_mvnormal(LIST(1, 2, 2, 1), 2), 4, reals),
          TWS_ERROR_NOT_POSITIVE_DEFINITE, "pivot 2");
  REFUSED(tws_sample_f64(streams, tws_mvnormal(LIST(1, 0.5, 0, 1), 2), 4, reals),
          TWS_ERROR_ARGUMENT, "not symmetric");
  REFUSED(tws_sample_f64(streams, tws_dirichlet(LIST(0, 0), 2), 4, reals), TWS_ERROR_ARGUMENT,
          "all zero");
  REFUSED(tws_sample_i64(streams, tws_subset(3, 4), 4, wholes), TWS_ERROR_ARGUMENT, "more than n");
  REFUSED(tws_sample_i64(streams, tws_table(LIST(3, 4), 2, LIST(5, 3), 2), 4, wholes),
          TWS_ERROR_ARGUMENT, "add up to 7");
  assert_true(unmoved(streams));
}

MAIN(CASE(dirichlet), CASE(normal_and_wishart), CASE(singular_normal), CASE(matrices_for_each_item),
     CASE(six_of_49), CASE(permutations_are_uniform), CASE(subsets_are_a_shuffles_first_swaps),
     CASE(ten_of_a_trillion), CASE(bad_parameters))
