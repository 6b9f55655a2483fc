// Nearest-neighbour work against brute force and the dense calls; points off the plane.
#include "testing.h"

static const tws_matern rough = {0.5, 0.4, 2, 0.1, 1, 0}, turned = {1.25, 0.6, 1.5, 0.05, 3, 0.7};

static double *uniforms(int64_t count) {
  return draw(new_streams(2), tws_uniform(0, 1), TWS_F64, count);
}

static double loglik_of(tws_points points, const double *values, tws_matern set,
                        int64_t neighbours) {
  double loglik;
  OK(tws_field_loglik(context, &(tws_observations){points, values}, &set, 1,
                      &(tws_field_options){.mean = 0.3, .neighbours = neighbours}, &loglik));
  return loglik;
}

enum { COUNT = 144, NEIGHBOURS = 7 };

static double square_in(tws_matern set, const double *xyz, int64_t a, const double *at) {
  const double x = xyz[a] - at[0], y = xyz[COUNT + a] - at[1], z = xyz[2LL * COUNT + a] - at[2];
  const double along = cos(set.aniso_angle) * x - sin(set.aniso_angle) * y,
               aside = set.aniso_ratio * (sin(set.aniso_angle) * x + cos(set.aniso_angle) * y);
  return along * along + aside * aside + z * z;
}

// The first index with the least key, which is then taken out.
static int64_t take_least(double *keys) {
  int64_t best = 0;
  for (int64_t i = 1; i < COUNT; i++)
    if (keys[i] < keys[best]) best = i;
  keys[best] = HUGE_VAL;
  return best;
}

// The log density of the first of these points given the others, from two dense likelihoods.
static double conditional_of(const double *xyz, const double *values, tws_matern set,
                             const int64_t *chosen, int64_t count) {
  double sum = 0;
  for (int64_t skip = 0; skip < 2 && skip < count; skip++) {
    const int64_t n = count - skip;
    double own[4 * (NEIGHBOURS + 1)];
    for (int64_t i = 0; i < 4 * n; i++)
      own[i] = i < 3 * n ? xyz[i / n * COUNT + chosen[skip + i % n]] : values[chosen[skip + i % n]];
    sum += (skip ? -1 : 1) * loglik_of(tws_point_list_3d(own, n), own + 3 * n, set, 0);
  }
  return sum;
}

static double brute_force(const double *xyz, const double *values, tws_matern set) {
  double mean[3] = {0}, gaps[COUNT], keys[COUNT], sum = 0;
  bool taken[COUNT] = {0};
  for (int64_t i = 0; i < 3LL * COUNT; i++)
    mean[i / COUNT] += xyz[i];
  for (int64_t i = 0; i < COUNT; i++) {
    gaps[i] = HUGE_VAL;
    keys[i] = square_in(set, xyz, i, LIST(mean[0] / COUNT, mean[1] / COUNT, mean[2] / COUNT));
  }
  for (int64_t rank = 0; rank < COUNT; rank++) {
    int64_t chosen[NEIGHBOURS + 1] = {take_least(keys)}, count = 1;
    for (int64_t i = 0; i < COUNT; i++) {
      const double square = square_in(
          set, xyz, i, LIST(xyz[*chosen], xyz[COUNT + *chosen], xyz[2LL * COUNT + *chosen]));
      gaps[i] = fmin(gaps[i], square);
      keys[i] = taken[i] ? square : HUGE_VAL;
    }
    while (count <= NEIGHBOURS && count <= rank)
      chosen[count++] = take_least(keys);
    sum += conditional_of(xyz, values, set, chosen, count);
    taken[*chosen] = true;
    for (int64_t i = 0; i < COUNT; i++)
      keys[i] = taken[i] ? HUGE_VAL : -gaps[i];
  }
  return sum;
}

TEST(the_order_and_the_neighbours_are_exact) {
  enum { SCATTERED, GRID, CLUSTERED, SPACE, LAYOUTS };
  for (int32_t layout = 0; layout < LAYOUTS; layout++) {
    double *xyz = uniforms(4LL * COUNT);
    const double *values = xyz + 3LL * COUNT;
    for (int64_t i = 0; i < 3LL * COUNT; i++) {
      const int64_t step = i < COUNT ? i % 12 : i % COUNT / 12;
      if (layout == GRID) xyz[i] = (double)step / 16;
      if (layout == CLUSTERED)
        xyz[i] = xyz[i] * 1e-2 + (double)(i % 7 * i % 5) / 5 * (i < COUNT ? 1 : 0.37);
      if (layout != SPACE && i >= 2LL * COUNT) xyz[i] = 0;
    }
    const tws_points points =
        layout == SPACE ? tws_point_list_3d(xyz, COUNT) : tws_point_list(xyz, xyz + COUNT, COUNT);
    NEAR(loglik_of(points, values, rough, NEIGHBOURS), brute_force(xyz, values, rough), 1e-8);
    // Rounding breaks a turned grid's ties.
    if (layout != GRID)
      NEAR(loglik_of(points, values, turned, NEIGHBOURS), brute_force(xyz, values, turned), 1e-8);
  }
}

// So few neighbours give the dense likelihood only if equal points are pooled.
TEST(a_neighbour_is_a_whole_station) {
  double *xy = uniforms(3LL * COUNT);
  const double *values = xy + 2LL * COUNT;
  for (int64_t i = 0; i < 2LL * COUNT; i++)
    xy[i] = xy[i / COUNT * COUNT + i % COUNT % (NEIGHBOURS + 1)];
  const tws_points points = tws_point_list(xy, xy + COUNT, COUNT);
  NEAR(loglik_of(points, values, turned, NEIGHBOURS), loglik_of(points, values, turned, 0), 1e-8);
}

TEST(all_neighbours_give_the_dense_likelihood) {
  const double *u = uniforms(4LL * 53), *values = u + 3LL * 53;
  const tws_points points[] = {tws_point_list(u, u + 53, 53), tws_point_list_3d(u, 53),
                               tws_point_lonlat(u, u + 53, 53), tws_point_list(u, u, 1)};
  const tws_matern sets[] = {turned, turned, {2.5, 40, 1, 0.01, 1, 0}, rough};
  for (int32_t i = 0; i < LENGTH(points); i++)
    NEAR(loglik_of(points[i], values, sets[i], 52), loglik_of(points[i], values, sets[i], 0), 1e-8);
  assert_true(fabs(loglik_of(points[0], values, turned, 3) -
                   loglik_of(points[0], values, turned, 0)) > 0.01);
}

// Fields from the rows of the identity, less their mean, have the covariance as their
// cross-product.
static double *covariance_of_draws(tws_points points, tws_field_options options) {
  const int64_t n = points.count;
  double *z = NEW(double, (n + 1) * n), *products = NEW(double, (n + 1) * n);
  for (int64_t i = 0; i < n; i++)
    z[i * n + i] = 1;
  OK(tws_field_transform(&points, &turned, &options,
                         wrapped(context, tws_matrix(TWS_F64, n + 1, n), z)));
  const double *mean = memcpy(products + n * n, z + n * n, (size_t)n * sizeof *z);
  for (int64_t i = 0; i < n * n * n; i++)
    products[i / n] +=
        (z[i % n * n + i / n / n] - mean[i / n / n]) * (z[i % n * n + i / n % n] - mean[i / n % n]);
  return products;
}

TEST(all_neighbours_give_the_dense_fields_and_kriging) {
  enum { POINTS = 37, DATA = 21 };
  const double *u = uniforms(200);
  const tws_points points = tws_point_list(u, u + POINTS, POINTS);
  const tws_observations data = {tws_point_list(u + 100, u + 130, DATA), u + 160};
  for (int32_t given = 0; given < 2; given++) {
    tws_field_options options = {.mean = 2, .given = given ? &data : NULL};
    const double *dense = covariance_of_draws(points, options);
    options.neighbours = POINTS + DATA;
    const double *sparse = covariance_of_draws(points, options);
    for (int32_t i = 0; i < (POINTS + 1) * POINTS; i++)
      NEAR(sparse[i], dense[i], 1e-9);
  }
  tws_array *maps[4];
  for (int32_t i = 0; i < 4; i++)
    maps[i] = new_array(tws_batch(TWS_F64, 2, 1, POINTS), NULL);
  const tws_matern sets[] = {turned, rough};
  OK(tws_field_krige(&points, sets, &(tws_field_options){.mean = 2, .given = &data}, maps[0],
                     maps[1]));
  OK(tws_field_krige(&points, sets,
                     &(tws_field_options){.mean = 2, .given = &data, .neighbours = DATA - 1},
                     maps[2], maps[3]));
  for (int32_t i = 0; i < 4 * POINTS; i++)
    NEAR(doubles_of(maps[2 + i % 2])[i / 2], doubles_of(maps[i % 2])[i / 2], 1e-9);
}

// Its dense matrix is singular. Over one cell, the correlation falls by 2 shape / (shape - 1) /
// 30^2.
TEST(a_smooth_field_needs_no_jitter) {
  enum { SIDE = 60, DRAWS = 300 };
  const tws_points grid = tws_point_grid(SIDE, SIDE, 1);
  const tws_matern set = tws_matern_set(5, 30);
  tws_array *out = new_array(tws_matrix(TWS_F64, DRAWS, (int64_t)SIDE * SIDE), NULL);
  OK(tws_field_sample(new_streams(64), &grid, &set, &(tws_field_options){.neighbours = 30}, out));
  const double *x = doubles_of(out), count = (double)DRAWS * SIDE * SIDE;
  double squares = 0, steps = 0;
  for (int64_t i = 0; i < (int64_t)count; i++) {
    squares += x[i] * x[i] / count;
    if (i % SIDE) steps += (x[i] - x[i - 1]) * (x[i] - x[i - 1]) / (count - DRAWS * SIDE);
  }
  NEAR(squares, 1, 0.12);
  NEAR(steps, 2 * 2.5 / 900, 5e-4);
}

// With shape 1/2 the correlation is exp(-2 d / range).
TEST(distances_in_space_and_on_the_globe) {
  const tws_points space = tws_point_list_3d(LIST(1, 3, 5, 8, -2, 4), 2),
                   globe = tws_point_lonlat(LIST(179, -179), LIST(60, 60), 2);
  const double chord = 2 * 6371.0088 * 0.5 * sin(M_PI / 180);
  for (tws_type type = TWS_F64; type <= TWS_F32; type++) {
    tws_array *out = new_array(tws_matrix(type, 2, 2), NULL);
    const tws_matern set = tws_matern_set(0.5, 100);
    OK(tws_matern_covariance(&space, NULL, &set, out));
    NEAR(doubles_of(out)[1], exp(-0.14), type == TWS_F64 ? 1e-13 : 1e-6);
    OK(tws_matern_covariance(&globe, NULL, &set, out));
    NEAR(doubles_of(out)[1], exp(-chord / 50), type == TWS_F64 ? 1e-12 : 1e-6);
    REFUSED(tws_matern_covariance(&globe, &space, &set, out), TWS_ERROR_ARGUMENT, "both");
    REFUSED(tws_matern_covariance(&globe, NULL, &turned, out), TWS_ERROR_ARGUMENT, "aniso_ratio");
  }
}

TEST(a_vertical_ratio_multiplies_the_third_coordinates) {
  enum { TARGETS = 40, GIVEN = 10 };
  const tws_matern set = {1.5, 0.8, 2, 0.1, 1, 0};
  const double *values = draw(new_streams(2), tws_normal(0, 1), TWS_F64, GIVEN);
  for (int64_t neighbours = 0; neighbours <= 5; neighbours += 5) {
    tws_array *covariances[2], *fields[2];
    double logliks[2];
    for (int32_t by_hand = 0; by_hand < 2; by_hand++) {
      double *xyz = draw(new_streams(2), tws_uniform(0, 1), TWS_F64, 3LL * (TARGETS + GIVEN)),
             *data_xyz = xyz + 3LL * TARGETS;
      for (int64_t i = 0; by_hand && i < TARGETS + GIVEN; i++)
        *(i < TARGETS ? xyz + 2LL * TARGETS + i : data_xyz + 2LL * GIVEN + i - TARGETS) *= 3;
      const tws_points points = tws_point_list_3d(xyz, TARGETS);
      const tws_observations data = {tws_point_list_3d(data_xyz, GIVEN), values};
      tws_field_options options = {.neighbours = neighbours, .vertical_ratio = by_hand ? 0 : 3};
      covariances[by_hand] = new_array(tws_matrix(TWS_F64, TARGETS, GIVEN), NULL);
      fields[by_hand] = new_array(tws_matrix(TWS_F64, 2, TARGETS), NULL);
      OK(tws_field_covariance(&points, &data.points, &set, &options, covariances[by_hand]));
      OK(tws_field_loglik(context, &data, &set, 1, &options, &logliks[by_hand]));
      options.given = &data;
      OK(tws_field_sample(new_streams(4), &points, &set, &options, fields[by_hand]));
    }
    assert_true(same_bits(covariances[0], covariances[1]) && same_bits(fields[0], fields[1]));
    assert_true(logliks[0] == logliks[1]);
  }
}

TEST(refusals_move_no_stream) {
  const tws_points twice = tws_point_list(LIST(1, 2, 1), LIST(0, 0, 0), 3),
                   pole = tws_point_lonlat(LIST(0, 0, 0), LIST(0, 1, 91), 3);
  const tws_matern set = tws_matern_set(1, 1);
  const tws_field_options options = {.neighbours = 2};
  tws_streams *streams = new_streams(2);
  double loglik;
  REFUSED(tws_field_loglik(context, &(tws_observations){twice, LIST(1, 2, 3)}, &set, 1, &options,
                           &loglik),
          TWS_ERROR_NOT_POSITIVE_DEFINITE, "data points 1 and 3");
  REFUSED(
      tws_field_sample(streams, &twice, &set, &options, new_array(tws_matrix(TWS_F32, 1, 3), NULL)),
      TWS_ERROR_ARGUMENT, "f64");
  REFUSED(
      tws_field_sample(streams, &pole, &set, &options, new_array(tws_matrix(TWS_F64, 1, 3), NULL)),
      TWS_ERROR_ARGUMENT, "latitude 91");
  assert_true(unmoved(streams));
}

MAIN(CASE(the_order_and_the_neighbours_are_exact), CASE(a_neighbour_is_a_whole_station),
     CASE(all_neighbours_give_the_dense_likelihood),
     CASE(all_neighbours_give_the_dense_fields_and_kriging), CASE(a_smooth_field_needs_no_jitter),
     CASE(distances_in_space_and_on_the_globe),
     CASE(a_vertical_ratio_multiplies_the_third_coordinates), CASE(refusals_move_no_stream))
