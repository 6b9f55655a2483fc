// Circulant embedding against GSL's Bessel function, and against dense kriging.
#include <gsl/gsl_sf.h>

#include "testing.h"

static tws_embedding *open_embedding;

static tws_embedding *embed(tws_grid grid, tws_matern set, tws_embedding_options options) {
  tws_embedding_destroy(open_embedding);
  open_embedding = NULL;
  OK(tws_embedding_create(context, &grid, &set, &options, &open_embedding));
  return open_embedding;
}

static int64_t count_of(const int64_t sizes[3]) {
  return sizes[0] * sizes[1] * sizes[2];
}

static double *fields_of(tws_embedding *embedding, tws_streams *streams, tws_type type,
                         int64_t draws, tws_grid grid) {
  tws_array *out = new_array(tws_matrix(type, draws, grid.layers * grid.rows * grid.columns), NULL);
  OK(tws_embedding_sample(embedding, streams, out));
  return doubles_of(out);
}

static double matern(tws_matern set, double east, double north, double up) {
  const double along = east * cos(set.aniso_angle) - north * sin(set.aniso_angle),
               aside =
                   set.aniso_ratio * (east * sin(set.aniso_angle) + north * cos(set.aniso_angle));
  const double r = sqrt(along * along + aside * aside + up * up) / set.range, k = set.shape,
               x = sqrt(8 * k) * r;
  if (r == 0) return set.variance + set.nugget;
  if (isinf(k)) return set.variance * exp(-2 * r * r);
  return set.variance * exp((1 - k) * M_LN2 - lgamma(k) + k * log(x) + gsl_sf_bessel_lnKnu(k, x));
}

static double *eigenvalues_of(const tws_embedding *embedding, tws_type type) {
  const int64_t *torus = tws_embedding_describe(embedding)->torus;
  tws_array *out = new_array(tws_batch(type, torus[0], torus[1], torus[2]), NULL);
  OK(tws_embedding_eigenvalues(embedding, out));
  return doubles_of(out);
}

// Replaces both with their transforms, in f64.
static void transform(const int64_t torus[3], double **re, double **im) {
  const tws_shape shape = tws_batch(TWS_F64, torus[0], torus[1], torus[2]);
  tws_array *real = new_array(shape, *re), *imaginary = new_array(shape, *im);
  OK(tws_fft(real, imaginary));
  *re = doubles_of(real);
  *im = doubles_of(imaginary);
}

// The worst error over all the grid's lags, as a share of the variance. The imaginary part of the
// transform is the covariance between the two fields of a pair.
static double worst_error(const tws_embedding *embedding, tws_grid grid, tws_matern set,
                          tws_type type) {
  const int64_t *torus = tws_embedding_describe(embedding)->torus, cells = count_of(torus);
  double *own = eigenvalues_of(embedding, type), *across = NEW(double, cells), worst = 0;
  transform(torus, &own, &across);
  for (int64_t layer = 0; layer < grid.layers; layer++) {
    for (int64_t row = 1 - grid.rows; row < grid.rows; row++) {
      for (int64_t column = 1 - grid.columns; column < grid.columns; column++) {
        const int64_t at = (layer * torus[1] + (row + torus[1]) % torus[1]) * torus[2] +
                           (column + torus[2]) % torus[2];
        const double truth = matern(set, (double)column * grid.cell, (double)-row * grid.cell,
                                    (double)layer * grid.thickness);
        worst = fmax(worst, fabs(own[at] / (double)cells - truth) / set.variance);
        NEAR(across[at] / (double)cells, 0, (type == TWS_F64 ? 1e-12 : 1e-8) * set.variance);
      }
    }
  }
  return worst;
}

TEST(the_implied_covariance_is_within_the_stated_error_at_every_lag) {
  static const struct {
    tws_grid grid;
    tws_matern set;
    int64_t max_cells; // of the torus
  } cases[] = {{{1, 1, 5000, 0.5, 0.5, 0, 0, 0}, {1.25, 40, 3, 0, 1, 0}, 5760},
               {{1, 1, 300, 1, 1, 0, 0, 0}, {2.5, 3000, 1, 0, 0.01, 0.8}, 6500},
               {{1, 100, 70, 10, 10, 0, 0, 0}, {1.5, 60, 2, 0.3, 1, 0}, 16000},
               {{1, 40, 40, 1, 1, 0, 0, 0}, {1.5, 40, 1, 0, 1, 0}, 17000},
               {{1, 30, 30, 1, 1, 0, 0, 0}, {0.5, 300, 1, 0, 1, 0}, 110000},
               {{1, 41, 37, 1, 1, 0, 0, 0}, {5, 40, 1, 0, 1, 0}, 26000},
               {{1, 41, 37, 1, 1, 0, 0, 0}, {5, 40, 1, 0, 4, 0.6}, 17000},
               {{1, 90, 80, 1, 1, 0, 0, 0}, {0.8, 7, 1, 0, 4, -1}, 18000},
               {{1, 3, 700, 1, 1, 0, 0, 0}, {1, 20, 1, 0, 0.25, 2}, 72000},
               {{1, 33, 20, 1, 1, 0, 0, 0}, {HUGE_VAL, 30, 1, 0, 1, 0}, 15000},
               {{1, 25, 31, 1, 1, 0, 0, 0}, {0.05, 12, 1e-6, 0, 2, 0.3}, 4000},
               {{9, 14, 11, 2, 5, 0, 0, 0}, {1.25, 14, 1, 0, 2, 0.4}, 18000},
               {{20, 1, 1, 1, 3, 0, 0, 0}, {200, 9, 1, 0, 1, 0}, 32},
               {{1, 1, 1, 1, 1, 0, 0, 0}, {1, 5, 2, 1, 1, 0}, 2}};
  for (int64_t i = 0; i < LENGTH(cases); i++) {
    for (int32_t kind = 0; kind < 3; kind++) {
      const tws_type type = kind == 1 ? TWS_F32 : TWS_F64;
      const double tolerance = LIST(1e-8, 1e-4, 0.02)[kind];
      const tws_embedding *embedding =
          embed(cases[i].grid, cases[i].set,
                (tws_embedding_options){type, .tolerance = kind == 2 ? tolerance : 0});
      const tws_embedding_info *info = tws_embedding_describe(embedding);
      const double worst = worst_error(embedding, cases[i].grid, cases[i].set, type);
      EXPECT(worst <= info->covariance_error && info->covariance_error <= tolerance,
             "case %d: the error is %g, and the stated one %g, for a tolerance of %g", (int)i,
             worst, info->covariance_error, tolerance);
      EXPECT(count_of(info->torus) <= cases[i].max_cells, "case %d has %d cells", (int)i,
             (int)count_of(info->torus));
    }
  }
}

TEST(a_pair_is_the_transform_of_scaled_normals) {
  const tws_grid grids[] = {tws_grid_of(3, 7, 19, 1), tws_grid_of(1, 1, 333, 1),
                            tws_grid_of(1, 21, 1, 1), tws_grid_of(1, 2, 290, 1)};
  for (int32_t i = 0; i < 2 * LENGTH(grids); i++) {
    const tws_grid grid = grids[i / 2];
    const tws_type type = (tws_type)(i % 2);
    tws_embedding *embedding =
        embed(grid, (tws_matern){1.5, 3, 2, 0.1, 2, 0.5}, (tws_embedding_options){type, .mean = 4});
    const int64_t *torus = tws_embedding_describe(embedding)->torus, cells = count_of(torus),
                  count = grid.layers * grid.rows * grid.columns;
    tws_streams *used = new_streams(70), *twin = new_streams(70);
    const double *fields = fields_of(embedding, used, type, 3, grid),
                 *eigenvalues = eigenvalues_of(embedding, type);
    for (int64_t pair = 0; pair < 2; pair++) {
      double *re = draw(twin, tws_normal(0, 1), type, cells),
             *im = draw(twin, tws_normal(0, 1), type, cells);
      for (int64_t k = 0; k < cells; k++) {
        re[k] *= sqrt(eigenvalues[k] / (double)cells);
        im[k] *= sqrt(eigenvalues[k] / (double)cells);
      }
      transform(torus, &re, &im);
      for (int64_t k = 0; k < (2 - pair) * count; k++) {
        const int64_t line = k % count / grid.columns,
                      at = (line / grid.rows * torus[1] + line % grid.rows) * torus[2] +
                           k % grid.columns;
        NEAR(fields[2 * pair * count + k], 4 + (k < count ? re : im)[at], 100 * epsilon_of(type));
      }
    }
    assert_true(same_states(used, twin));
  }
}

TEST(the_fields_of_a_pair_are_independent) {
  enum { PAIRS = 3000, CELLS = 20 };
  const tws_grid grid = tws_grid_of(1, 4, 5, 1);
  const tws_matern set = {1.5, 4, 1, 0, 4, 0.7};
  const double *z = fields_of(embed(grid, set, (tws_embedding_options){0}), new_streams(64),
                              TWS_F64, 2LL * PAIRS, grid);
  for (int64_t i = 0; i < CELLS; i++) {
    for (int64_t j = 0; j < CELLS; j++) {
      double within = 0, across = 0;
      for (const double *pair = z; pair < z + 2LL * PAIRS * CELLS; pair += 2LL * CELLS) {
        within += (pair[i] * pair[j] + pair[CELLS + i] * pair[CELLS + j]) / (2 * PAIRS);
        across += pair[i] * pair[CELLS + j] / PAIRS;
      }
      const int64_t north = j / 5 - i / 5;
      NEAR(within, matern(set, (double)(i % 5 - j % 5), (double)north, 0), 4.5 / sqrt(PAIRS));
      NEAR(across, 0, 4.5 / sqrt(PAIRS));
    }
  }
}

static tws_points cells_of(tws_grid grid, bool in_space) {
  const int64_t count = grid.layers * grid.rows * grid.columns;
  double *xyz = NEW(double, 3 * count);
  for (int64_t i = 0; i < count; i++) {
    const int64_t line = i / grid.columns, layer = line / grid.rows;
    xyz[i] = grid.west + grid.cell * (double)(i % grid.columns);
    xyz[count + i] = grid.south + grid.cell * (double)(grid.rows - 1 - line % grid.rows);
    xyz[2 * count + i] = grid.bottom + grid.thickness * (double)layer;
  }
  return in_space ? tws_point_list_3d(xyz, count) : tws_point_list(xyz, xyz + count, count);
}

// On a cell, two within one cell, between cells, just outside the grid, and far outside.
static const double places[] = {104, 107.1, 107.6, 111, 98.7,  113.3, 160, // x
                                202, 205.2, 205.5, 201, 203.1, 208.9, 190, // y
                                10,  10.4,  11.9,  12,  9.5,   11,    10};
static const double values[] = {1.5, 4, 4.4, 2, 3.5, 0.5, 9};

static void check_conditional(tws_grid grid, tws_matern set, tws_embedding_options options,
                              int64_t draws) {
  const bool in_space = grid.layers > 1;
  const tws_observations data = {
      in_space ? tws_point_list_3d(places, 7) : tws_point_list(places, places + 7, 7), values};
  const tws_points cells = cells_of(grid, in_space);
  options.given = &data;
  options.mean = 2;
  const double *z =
      fields_of(embed(grid, set, options), new_streams(64), (tws_type)options.type, draws, grid);
  tws_array *means = new_array(tws_matrix(TWS_F64, 1, cells.count), NULL),
            *variances = new_array(tws_matrix(TWS_F64, 1, cells.count), NULL);
  OK(tws_field_krige(&cells, &set, &(tws_field_options){.mean = 2, .given = &data}, means,
                     variances));
  const double *mean = doubles_of(means), *variance = doubles_of(variances),
               slack = options.neighbours ? 0.1 : 1e-5;
  for (int64_t i = 0; i < cells.count; i++) {
    double sum = 0, squares = 0;
    for (int64_t k = 0; k < draws; k++) {
      sum += z[k * cells.count + i] - mean[i];
      squares += pow(z[k * cells.count + i] - mean[i], 2);
    }
    NEAR(sum / (double)draws, 0, 4.5 * sqrt(variance[i] / (double)draws) + slack);
    NEAR(squares / (double)draws, variance[i],
         4.5 * variance[i] * sqrt(2 / (double)draws) + slack * slack);
  }
}

TEST(conditional_draws_have_the_kriging_mean_and_variance) {
  const tws_grid plane = {1, 5, 7, 2, 2, 100, 200, 0}, space = {3, 4, 5, 2, 1, 100, 200, 10},
                 line = {1, 1, 9, 2, 2, 100, 202, 0};
  check_conditional(plane, (tws_matern){1.5, 7, 2, 0, 2, 0.5}, (tws_embedding_options){0}, 2001);
  check_conditional(plane, (tws_matern){0.5, 5, 1, 0.4, 1, 0},
                    (tws_embedding_options){.type = TWS_F32}, 2000);
  check_conditional(plane, (tws_matern){0.5, 5, 1, 0.4, 1, 0},
                    (tws_embedding_options){.neighbours = 6}, 1000);
  check_conditional(plane, (tws_matern){HUGE_VAL, 16, 1, 1e-6, 1, 0}, (tws_embedding_options){0},
                    600);
  check_conditional(line, (tws_matern){2.5, 5, 1, 0.1, 1, 0}, (tws_embedding_options){0}, 1000);
  check_conditional(space, (tws_matern){1, 3, 1, 0.1, 1, 0},
                    (tws_embedding_options){.tolerance = 1e-3}, 600);
}

TEST(a_kept_embedding_goes_on_where_it_stopped) {
  const tws_grid grid = {1, 5, 7, 2, 2, 100, 200, 0};
  const tws_observations data = {tws_point_list(places, places + 7, 7), values};
  for (int32_t kind = 0; kind < 3; kind++) {
    tws_embedding *embedding = embed(
        grid, tws_matern_set(1, 4),
        (tws_embedding_options){.given = kind ? &data : NULL, .neighbours = kind == 2 ? 4 : 0});
    tws_streams *whole = new_streams(70), *parts = new_streams(70);
    const double *all = fields_of(embedding, whole, TWS_F64, 37, grid);
    assert_memory_equal(all, fields_of(embedding, parts, TWS_F64, 2, grid), sizeof *all * 2 * 35);
    assert_memory_equal(all + 70, fields_of(embedding, parts, TWS_F64, 35, grid),
                        sizeof *all * 35 * 35);
    assert_true(same_states(whole, parts));
  }
}

static int cancel_later(double fraction, void *user) {
  return fraction > 0.5;
}

TEST(refusals_name_the_way_out_and_move_no_stream) {
  const tws_grid grid = tws_grid_of(1, 50, 50, 1), large = tws_grid_of(1, 1000, 1000, 1);
  const tws_matern set = tws_matern_set(1.5, 100), smooth = tws_matern_set(HUGE_VAL, 5);
  tws_embedding *made;
#define CREATE(where, of, with, ...)                                                               \
  tws_embedding_create(where, &(of), &(with), &(tws_embedding_options){__VA_ARGS__}, &made)
  REFUSED(CREATE(context, grid, set, .tolerance = 1e-15), TWS_ERROR_ARGUMENT, "cannot be met");
  REFUSED(CREATE(context, grid, set, .type = TWS_F32, .tolerance = 1e-8), TWS_ERROR_ARGUMENT,
          "1e-06 would serve");
  REFUSED(CREATE(context, grid, set, .tolerance = (double)NAN), TWS_ERROR_ARGUMENT, "tolerance is");
  REFUSED(CREATE(context, grid, set, .torus = {1, 100, 100}), TWS_ERROR_ARGUMENT,
          "above the tolerance");
  REFUSED(CREATE(context, grid, set, .torus = {1, 490, 500}), TWS_ERROR_ARGUMENT,
          "torus[1] is 490");
  tws_context *small = open_context(backend, (tws_context_options){.largest_buffer = 20000000});
  REFUSED(CREATE(small, large, set, 0), TWS_ERROR_MEMORY, "torus of 1728 x 1728 cells");
  REFUSED(CREATE(small, large, set, 0), TWS_ERROR_MEMORY, "`tolerance` of 0.0001 would serve");
  assert_null(made);
  const tws_observations close = {tws_point_list(LIST(3, 3.00001), LIST(2, 2), 2), values};
  REFUSED(CREATE(context, grid, smooth, .given = &close), TWS_ERROR_NOT_POSITIVE_DEFINITE,
          "data point 2 is too close");

  tws_streams *streams = new_streams(64);
  made = embed(grid, tws_matern_set(1, 3), (tws_embedding_options){0});
  REFUSED(tws_embedding_sample(made, streams, new_array(tws_matrix(TWS_F64, 50, 50), NULL)),
          TWS_ERROR_ARGUMENT, "2500");
  tws_context_set_progress(context, cancel_later, NULL);
  REFUSED(tws_embedding_sample(made, streams, new_array(tws_matrix(TWS_F64, 10, 2500), NULL)),
          TWS_ERROR_CANCELLED, "cancelled");
  tws_context_set_progress(context, NULL, NULL);
  assert_true(unmoved(streams));
  tws_embedding_destroy(made);
  open_embedding = NULL;
}

MAIN(CASE(the_implied_covariance_is_within_the_stated_error_at_every_lag),
     CASE(a_pair_is_the_transform_of_scaled_normals), CASE(the_fields_of_a_pair_are_independent),
     CASE(conditional_draws_have_the_kriging_mean_and_variance),
     CASE(a_kept_embedding_goes_on_where_it_stopped),
     CASE(refusals_name_the_way_out_and_move_no_stream))
