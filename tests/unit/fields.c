// Matérn covariances against mpmath, likelihood and kriging against SciPy, and fields against the
// model.
#include "testing.h"

static double *covariances(tws_type type, tws_points points, const tws_points *others,
                           tws_matern set) {
  const int64_t count = points.x ? points.count : points.rows * points.columns;
  tws_array *out = new_array(tws_matrix(type, count, others ? others->count : count), NULL);
  OK(tws_matern_covariance(&points, others, &set, out));
  return doubles_of(out);
}

TEST(reference_correlations) {
  const char *const files[] = {"tests/data/reference/matern.csv",
                               "tests/data/reference/matern-random.csv"};
  for (int32_t f = 0; f < 2; f++) {
    const csv table = read_csv(files[f]);
    assert_true(table.rows > 180);
    for (const double *row = table.values; row < table.values + 3 * table.rows; row += 3) {
      const tws_points pair = tws_point_list(LIST(0, row[1]), LIST(0, 0), 2);
      const double *wide = covariances(TWS_F64, pair, NULL, tws_matern_set(row[0], 1)),
                   *narrow = covariances(TWS_F32, pair, NULL, tws_matern_set(row[0], 1));
      NEAR(wide[1], row[2], row[2] > 1e-30 ? fmin(1e-13, 1e-10 * row[2]) : 1e-30);
      NEAR(narrow[1], row[2], 1e-6);
      assert_true(wide[0] == 1 && wide[2] == wide[1] && narrow[3] == 1);
    }
  }
}

// Shape 1/2 is exp(-2 d / range).
TEST(anisotropy_nugget_and_far_coordinates) {
  const double angle = 0.4, ratio = 3, x[] = {5e6, 5e6 + 1, 5e6 + 0.25, 0},
               y[] = {4.9e6, 4.9e6 + 0.5, 4.9e6 - 1, 0};
  const tws_points points = tws_point_list(x, y, 4);
  for (tws_type type = TWS_F64; type <= TWS_F32; type++) {
    const tws_matern set = {0.5, 7, 2, 0.25, ratio, angle};
    const double *within = covariances(type, points, NULL, set),
                 *across = covariances(type, points, &points, set);
    for (int32_t i = 0; i < 16; i++) {
      const double dx = x[i / 4] - x[i % 4], dy = y[i / 4] - y[i % 4];
      const double distance =
          hypot(cos(angle) * dx - sin(angle) * dy, ratio * (sin(angle) * dx + cos(angle) * dy));
      NEAR(across[i], 2 * exp(-2 * distance / 7), type == TWS_F64 ? 1e-13 : 2e-6);
      assert_true(within[i] == across[i] + (i % 5 == 0 ? 0.25 : 0));
    }
  }
}

// A ratio above 1 at 45 degrees keeps the range from north-west to south-east.
TEST(direction_on_a_grid) {
  const double *c =
      covariances(TWS_F64, tws_point_grid(2, 2, 1), NULL, (tws_matern){0.5, 2, 1, 0, 4, M_PI / 4});
  NEAR(c[0 * 4 + 3], exp(-M_SQRT2), 1e-13);
  NEAR(c[1 * 4 + 2], exp(-4 * M_SQRT2), 1e-13);
}

typedef struct {
  tws_observations data;
  tws_points targets;
  tws_matern sets[3];
  csv loglik, kriging;
} problem;

static double *column_of(csv table, int64_t column) {
  double *values = NEW(double, table.rows);
  for (int64_t i = 0; i < table.rows; i++)
    values[i] = table.values[i * table.columns + column];
  return values;
}

static problem read_problem(void) {
  const csv data = read_csv("tests/data/reference/field-data.csv");
  problem read = {.loglik = read_csv("tests/data/reference/field-loglik.csv"),
                  .kriging = read_csv("tests/data/reference/field-kriging.csv")};
  read.data = (tws_observations){tws_point_list(column_of(data, 0), column_of(data, 1), data.rows),
                                 column_of(data, 2)};
  read.targets = tws_point_list(column_of(read.kriging, 0), column_of(read.kriging, 1), 7);
  for (int64_t i = 0; i < 3; i++)
    memcpy(&read.sets[i], read.loglik.values + 7 * i, sizeof read.sets[i]);
  return read;
}

TEST(likelihood_and_kriging) {
  const problem given = read_problem();
  for (int32_t i = 0; i < 4; i++) {
    const tws_type type = (tws_type)(i % 2);
    const double tolerance = type == TWS_F64 ? 1e-10 : 2e-3;
    const tws_field_options options = {
        .exact = i / 2, .mean = 0.5, .given = &given.data, .type = type};
    double loglik[3];
    OK(tws_field_loglik(context, &given.data, given.sets, 3, &options, loglik));
    for (int32_t set = 0; set < 3; set++)
      NEAR(loglik[set] / given.loglik.values[7 * set + 6], 1, tolerance);
    tws_array *mean = new_array(tws_batch(type, 3, 1, 7), NULL),
              *variance = new_array(tws_batch(type, 3, 1, 7), NULL);
    OK(tws_field_krige(&given.targets, given.sets, &options, mean, variance));
    for (int32_t j = 0; j < 21; j++) {
      NEAR(doubles_of(mean)[j], given.kriging.values[4 * j + 2], tolerance);
      NEAR(doubles_of(variance)[j], given.kriging.values[4 * j + 3], tolerance);
    }
  }
}

// More sets than are in flight at once must each get their own answer.
TEST(thousands_of_sets) {
  const problem given = read_problem();
  tws_matern *sets = NEW(tws_matern, 2000);
  double *loglik = NEW(double, 2000);
  for (int32_t i = 0; i < 2000; i++)
    sets[i] = given.sets[i % 3];
  OK(tws_field_loglik(context, &given.data, sets, 2000, &(tws_field_options){.mean = 0.5}, loglik));
  for (int32_t i = 0; i < 2000; i++)
    NEAR(loglik[i] / given.loglik.values[i % 3 * 7 + 6], 1, 1e-10);
}

enum { DRAWS = 40000 };

static double moment(const double *fields, int64_t n, int64_t i, int64_t j, double centre_i,
                     double centre_j) {
  double sum = 0;
  for (int64_t d = 0; d < DRAWS; d++)
    sum += (fields[d * n + i] - centre_i) * (fields[d * n + j] - centre_j);
  return sum / DRAWS;
}

TEST(empirical_covariance) {
  const tws_points grid = tws_point_grid(4, 5, 1);
  const tws_matern sets[2] = {{1.25, 3, 1.5, 0.2, 1, 0}, {2.15, 4, 2, 0, 4, 0.45}};
  for (tws_type type = TWS_F64; type <= TWS_F32; type++) {
    tws_array *out = new_array(tws_batch(type, 2, DRAWS, 20), NULL);
    OK(tws_field_sample(new_streams(1000), &grid, sets, &(tws_field_options){.mean = 3}, out));
    for (int64_t set = 0; set < 2; set++) {
      const double *model = covariances(TWS_F64, grid, NULL, sets[set]),
                   *fields = doubles_of(out) + set * DRAWS * 20;
      for (int64_t i = 0; i < 400; i++)
        NEAR(moment(fields, 20, i / 20, i % 20, 3, 3), model[i],
             4.5 * hypot(model[0], model[i]) / sqrt(DRAWS));
    }
  }
}

TEST(conditional_fields) {
  const problem given = read_problem();
  double x[8], y[8];
  memcpy(x, given.targets.x, 7 * sizeof *x);
  memcpy(y, given.targets.y, 7 * sizeof *y);
  x[7] = given.data.points.x[5];
  y[7] = given.data.points.y[5];
  const tws_points points = tws_point_list(x, y, 8);
  tws_array *out = new_array(tws_batch(TWS_F64, 3, DRAWS, 8), NULL);
  OK(tws_field_sample(new_streams(1000), &points, given.sets,
                      &(tws_field_options){.mean = 0.5, .given = &given.data}, out));
  const double *all = doubles_of(out);
  for (int64_t i = 0; i < 21; i++) {
    const double *fields = all + i / 7 * DRAWS * 8, mean = given.kriging.values[4 * i + 2],
                 variance = given.kriging.values[4 * i + 3];
    double sum = 0;
    for (int64_t d = 0; d < DRAWS; d++)
      sum += fields[8 * d + i % 7];
    NEAR(sum / DRAWS, mean, 4 * sqrt(variance / DRAWS));
    NEAR(moment(fields, 8, i % 7, i % 7, mean, mean), variance, 4 * variance * sqrt(2.0 / DRAWS));
  }
  // Without a nugget the field passes through the data; with one it does not.
  NEAR(moment(all, 8, 7, 7, given.data.values[5], given.data.values[5]), 0, 1e-20);
  assert_true(moment(all + 8LL * DRAWS, 8, 7, 7, given.data.values[5], given.data.values[5]) >
              0.01);
}

TEST(normals_are_one_flat_fill) {
  const tws_points grid = tws_point_grid(3, 7, 1);
  const tws_matern tiny[2] = {tws_matern_set(3, 1e-3), tws_matern_set(0.05, 1e-300)};
  const double *z = draw(new_streams(10), tws_normal(0, 1), TWS_F64, 2LL * 3 * 21);
  tws_array *out = new_array(tws_batch(TWS_F64, 2, 3, 21), NULL);
  for (int32_t shared = 0; shared < 2; shared++) {
    // A range far below the spacing leaves the normals as they are.
    OK(tws_field_sample(new_streams(10), &grid, tiny,
                        &(tws_field_options){.shared_normals = shared}, out));
    for (int32_t i = 0; i < 126; i++)
      assert_true(doubles_of(out)[i] == z[shared ? i % 63 : i]);
  }
}

// Subnormals are what would make a short range slow.
TEST(short_ranges_make_no_subnormals) {
  const tws_points grid = tws_point_grid(12, 30, 1);
  for (tws_type type = TWS_F64; type <= TWS_F32; type++) {
    tws_array *a = new_array(tws_matrix(type, 360, 360), NULL);
    const tws_matern set = tws_matern_set(0.5, 0.08);
    OK(tws_matern_covariance(&grid, NULL, &set, a));
    OK(tws_cholesky(a, &(tws_linalg_options){.exact = 1}, a, NULL));
    const double *l = doubles_of(a);
    assert_true(l[360] > 0);
    for (int32_t i = 0; i < 360 * 360; i++)
      assert_true(l[i] == 0 || l[i] * l[i] > (type == TWS_F64 ? 1e-300 : 1e-30));
  }
}

TEST(bad_jobs) {
  tws_streams *streams = new_streams(4);
  tws_array *out = new_array(tws_batch(TWS_F64, 2, 1, 3), NULL);
  const tws_points twice = tws_point_list(LIST(1, 2, 1), LIST(5, 5, 5), 3),
                   close = tws_point_grid(1, 3, 1e-12);
  tws_matern sets[2] = {{3, 1, 1, 0.1, 1, 0}, {3, 1, 1, 0, 1, 0}};
  REFUSED(tws_field_sample(streams, &twice, sets, NULL, out), TWS_ERROR_NOT_POSITIVE_DEFINITE,
          "set 2: points 1 and 3 are both at (1, 5), so the covariance is singular; add a nugget");
  REFUSED(tws_field_sample(streams, &close, sets, NULL, out), TWS_ERROR_NOT_POSITIVE_DEFINITE,
          "set 2: the covariance of the points is not positive definite");
  sets[1].range = (double)NAN;
  REFUSED(tws_field_sample(streams, &close, sets, NULL, out), TWS_ERROR_ARGUMENT,
          "set 2: range is");
  sets[0].shape = 1001;
  REFUSED(tws_field_sample(streams, &close, sets, NULL, out), TWS_ERROR_ARGUMENT,
          "set 1: shape is 1001");
  const tws_points huge = tws_point_grid(2000, 2000, 1);
  sets[0].shape = 1;
  REFUSED(tws_field_sample(streams, &huge, sets, NULL,
                           new_array(tws_matrix(TWS_F64, 1, 4000000), NULL)),
          TWS_ERROR_MEMORY, "1.28e+05 GB");
  assert_true(unmoved(streams));
}

MAIN(CASE(reference_correlations), CASE(anisotropy_nugget_and_far_coordinates),
     CASE(direction_on_a_grid), CASE(likelihood_and_kriging), CASE(thousands_of_sets),
     CASE(empirical_covariance), CASE(conditional_fields), CASE(normals_are_one_flat_fill),
     CASE(short_ranges_make_no_subnormals), CASE(bad_jobs))
