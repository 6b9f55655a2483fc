// Uniforms, normals and exponentials against their definitions, and where each value goes.
#include "testing.h"

TEST(reference_draws) {
  const csv table = read_csv("tests/data/reference/draws.csv");
  const double *z = draw(new_streams(4), tws_bits(), TWS_I32, 32),
               *narrow = draw(new_streams(4), tws_uniform(0, 1), TWS_F32, 32);
  const double *u = draw(new_streams(4), tws_uniform(0, 1), TWS_F64, 32),
               *normal = draw(new_streams(4), tws_normal(0, 1), TWS_F64, 32);
  const double *exponential = draw(new_streams(4), tws_exponential(1), TWS_F64, 32);
  for (int64_t i = 0; i < 32; i++) {
    const double *row = table.values + 5 * i;
    assert_true(z[i] == row[1] && u[i] == row[2] &&
                narrow[i] == (floor(row[1] / 256) + 0.5) / 0x1p23);
    NEAR(ulps(normal[i], (long double)row[3], TWS_F64), 0, 4);
    NEAR(ulps(exponential[i], (long double)row[4], TWS_F64), 0, 4);
  }
}

// Xu, Brown and L'Ecuyer print these from a GPU.
TEST(the_papers_draws) {
  const double uniforms[] = {0.735, 0.842, 0.614, 0.216, 0.110, 0.870, 0.649, 0.170},
               exponentials[] = {1.00, 0.689, 2.218, 1.167, 1.48, 1.205, 0.406, 0.241};
  const tws_sample_options grid = {.grid_rows = 2, .grid_columns = 2};
  tws_streams *streams = new_streams(4);
  tws_array *vector = new_array(tws_vector(TWS_F64, 8), NULL),
            *matrix = new_array(tws_matrix(TWS_F64, 2, 4), NULL);
  OK(tws_sample(streams, tws_uniform(0, 1), &grid, vector));
  OK(tws_sample(streams, tws_exponential(1), &grid, matrix));
  for (int32_t i = 0; i < 8; i++) {
    NEAR(doubles_of(vector)[i], uniforms[i], 0.0005);
    NEAR(doubles_of(matrix)[i], exponentials[i], i % 4 ? 0.0005 : 0.005);
  }
}

static void check_formulas(tws_streams *streams, tws_type type, int64_t count) {
  const double *u = draw(streams, tws_uniform(0, 1), type, count);
  const int64_t steps = count / tws_streams_count(streams);
  OK(tws_streams_advance(streams, -steps));
  const double *normal = draw(streams, tws_normal(0, 1), type, count);
  OK(tws_streams_advance(streams, -steps));
  const double *exponential = draw(streams, tws_exponential(0.7), type, count),
               bound = type == TWS_F64 ? 4 : 5;
  for (int64_t i = 0; i < count; i++) {
    assert_true(u[i] > 0 && u[i] < 1);
    // The angle is folded so that long double keeps its digits near the zeros.
    const long double near = remainderl((long double)u[i | 1] + (i % 2 ? 0 : 0.25L), 1),
                      turns = fabsl(near) <= 0.25L ? near : copysignl(0.5L, near) - near;
    NEAR(ulps(normal[i], sqrtl(-2 * logl((long double)u[i & ~1])) * sinl(2 * acosl(-1) * turns),
              type),
         0, bound);
    NEAR(ulps(exponential[i],
              -logl((long double)u[i]) / (long double)(type == TWS_F64 ? 0.7 : (double)0.7f), type),
         0, bound);
  }
}

TEST(within_four_ulp) {
  check_formulas(new_streams(1000), TWS_F64, 2000000);
  check_formulas(new_streams(1000), TWS_F32, 500000);
}

// States whose next z is the smallest, the largest and the middle one, in every pairing.
static tws_streams *extreme_streams(void) {
  const uint32_t a[3] = {1, 0, 1 << 30};
  tws_state states[18];
  for (int32_t i = 0; i < 18; i++)
    states[i] = (tws_state){{a[i % 2 ? i / 6 : i / 2 % 3], 5, 5, 0, 5, 5}};
  tws_streams *streams = new_streams(18);
  OK(tws_streams_write(streams, states));
  OK(tws_streams_advance(streams, -1));
  return streams;
}

TEST(extreme_outputs) {
  const double *z = draw(extreme_streams(), tws_bits(), TWS_I32, 18);
  assert_true(z[0] == 1 && z[2] == 2147483647 && z[4] == 0x1p30);
  for (tws_type type = TWS_F64; type <= TWS_F32; type++) {
    check_formulas(extreme_streams(), type, 18);
    const tws_distribution others[] = {tws_cauchy(0, 1), tws_lognormal(0, 1), tws_gamma(0.5, 1),
                                       tws_t(3), tws_invgauss(1, 1)};
    for (int64_t i = 0; i < LENGTH(others); i++) {
      const double *x = draw(extreme_streams(), others[i], type, 18);
      for (int32_t j = 0; j < 18; j++)
        assert_true(isfinite(x[j]));
    }
  }
}

TEST(awkward_sizes_and_padding) {
  const int64_t set_size = 38,
                shapes[][2] = {{0, 3}, {3, 0}, {1, 1}, {1, 37}, {5, 7}, {3, 13}, {17, 33}};
  const double *expected = draw(new_streams(set_size), tws_normal(0, 1), TWS_F64, 600);
  for (int64_t i = 0; i < 2 * LENGTH(shapes); i++) {
    const int64_t rows = shapes[i / 2][0], columns = shapes[i / 2][1], stride = columns + i % 2 * 3,
                  count = rows * columns;
    double *room = NEW(double, 800), *values = room + 33;
    tws_streams *streams = new_streams(set_size);
    OK(tws_sample(streams, tws_normal(0, 1), NULL,
                  wrapped(context, (tws_shape){TWS_F64, 1, rows, columns, stride}, values)));
    for (int64_t at = -33; at < 767; at++) {
      const bool inside = at >= 0 && at < rows * stride && at % stride < columns;
      assert_true(values[at] == (inside ? expected[at / stride * columns + at % stride] : 0));
    }
    // Each stream has moved as far as its items, or its partner's, need.
    const tws_state *reached = states_of(streams);
    for (int64_t s = 0; s < set_size; s += 3) {
      tws_streams *model = new_streams(set_size);
      OK(tws_streams_advance(model, count / set_size + ((s & ~1) < count % set_size)));
      assert_memory_equal(&reached[s], &states_of(model)[s], sizeof(tws_state));
    }
  }
}

TEST(grid_layout) {
  const int64_t down = 3, across = 4, rows = 7, columns = 10, tiles = 9;
  tws_streams *streams = new_streams(15), *flat = new_streams(12);
  const double *drawn = draw(flat, tws_uniform(0, 1), TWS_F64, tiles * 12);
  double *lows = NEW(double, rows *columns);
  for (int64_t i = 0; i < rows * columns; i++)
    lows[i] = (double)i;
  tws_array *out = new_array((tws_shape){TWS_F64, 1, rows, columns, 11}, NULL),
            *low = new_array(tws_matrix(TWS_F32, rows, columns), lows);
  OK(tws_sample(streams, tws_per_item(tws_uniform(0, 128), 0, low),
                &(tws_sample_options){.grid_rows = down, .grid_columns = across}, out));
  const double *values = doubles_of(out);
  for (int64_t i = 0; i < rows * columns; i++) {
    const int64_t r = i / columns, c = i % columns;
    NEAR(values[i],
         lows[i] + (128 - lows[i]) *
                       drawn[(r / down * 3 + c / across) * 12 + r % down * across + c % across],
         1e-13);
  }
  assert_memory_equal(states_of(streams), states_of(flat), 12 * sizeof(tws_state));
  assert_memory_equal(states_of(streams) + 12, states_of(new_streams(15)) + 12,
                      3 * sizeof(tws_state));
}

TEST(pieces_equal_the_whole) {
  const double *random = draw(new_streams(2), tws_integer(1, 40), TWS_I64, 300);
  const tws_family *family;
  for (int64_t i = 0; (family = tws_family_at(i)) != NULL; i++, random += 3) {
    tws_distribution distribution = family->examples[0];
    tws_shape item;
    distribution.family = family->name;
    OK(tws_distribution_item(distribution, &item));
    const int64_t set_size = 2 * (int64_t)random[0], width = item.rows * item.columns;
    const int64_t first = set_size * (int64_t)random[1] * width,
                  second = 7 * (int64_t)random[2] * width;
    tws_streams *whole = new_streams(set_size), *pieces = new_streams(set_size);
    const double *all = draw(whole, distribution, item.type, first + second);
    assert_memory_equal(draw(pieces, distribution, item.type, first), all,
                        (size_t)first * sizeof *all);
    assert_memory_equal(draw(pieces, distribution, item.type, second), all + first,
                        (size_t)second * sizeof *all);
    assert_true(same_states(whole, pieces));
  }
}

TEST(output_larger_than_the_largest_buffer) {
  tws_context *small = open_context(backend, (tws_context_options){.largest_buffer = 40000});
  const int64_t count = 100001;
  double *values = NEW(double, count);
  tws_array *array;
  REFUSED(tws_array_create(small, tws_vector(TWS_F64, count), &array), TWS_ERROR_MEMORY,
          "0.800008 MB");
  OK(tws_sample_f64(streams_on(small, 100), tws_normal(0, 1), count, values));
  assert_memory_equal(values, draw(new_streams(100), tws_normal(0, 1), TWS_F64, count),
                      (size_t)count * sizeof *values);
}

TEST(quantiles) {
  tws_array *p = new_array(tws_vector(TWS_F64, 5), LIST(0, 1e-300, 0.5, 0.975, 1)),
            *x = new_array(tws_vector(TWS_F64, 5), NULL);
  OK(tws_normal_quantile(p, &(tws_quantile_options){.upper_tail = 1}, x));
  const double *upper = doubles_of(x);
  assert_true(upper[0] == HUGE_VAL && upper[2] == 0 && upper[4] == -HUGE_VAL);
  NEAR(upper[1], 37.047096299361199, 4e-14); // mpmath
  NEAR(upper[3], -1.959963984540054, 2e-15);
  REFUSED(tws_normal_quantile(new_array(tws_vector(TWS_F64, 5), LIST(0, 0, 1.5, 0, 0)), NULL, x),
          TWS_ERROR_ARGUMENT, "p[2] is 1.5");
}

TEST(bad_layouts) {
  tws_streams *streams = new_streams(5);
  tws_array *out = new_array(tws_matrix(TWS_F64, 4, 4), NULL);
  REFUSED(tws_sample(streams, tws_uniform(0, 1),
                     &(tws_sample_options){.grid_rows = 2, .grid_columns = 3}, out),
          TWS_ERROR_ARGUMENT, "too few streams");
  REFUSED(tws_sample(streams, tws_normal(0, 1),
                     &(tws_sample_options){.grid_rows = 4, .grid_columns = 1}, out),
          TWS_ERROR_ARGUMENT, "even");
  REFUSED(tws_sample(streams, tws_normal(0, 1), NULL, out), TWS_ERROR_ARGUMENT, "even");
  REFUSED(tws_sample(streams, tws_poisson(1), NULL, out), TWS_ERROR_ARGUMENT, "i64");
  REFUSED(tws_sample(streams, tws_dirichlet(LIST(1, 1, 1), 3), NULL, out), TWS_ERROR_ARGUMENT,
          "do not divide");
  REFUSED(tws_sample_f64(streams, tws_uniform(0, 1), -1, NEW(double, 1)), TWS_ERROR_ARGUMENT,
          "count is -1");
  assert_true(unmoved(streams));
}

MAIN(CASE(reference_draws), CASE(the_papers_draws), CASE(within_four_ulp), CASE(extreme_outputs),
     CASE(awkward_sizes_and_padding), CASE(grid_layout), CASE(pieces_equal_the_whole),
     CASE(output_larger_than_the_largest_buffer), CASE(quantiles), CASE(bad_layouts))
