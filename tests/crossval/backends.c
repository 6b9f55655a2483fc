// A backend against the scalar CPU on one thread, at sizes that reach the threaded, streaming and
// tiled paths, and under the conditions that callers may set up.
#include <fenv.h>
#include <pthread.h>
#include <twinstream/draw.h>

#include "testing.h"

static tws_context *reference(void) {
  return open_context("cpu", (tws_context_options){.threads = 1, .isa = TWS_ISA_SCALAR});
}

// On the CPU, each instruction set that this machine has, on 1, 2 and 5 threads.
static int32_t contenders(tws_context **all) {
  int32_t count = 0;
  if (strcmp(backend, "cpu") != 0) all[count++] = context;
  for (tws_isa isa = TWS_ISA_SCALAR; isa <= TWS_ISA_NEON && strcmp(backend, "cpu") == 0; isa++) {
    tws_context *probe;
    if (tws_context_create("cpu", &(tws_context_options){.isa = isa}, &probe) != TWS_OK) continue;
    tws_context_destroy(probe);
    for (int32_t threads = 1 + (isa == TWS_ISA_SCALAR); threads <= 5;
         threads = threads * threads + 1)
      all[count++] = open_context("cpu", (tws_context_options){.threads = threads, .isa = isa});
  }
  return count;
}

// The output starts `skew` values into its memory, so that its vectors are not aligned.
static void compare_draws(tws_distribution distribution, tws_type type, int64_t set_size,
                          int64_t count, int64_t skew) {
  tws_context *all[16], *scalar = reference();
  tws_streams *expected_streams = streams_on(scalar, set_size);
  tws_array *expected = array_on(scalar, tws_vector(type, count), NULL);
  OK(tws_sample(expected_streams, distribution, NULL, expected));
  for (int32_t i = contenders(all) - 1; i >= 0; i--) {
    tws_streams *streams = streams_on(all[i], set_size);
    tws_array *out =
        skew ? wrapped(all[i], tws_vector(type, count),
                       (char *)scratch(count + skew, 8) + (size_t)skew * tws_type_size(type))
             : array_on(all[i], tws_vector(type, count), NULL);
    OK(tws_sample(streams, distribution, NULL, out));
    EXPECT(same_bits(out, expected) && same_states(streams, expected_streams),
           "%s differs on %s with %d threads", distribution.family,
           tws_context_device(all[i])->driver, tws_context_device(all[i])->units);
  }
  release_all(NULL);
}

TEST(every_family) {
  const tws_family *family;
  for (int64_t i = 0; (family = tws_family_at(i)) != NULL; i++) {
    for (int64_t e = 0; e < family->example_count * (family->type == TWS_F64 ? 2 : 1); e++) {
      tws_distribution distribution = family->examples[e % family->example_count];
      tws_shape item;
      distribution.family = family->name;
      OK(tws_distribution_item(distribution, &item));
      const int64_t width = item.rows * item.columns;
      compare_draws(distribution, e < family->example_count ? family->type : TWS_F32, 334,
                    (width == 1 ? 50021 : 3001) * width, e % 2);
    }
  }
}

TEST(large_and_unaligned_fills) {
  for (int64_t skew = 0; skew < 4; skew++)
    compare_draws(tws_normal(0, 1), skew == 3 ? TWS_F32 : TWS_F64, 4096,
                  skew == 3 ? 4500001 : 2200001, skew);
  compare_draws(tws_gamma(1.01, 1), TWS_F64, 2048, 2200001, 3);
  compare_draws(tws_exponential(1), TWS_F64, TWS_DEFAULT_STREAMS, 2200001, 5);
}

static tws_array *exact_fields(tws_context *where, tws_type type) {
  const tws_points grid = tws_point_grid(19, 31, 1);
  const tws_matern sets[2] = {{1.25, 5, 1.5, 0.01, 2, 0.3}, {0.5, 0.2, 1, 0, 1, 0}};
  tws_array *out = array_on(where, tws_batch(type, 2, 13, 19LL * 31), NULL);
  OK(tws_field_sample(streams_on(where, 100), &grid, sets, &(tws_field_options){.exact = 1}, out));
  return out;
}

TEST(exact_linear_algebra) {
  tws_context *all[16];
  const int32_t count = contenders(all);
  for (tws_type type = TWS_F64; type <= TWS_F32; type++) {
    const tws_array *expected = exact_fields(reference(), type);
    for (int32_t i = 0; i < count; i++)
      assert_true(same_bits(exact_fields(all[i], type), expected));
  }
}

TEST(the_callers_rounding_has_no_effect) {
  tws_array *expected = exact_fields(context, TWS_F32),
            *out = new_array(tws_vector(TWS_F64, 100000), NULL);
  const double *gammas = draw(new_streams(512), tws_gamma(0.01, 1e10), TWS_F64, 100000);
  tws_streams *streams = new_streams(512);
  fenv_t usual;
  fegetenv(&usual);
  // OpenMP's threads keep their modes between regions. This one flushes subnormals too.
#pragma omp parallel
  {
    fesetround(FE_UPWARD);
#ifdef __x86_64__
    __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | 0x8040);
#endif
  }
  fesetround(FE_UPWARD); // Clang's OpenMP has undone it on this thread
  const tws_array *fields = exact_fields(context, TWS_F32);
  OK(tws_sample(streams, tws_gamma(0.01, 1e10), NULL, out));
  const int rounding = fegetround();
#pragma omp parallel
  fesetenv(&usual);
  fesetenv(&usual);
  assert_int_equal(rounding, FE_UPWARD);
  assert_true(same_bits(fields, expected));
  assert_memory_equal(doubles_of(out), gammas, 100000 * sizeof *gammas);
}

enum { THREADS = 4, VALUES = 200000 };

static void *draw_on_own_context(void *values) {
  tws_context *mine;
  tws_streams *streams = NULL;
  if (tws_context_create(backend, &(tws_context_options){.no_cache_writes = 1}, &mine) == TWS_OK &&
      tws_streams_create(mine, NULL, 1024, &streams) == TWS_OK)
    for (int32_t i = 0; i < 5; i++)
      tws_sample_f64(streams, tws_normal(0, 1), VALUES, values);
  tws_context_destroy(mine);
  tws_streams_destroy(streams);
  return NULL;
}

TEST(separate_contexts_on_several_threads) {
  double *values = NEW(double, (2LL * THREADS + 1) * VALUES),
         *expected = values + 2LL * THREADS * VALUES;
  pthread_t threads[THREADS];
  draw_on_own_context(expected);
  assert_true(expected[0] != 0);
  for (int64_t i = 0; i < THREADS; i++)
    assert_int_equal(pthread_create(&threads[i], NULL, draw_on_own_context, values + i * VALUES),
                     0);
  for (int64_t i = 0; i < THREADS; i++)
    pthread_join(threads[i], NULL);
#pragma omp parallel for num_threads(THREADS)
  for (int64_t i = THREADS; i < 2LL * THREADS; i++)
    draw_on_own_context(values + i * VALUES);
  for (int64_t i = 0; i < 2LL * THREADS; i++)
    assert_memory_equal(values + i * VALUES, expected, VALUES * sizeof *values);
}

// The build compiles this file with contraction on.
TEST(the_header_gives_the_librarys_values) {
  tws_streams *library = new_streams(6), *mine = streams_on(reference(), 6);
  const double *gammas = draw(library, tws_gamma(0.7, 3), TWS_F64, 6000),
               *counts = draw(library, tws_binomial(1459, 0.4), TWS_I64, 6000);
  const double *normals = draw(library, tws_normal(1, 2), TWS_F64, 6);
  uint32_t *states;
  OK(tws_streams_cpu_states(mine, &states));
  for (int64_t s = 0; s < 6; s += 2) {
    tws_stream pair[2] = {tws_stream_load(states, 6, s), tws_stream_load(states, 6, s + 1)};
    for (int64_t i = 0; i < 2000; i++)
      assert_true(tws_draw_gamma(&pair[i % 2], tws_plan_gamma(0.7, 3)) ==
                  gammas[i / 2 * 6 + s + i % 2]);
    for (int64_t i = 0; i < 2000; i++)
      assert_true(tws_draw_binomial(&pair[i % 2], tws_plan_binomial(1459, 0.4)) ==
                  counts[i / 2 * 6 + s + i % 2]);
    double values[2];
    tws_draw_normal_pair(
        pair, (const tws_normal_plan[]){tws_plan_normal(1, 2), tws_plan_normal(1, 2)}, values);
    assert_memory_equal(values, normals + s, sizeof values);
    for (int64_t i = 0; i < 2; i++)
      tws_stream_store(states, 6, s + i, pair[i]);
  }
  assert_true(same_states(library, mine));
}

#define SAME_DRAWS(family, type, ...)                                                              \
  do {                                                                                             \
    const double *expected = draw(new_streams(1), tws_##family(__VA_ARGS__), type, 50);            \
    uint32_t *states;                                                                              \
    OK(tws_streams_cpu_states(streams_on(reference(), 1), &states));                               \
    tws_stream stream = tws_stream_load(states, 1, 0);                                             \
    for (int64_t i = 0; i < 50; i++)                                                               \
      assert_true(tws_draw_##family(&stream, tws_plan_##family(__VA_ARGS__)) == expected[i]);      \
  } while (0)

TEST(so_do_its_other_draws) {
  SAME_DRAWS(uniform, TWS_F64, -1, 3);
  SAME_DRAWS(exponential, TWS_F64, 0.7);
  SAME_DRAWS(lognormal, TWS_F64, 0.5, 2);
  SAME_DRAWS(chisq, TWS_F64, 3);
  SAME_DRAWS(beta, TWS_F64, 2, 5);
  SAME_DRAWS(t, TWS_F64, 4);
  SAME_DRAWS(cauchy, TWS_F64, 1, 2);
  SAME_DRAWS(invgauss, TWS_F64, 1, 2);
  SAME_DRAWS(poisson, TWS_I64, 12.5);
}

TEST(a_single_flipped_bit_is_caught) {
  for (tws_type type = TWS_F64; type <= TWS_I32; type++) {
    uint8_t a[80], b[80];
    const size_t size = tws_type_size(type);
    memset(a, 0x3f, sizeof a);
    for (size_t bit = 0; bit < 8 * size; bit++) {
      memcpy(b, a, sizeof b);
      b[7 * size + bit / 8] ^= (uint8_t)(1 << bit % 8);
      tws_comparison found;
      OK(tws_array_compare(wrapped(context, tws_vector(type, 10), a),
                           wrapped(context, tws_vector(type, 10), b), &found));
      assert_true(found.mismatches == 1 && found.first == 7 &&
                  (bit == 8 * size - 1 || found.first_ulps == (uint64_t)1 << bit));
    }
  }
  assert_false(same_bits(new_array(tws_vector(TWS_F64, 1), LIST(0.0)),
                         new_array(tws_vector(TWS_F64, 1), LIST(-0.0))));
}

MAIN(CASE(every_family), CASE(large_and_unaligned_fills), CASE(exact_linear_algebra),
     CASE(the_callers_rounding_has_no_effect), CASE(separate_contexts_on_several_threads),
     CASE(the_header_gives_the_librarys_values), CASE(so_do_its_other_draws),
     CASE(a_single_flipped_bit_is_caught))
