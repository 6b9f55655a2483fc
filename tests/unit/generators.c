// MRG32k3a, Philox and LFSR113 against known answers, GSL and their definitions; the fine method.
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_rng.h>

#include "fit.h"

#define EACH_GENERATOR(name, first)                                                                \
  for (tws_generator name = first; tws_generator_at(name); (name)++)

static tws_streams *streams_of(tws_generator generator, const tws_state *seed, int64_t position,
                               int64_t count) {
  tws_creator *creator;
  tws_streams *streams;
  OK(tws_creator_create(seed, &(tws_creator_options){.generator = generator}, &creator));
  OK(tws_creator_seek(creator, position));
  OK(tws_streams_create(context, creator, count, &streams));
  tws_creator_destroy(creator);
  return own(streams);
}

static tws_streams *fresh(tws_generator generator, int64_t count) {
  return streams_of(generator, NULL, 0, count);
}

static uint32_t *words_of(tws_streams *streams, int64_t count) {
  uint32_t *words = NEW(uint32_t, count);
  OK(tws_sample(streams, tws_bits(), NULL, wrapped(context, tws_vector(TWS_I32, count), words)));
  return words;
}

static uint64_t next_number(char **at) {
  return strtoull(*at + 1, at, 10);
}

TEST(known_answers) {
  FILE *file = fopen(PROJECT_ROOT "/tests/data/reference/generators.csv", "r");
  char line[256];
  int32_t rows = 0;
  EXPECT(file && fgets(line, sizeof line, file), "the known answers are missing");
  for (; fgets(line, sizeof line, file); rows++) {
    tws_generator generator = TWS_MRG32K3A;
    char *at = strchr(line, ',');
    while (strncmp(line, tws_generator_at(generator)->name, (size_t)(at - line)) != 0)
      generator++;
    tws_state seed = tws_generator_at(generator)->default_seed;
    if (at[1] == 'd')
      at += strlen(",default");
    else
      OK(tws_generator_seed(generator, next_number(&at), &seed));
    tws_streams *streams = streams_of(generator, &seed, (int64_t)next_number(&at), 1);
    OK(tws_streams_seek_substream(streams, (int64_t)next_number(&at)));
    OK(tws_streams_advance(streams, (int64_t)next_number(&at)));
    const uint32_t *words = words_of(streams, 6);
    for (int32_t i = 0; i < 6; i++)
      assert_int_equal(words[i], next_number(&at));
    OK(tws_streams_advance(streams, -6));
    assert_true(*draw(streams, tws_uniform(0, 1), TWS_F64, 1) == strtod(at + 1, NULL));
  }
  fclose(file);
  assert_int_equal(rows, 18);
}

// Enough rounds for a fill's stages, and then some that are left over.
enum { ROUNDS = 39 };

static void check_steps(tws_generator generator, tws_state *states, int64_t count,
                        uint32_t (*step)(uint32_t *)) {
  tws_streams *streams = fresh(generator, count);
  OK(tws_streams_write(streams, states));
  const uint32_t *words = words_of(streams, ROUNDS * count);
  for (int64_t i = 0; i < ROUNDS * count; i++)
    assert_int_equal(words[i], step(states[i % count].values));
  assert_memory_equal(states_of(streams), states, (size_t)count * sizeof *states);
}

static const int64_t m1 = 4294967087, m2 = 4294944443;

static uint32_t plain_mrg32k3a(uint32_t *v) {
  const int64_t x = ((1403580LL * v[1] - 810728LL * v[0]) % m1 + m1) % m1,
                y = ((527612LL * v[5] - 1370589LL * v[3]) % m2 + m2) % m2;
  memcpy(v, (const uint32_t[]){v[1], v[2], (uint32_t)x, v[4], v[5], (uint32_t)y},
         sizeof(tws_state));
  return (uint32_t)(x > y ? x - y : x - y + m1);
}

TEST(mrg32k3a_from_the_edges_of_its_range) {
  const int64_t count = 46656; // 6^6
  tws_state *states = NEW(tws_state, count);
  for (int64_t i = 0; i < count; i++) {
    for (int64_t term = 0, rest = i; term < 6; term++, rest /= 6) {
      const int64_t m = term < 3 ? m1 : m2,
                    edges[6] = {term % 3 == 2, 2, 65535, 1LL << 31, m - 2, m - 1};
      states[i].values[term] = (uint32_t)edges[rest % 6];
    }
  }
  check_steps(TWS_MRG32K3A, states, count, plain_mrg32k3a);
}

static uint32_t plain_philox(uint32_t *v) {
  const uint64_t step = (uint64_t)v[3] << 32 | v[2];
  uint32_t c[4] = {(uint32_t)(step >> 2), (uint32_t)(step >> 34), v[4], v[5]};
  for (uint32_t round = 0; round < 10; round++) {
    const uint64_t a = 0xD2511F53ULL * c[0], b = 0xCD9E8D57ULL * c[2];
    memcpy(
        c,
        (const uint32_t[]){(uint32_t)(b >> 32) ^ c[1] ^ (v[0] + round * 0x9E3779B9u), (uint32_t)b,
                           (uint32_t)(a >> 32) ^ c[3] ^ (v[1] + round * 0xBB67AE85u), (uint32_t)a},
        sizeof c);
  }
  v[3] += ++v[2] == 0;
  return c[step % 4];
}

// Lanes stand at one place in their blocks, and then at different ones; some counters carry.
TEST(philox_from_anywhere_in_a_block) {
  enum { COUNT = 403 };
  for (uint32_t form = 0; form < 5; form++) {
    tws_state *states = (tws_state *)words_of(fresh(TWS_LFSR113, 6), 6LL * COUNT);
    for (uint32_t i = 0; i < COUNT; i++) {
      states[i].values[2] = (i % 3 ? 4 * i : 0 - 4 * (i % 11)) + (form < 4 ? form : i);
      if (i % 5 == 0) states[i].values[3] = UINT32_MAX;
    }
    check_steps(TWS_PHILOX, states, COUNT, plain_philox);
  }
}

static uint32_t gsl_lfsr113(uint32_t *v) {
  unsigned long registers[4] = {v[0], v[1], v[2], v[3]};
  assert_int_equal(gsl_rng_taus113->size, sizeof registers);
  const uint32_t word = (uint32_t)gsl_rng_get(&(gsl_rng){gsl_rng_taus113, registers});
  for (int32_t i = 0; i < 4; i++)
    v[i] = (uint32_t)registers[i];
  return word;
}

TEST(lfsr113_equals_gsl) {
  check_steps(TWS_LFSR113, states_of(fresh(TWS_LFSR113, 1003)), 1003, gsl_lfsr113);
}

// LFSR113's states have spare bits, so streams are compared by what they give.
static bool go_on_alike(tws_streams *a, tws_streams *b) {
  return memcmp(words_of(a, 30), words_of(b, 30), 30 * sizeof(uint32_t)) == 0;
}

TEST(jumps_equal_steps_and_compose) {
  EACH_GENERATOR(generator, TWS_MRG32K3A) {
    const tws_generator_info *info = tws_generator_at(generator);
    tws_streams *moved = fresh(generator, 3), *other = fresh(generator, 3);
    words_of(moved, 3LL * 1001);
    OK(tws_streams_advance(other, 1001));
    assert_true(same_states(moved, other));
    for (int32_t power = 0; power < 63; power += 5) {
      OK(tws_streams_jump(moved, 123456789012, power));
      OK(tws_streams_jump(moved, -98765432109, power + 1));
      OK(tws_streams_jump(other, 123456789012 - 2 * 98765432109, power));
      assert_true(go_on_alike(moved, other));
    }
    OK(tws_streams_next_substream(moved));
    OK(tws_streams_rewind(other));
    assert_false(same_states(moved, other));
    OK(tws_streams_jump(other, 1, info->substream_power));
    assert_true(go_on_alike(moved, other));
    OK(tws_streams_jump(moved, -1, info->substream_power));
    OK(tws_streams_advance(moved, -10));
    assert_true(go_on_alike(moved, fresh(generator, 3)));
  }
}

static double uniform_cdf(double x, double low, double high) {
  return gsl_cdf_flat_P(x, low, high);
}

static double whole_cdf(double x, double low, double high) {
  return fmin(fmax((floor(x) - low + 1) / (high - low + 1), 0), 1);
}

// Each way in which a draw turns words into values.
TEST(draws_fit_their_distributions) {
  enum { COUNT = 400000 };
  EACH_GENERATOR(generator, TWS_MRG32K3A) {
    const char *name = tws_generator_at(generator)->name;
    tws_streams *streams = fresh(generator, 500);
    for (tws_type type = TWS_F64; type <= TWS_F32; type++) {
      check_fit(name, draw(streams, tws_uniform(0, 1), type, COUNT), COUNT, 1, uniform_cdf, 0, 1,
                0.01, 1);
      check_fit(name, draw(streams, tws_normal(0, 1), type, COUNT), COUNT, 1, normal_cdf, 0, 1, 0,
                1.02);
      check_fit(name, draw(streams, tws_gamma(2.5, 1), type, COUNT), COUNT, 1, gamma_cdf, 2.5, 1,
                2.55, 1);
    }
    for (int32_t i = 0; i < 3; i++) {
      const double high = LIST(6, 805306368, 3e12)[i];
      check_fit(name, draw(streams, tws_integer(1, (int64_t)high), TWS_I64, COUNT), COUNT, 1,
                whole_cdf, 1, high, 1, floor(high * 1.2));
    }
    check_fit(name, draw(streams, tws_binomial(20, 0.3), TWS_I64, COUNT), COUNT, 1, binomial_cdf,
              20, 0.3, 20, 0.305);
    tws_fisher_result tea;
    OK(tws_fisher_test(streams, (tws_counts){(const int64_t[]){3, 1, 1, 3}, 2, 2}, COUNT, NULL,
                       &tea));
    NEAR(tea.p_value, 34.0 / 70, 4 * tea.std_error);
  }
}

TEST(the_fine_method) {
  enum { STREAMS = 202, COUNT = STREAMS * 2000 };
  EACH_GENERATOR(generator, TWS_MRG31K3P) {
    tws_streams *streams = fresh(generator, STREAMS), *stepped = fresh(generator, STREAMS);
    const double *u =
        draw(streams, tws_with_method(tws_uniform(0, 1), TWS_METHOD_FINE), TWS_F64, COUNT);
    OK(tws_streams_advance(stepped, 2 * COUNT / STREAMS));
    assert_true(same_states(streams, stepped));
    double *low = NEW(double, COUNT);
    check_fit("fine", u, COUNT, 1, uniform_cdf, 0, 1, 0.01, 1);
    // Bits 41 to 52 after the point, which one step cannot reach.
    for (int64_t i = 0; i < COUNT; i++)
      low[i] = fmod(floor(u[i] * 0x1p52), 4096);
    check_fit("low bits", low, COUNT, 1, whole_cdf, 0, 4095, 0, 4200);
    const double *e = draw(fresh(generator, STREAMS),
                           tws_with_method(tws_exponential(1), TWS_METHOD_FINE), TWS_F64, COUNT),
                 *z = draw(fresh(generator, STREAMS),
                           tws_with_method(tws_normal(0, 1), TWS_METHOD_FINE), TWS_F64, COUNT);
    for (int64_t i = 0; i < COUNT; i += 2) {
      const long double radius = sqrtl(-2 * logl((long double)u[i])),
                        angle = 2 * acosl(-1) * (long double)u[i + 1];
      assert_true(ulps(e[i], -logl((long double)u[i]), TWS_F64) <= 4);
      NEAR(z[i], (double)(radius * cosl(angle)), 1e-15 * (double)radius);
      NEAR(z[i + 1], (double)(radius * sinl(angle)), 1e-15 * (double)radius);
    }
  }
  tws_streams *streams = new_streams(2);
  tws_array *wide = new_array(tws_vector(TWS_F64, 2), NULL),
            *narrow = new_array(tws_vector(TWS_F32, 2), NULL);
  REFUSED(tws_sample(streams, tws_with_method(tws_gamma(2, 1), TWS_METHOD_FINE), NULL, wide),
          TWS_ERROR_ARGUMENT, "fine");
  REFUSED(tws_sample(streams, tws_with_method(tws_normal(0, 1), TWS_METHOD_FINE), NULL, narrow),
          TWS_ERROR_ARGUMENT, "f64");
  assert_true(unmoved(streams));
}

// From this state x and y are both 0, so MRG32k3a gives its largest word.
TEST(the_largest_word_stays_below_one) {
  const tws_state top = {{1403580, 810728, 0, 527612, 0, 1370589}}, states[2] = {top, top};
  for (tws_type type = TWS_F64; type <= TWS_F32; type++) {
    tws_streams *streams = fresh(TWS_MRG32K3A, 2);
    OK(tws_streams_write(streams, states));
    const double u = *draw(streams, tws_uniform(0, 1), type, 1);
    assert_true(u < 1 && u > 1 - 1e-7);
  }
}

extern const char philox_source[];
TWS_DECLARE_KERNEL(philox_uniforms, 64);

TEST(a_kernel_serves_the_generator_it_was_built_for) {
  static const tws_kernel kernel = TWS_KERNEL_OF(philox_uniforms, 64, philox_source);
  const int64_t count = 37;
  tws_array *out = new_array(tws_vector(TWS_F64, count), NULL);
  tws_kernel_job job = {&count, sizeof count, fresh(TWS_PHILOX, count), {out}, .lanes = count};
  OK(tws_kernel_run(context, &kernel, &job));
  assert_memory_equal(doubles_of(out),
                      draw(fresh(TWS_PHILOX, count), tws_uniform(0, 1), TWS_F64, count),
                      count * sizeof(double));
  uint32_t *states;
  tws_opencl_buffer buffer;
  REFUSED(tws_streams_cpu_states(job.streams, &states), TWS_ERROR_ARGUMENT,
          "mrg31k3p, and the streams are for philox");
  REFUSED(tws_streams_opencl_buffer(job.streams, &buffer), TWS_ERROR_ARGUMENT,
          "mrg31k3p, and the streams are for philox");
  job.streams = new_streams(count);
  REFUSED(tws_kernel_run(context, &kernel, &job), TWS_ERROR_ARGUMENT,
          "philox, and the streams are for mrg31k3p");
  assert_true(unmoved(job.streams));
}

TEST(copies_and_files_keep_the_generator) {
  EACH_GENERATOR(generator, TWS_MRG32K3A) {
    tws_streams *streams = fresh(generator, 5), *loaded, *slice, *imported;
    tws_creator *creator;
    uint32_t matrix[5 * 12];
    words_of(streams, 13);
    OK(tws_streams_save(streams, NULL, temporary_path("state")));
    OK(tws_streams_load(context, temporary_path("state"), &loaded, &creator));
    OK(tws_streams_slice(own(loaded), 0, 5, open_context("cpu", (tws_context_options){0}), &slice));
    OK(tws_streams_export(own(slice), matrix));
    OK(tws_streams_import_for(context, tws_streams_generator(slice), matrix, 5, &imported));
    assert_true(go_on_alike(own(imported), streams));
    REFUSED(tws_streams_assign(new_streams(5), 0, slice), TWS_ERROR_ARGUMENT,
            tws_generator_at(generator)->name);
    OK(tws_streams_create(context, creator, 2, &streams));
    assert_true(same_states(own(streams), streams_of(generator, NULL, 5, 2)));
    tws_creator_destroy(creator);
  }
}

TEST(bad_seeds_and_too_many_streams) {
  tws_creator *creator;
  tws_streams *streams;
  tws_state seed;
  const tws_creator_options mrg = {.generator = TWS_MRG32K3A}, lfsr = {.generator = TWS_LFSR113};
  REFUSED(tws_creator_create(&(tws_state){{1, 1, 1, 1, 4294944443, 1}}, &mrg, &creator),
          TWS_ERROR_ARGUMENT, "below 4294944443");
  REFUSED(tws_creator_create(&(tws_state){{2, 8, 16, 127}}, &lfsr, &creator), TWS_ERROR_ARGUMENT,
          "128");
  REFUSED(tws_creator_create(NULL, &(tws_creator_options){.generator = 4}, &creator),
          TWS_ERROR_ARGUMENT, "generator is 4");
  REFUSED(tws_generator_seed(TWS_MRG32K3A, 1ULL << 31, &seed), TWS_ERROR_ARGUMENT, "set.seed");
  OK(tws_creator_create(NULL, &lfsr, &creator));
  OK(tws_creator_seek(creator, (1 << 23) - 3));
  REFUSED(tws_streams_create(context, creator, 3, &streams), TWS_ERROR_ARGUMENT, "overlap");
  tws_creator_destroy(creator);
}

MAIN(CASE(known_answers), CASE(mrg32k3a_from_the_edges_of_its_range),
     CASE(philox_from_anywhere_in_a_block), CASE(lfsr113_equals_gsl),
     CASE(jumps_equal_steps_and_compose), CASE(draws_fit_their_distributions),
     CASE(the_fine_method), CASE(the_largest_word_stays_below_one),
     CASE(a_kernel_serves_the_generator_it_was_built_for),
     CASE(copies_and_files_keep_the_generator), CASE(bad_seeds_and_too_many_streams))
