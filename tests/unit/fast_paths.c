// A CPU takes shorter ways for some sizes: bundles, guide tables, jumps along one stream, and
// factors in lanes. Each must give the values of the plain way, and move the streams as far.
#include "testing.h"

static tws_streams *streams_of(tws_context *where, tws_generator generator, int64_t count) {
  tws_creator *creator;
  tws_streams *streams;
  OK(tws_creator_create(NULL, &(tws_creator_options){.generator = generator}, &creator));
  OK(tws_streams_create(where, creator, count, &streams));
  tws_creator_destroy(creator);
  return own(streams);
}

static tws_context *one_lane(void) {
  return open_context("cpu", (tws_context_options){.isa = TWS_ISA_SCALAR});
}

static void expect_same(const double *a, const double *b, int64_t count, const char *name) {
  for (int64_t i = 0; i < count; i++)
    EXPECT(a[i] == b[i], "%s: value %ld is %.17g, not %.17g", name, (long)i, a[i], b[i]);
}

TEST(bundles_equal_one_lane) {
  enum { STREAMS = 700, ITEMS = 3 * STREAMS + 301 };
  double *shapes = NEW(double, ITEMS);
  for (int64_t i = 0; i < ITEMS; i++)
    shapes[i] = 0.05 + (double)(i * 37 % 101) / 20;
  tws_context *plain = one_lane();
  const tws_array *each = wrapped(context, tws_vector(TWS_F64, ITEMS), shapes);
  const tws_distribution all[] = {tws_gamma(0.3, 2),
                                  tws_per_item(tws_gamma(1, 2), 0, each),
                                  tws_chisq(1),
                                  tws_beta(1, 0.5),
                                  tws_per_item(tws_beta(2, 1), 1, each),
                                  tws_t(1.5),
                                  tws_per_item(tws_t(1), 0, each),
                                  tws_per_item(tws_lognormal(0, 1), 1, each),
                                  tws_dirichlet(LIST(1, 0, 0.2, 4), 4)};
  for (int64_t i = 0; i < LENGTH(all); i++) {
    for (tws_type type = TWS_F64; type <= TWS_F32; type++) {
      const tws_generator generator = i % 2 ? TWS_PHILOX : TWS_MRG31K3P;
      tws_streams *ours = streams_of(context, generator, STREAMS),
                  *twins = streams_of(plain, generator, STREAMS);
      const int64_t values = i == LENGTH(all) - 1 ? 4 * ITEMS : ITEMS;
      expect_same(draw(ours, all[i], type, values), draw(twins, all[i], type, values), values,
                  all[i].family);
      assert_true(same_states(ours, twins));
    }
  }
}

// The truth is the shuffle itself, with each place drawn as an integer.
TEST(long_subsets_are_the_first_swaps_of_a_shuffle) {
  const int64_t sizes[][2] = {{100, 100}, {9001, 9001}, {30000, 2000}, {700000000, 9000}};
  tws_context *plain = one_lane();
  for (tws_generator generator = TWS_MRG31K3P; generator <= TWS_LFSR113; generator++) {
    for (int64_t at = 0; at < LENGTH(sizes); at++) {
      const int64_t n = sizes[at][0], k = sizes[at][1];
      tws_streams *ours = streams_of(context, generator, 1),
                  *twins = streams_of(plain, generator, 1);
      const double *found = draw(ours, tws_subset(n, k), TWS_I64, k);
      int64_t *places = NEW(int64_t, k);
      for (int64_t i = 0; i < k; i++)
        OK(tws_sample_i64(twins, tws_integer(i, n - 1), 1, &places[i]));
      for (int64_t i = 0; i < k; i += 1 + k / 300) {
        int64_t place = places[i];
        for (int64_t earlier = i - 1; earlier >= 0; earlier--)
          place = place == places[earlier] ? earlier : place;
        assert_int_equal(found[i], place + 1);
      }
      assert_true(same_states(ours, twins));
      // Three subsets at once go through the kernel.
      expect_same(found, draw(streams_of(context, generator, 3), tws_subset(n, k), TWS_I64, 3 * k),
                  k, "subset");
    }
  }
}

// One round at a time is too few items for a guide table.
TEST(a_guide_table_finds_the_same_categories) {
  enum { STREAMS = 32, ROUNDS = 300, CATEGORIES = 500 };
  double weights[CATEGORIES];
  for (int64_t i = 0; i < CATEGORIES; i++)
    weights[i] = i % 7 == 0 || i > 490 ? 0 : i == 100 ? 500 : 1 / (double)(1 + i % 50);
  const tws_distribution categorical = tws_categorical(weights, CATEGORIES);
  const double *together =
      draw(new_streams(STREAMS), categorical, TWS_I64, (int64_t)STREAMS * ROUNDS);
  tws_streams *twins = streams_on(one_lane(), STREAMS);
  for (int64_t round = 0; round < ROUNDS; round++)
    expect_same(together + round * STREAMS, draw(twins, categorical, TWS_I64, STREAMS), STREAMS,
                "categorical");
}

// The leading values of a normal vector depend on the leading block of its covariance alone, and a
// block of order 31 is factorised without lanes.
TEST(a_large_normal_vector_starts_as_a_small_one) {
  enum { LARGE = 77, SMALL = 31, ITEMS = 19 };
  double large[LARGE * LARGE], small[SMALL * SMALL];
  for (int32_t i = 0; i < LARGE; i++)
    for (int32_t j = 0; j < LARGE; j++) {
      large[i * LARGE + j] = 1 / (1 + 0.1 * abs(i - j));
      if (i < SMALL && j < SMALL) small[i * SMALL + j] = large[i * LARGE + j];
    }
  const double *ours = draw(new_streams(ITEMS), tws_mvnormal(large, LARGE), TWS_F64,
                            (int64_t)ITEMS * LARGE),
               *leading = draw(new_streams(ITEMS), tws_mvnormal(small, SMALL), TWS_F64,
                               (int64_t)ITEMS * SMALL);
  for (int64_t item = 0; item < ITEMS; item++)
    expect_same(ours + item * LARGE, leading + item * SMALL, SMALL, "mvnormal");
  expect_same(ours,
              draw(streams_on(one_lane(), ITEMS), tws_mvnormal(large, LARGE), TWS_F64,
                   (int64_t)ITEMS * LARGE),
              (int64_t)ITEMS * LARGE, "mvnormal");
  large[40 * LARGE + 40] = -1;
  double room[LARGE];
  REFUSED(tws_sample_f64(new_streams(1), tws_mvnormal(large, LARGE), LARGE, room),
          TWS_ERROR_NOT_POSITIVE_DEFINITE, "pivot 41");
}

// A few of many are chosen from the uniforms, and many from the exponentials.
TEST(a_short_weighted_sample_starts_a_long_one) {
  enum { COUNT = 300000, SHORT = 50, LONG = 20000 };
  double *weights = NEW(double, COUNT);
  int64_t few[SHORT], *many = NEW(int64_t, LONG);
  for (int64_t i = 0; i < COUNT; i++)
    weights[i] = (double)(i % 11) * 1e-5;
  tws_streams *ours = new_streams(1000), *twins = new_streams(1000);
  OK(tws_sample_weighted(ours, weights, COUNT, SHORT, 1, few));
  OK(tws_sample_weighted(twins, weights, COUNT, LONG, 1, many));
  assert_memory_equal(few, many, sizeof few);
  assert_true(same_states(ours, twins));
}

TEST(the_output_may_overlap_its_parameters) {
  enum { COUNT = 1000 };
  double *values = NEW(double, COUNT + 1);
  for (int64_t i = 0; i <= COUNT; i++)
    values[i] = (double)i;
  const tws_distribution means =
      tws_per_item(tws_normal(0, 0), 0, wrapped(context, tws_vector(TWS_F64, COUNT), values));
  OK(tws_sample_f64(new_streams(64), means, COUNT, values + 1));
  for (int64_t i = 0; i < COUNT; i++)
    assert_true(values[i + 1] == (double)i);
}

TEST(inversion_refuses_what_it_does_not_serve) {
  double room[2];
  int64_t counts[2];
  tws_streams *streams = new_streams(2);
  const tws_distribution uneven =
      tws_per_item(tws_t(1), 0, new_array(tws_vector(TWS_F64, 2), LIST(3, 4)));
  REFUSED(tws_sample_i64(streams, tws_with_method(tws_poisson(3), TWS_METHOD_INVERSION), 2, counts),
          TWS_ERROR_ARGUMENT, "continuous");
  REFUSED(tws_sample_f64(streams, tws_with_method(uneven, TWS_METHOD_INVERSION), 2, room),
          TWS_ERROR_ARGUMENT, "same df");
  REFUSED(
      tws_sample_f64(streams, tws_with_method(tws_beta(1e-5, 1e-5), TWS_METHOD_INVERSION), 2, room),
      TWS_ERROR_ARGUMENT, "too steep");
  REFUSED(
      tws_sample_f64(streams, tws_with_method(tws_gamma(1e-9, 1), TWS_METHOD_INVERSION), 2, room),
      TWS_ERROR_ARGUMENT, "'standard'");
  assert_true(unmoved(streams));
}

MAIN(CASE(bundles_equal_one_lane), CASE(long_subsets_are_the_first_swaps_of_a_shuffle),
     CASE(a_guide_table_finds_the_same_categories),
     CASE(a_large_normal_vector_starts_as_a_small_one),
     CASE(a_short_weighted_sample_starts_a_long_one), CASE(the_output_may_overlap_its_parameters),
     CASE(inversion_refuses_what_it_does_not_serve))
