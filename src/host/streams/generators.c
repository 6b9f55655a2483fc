// The table of generators. A new one is a file in kernels/generators, named in TWS_GENERATORS, and
// a row here.
#include "generators.h"

#include <inttypes.h>
#include <stdio.h>

#include "check.h"
#include "host/core/split_mix.h"
#include "kernels/core/stream.h"

#define DEFINE_STEP(number, name)                                                                  \
  static uint32_t name##_step(uint32_t *terms) {                                                   \
    return tws_##name##_step(terms);                                                               \
  }
TWS_GENERATORS(DEFINE_STEP)

// These generators are linear, so seed 2's output would be twice seed 1's if numbers went in as
// they are.
static tws_status scramble_triples(const tws_generator_row *row, uint64_t number, tws_state *seed) {
  for (int32_t i = 0; i < 6; i++)
    seed->values[i] = 1 + (uint32_t)(tws_split_mix(&number) % (row->moduli[i / 3] - 1));
  return TWS_OK;
}

static tws_status scramble_registers(const tws_generator_row *row, uint64_t number,
                                     tws_state *seed) {
  for (int32_t i = 0; i < 4; i++) {
    const uint64_t least = 1u << row->spare_bits[i];
    seed->values[i] = (uint32_t)(least + tws_split_mix(&number) % (((uint64_t)1 << 32) - least));
  }
  return TWS_OK;
}

// What R's set.seed gives: a congruential generator, after 50 steps, without its values from m2 on.
static tws_status seed_as_in_r(const tws_generator_row *row, uint64_t number, tws_state *seed) {
  TWS_REQUIRE(number + INT32_MAX <= 2 * (uint64_t)INT32_MAX,
              "the seed is %" PRId64
              "; %s seeds as R's set.seed does, so it must lie within 2147483647 of 0",
              (int64_t)number, row->info.name);
  uint32_t x = (uint32_t)number;
  for (int32_t step = 1, kept = 0; kept < 6; step++) {
    x = 69069 * x + 1;
    if (step > 50 && x < row->moduli[1]) seed->values[kept++] = x;
  }
  return TWS_OK;
}

static tws_status seed_as_key(const tws_generator_row *row, uint64_t number, tws_state *seed) {
  *seed = (tws_state){{(uint32_t)number, (uint32_t)(number >> 32)}};
  return TWS_OK;
}

#define POWER(exponent) ((int64_t)1 << (exponent))

// clang-format off
static const tws_generator_row rows[] = {
    // The period is just under 2^185, so the last streams below 2^51 would wrap round to the first.
    [TWS_MRG31K3P] = {{"mrg31k3p", {{12345, 12345, 12345, 12345, 12345, 12345}}, 6, 31, 134, 72, POWER(51) - POWER(37), {0}},
                      &tws_recurrences, mrg31k3p_step, scramble_triples, 185, .moduli = {TWS_MODULUS_A, TWS_MODULUS_B}},
    [TWS_MRG32K3A] = {{"mrg32k3a", {{12345, 12345, 12345, 12345, 12345, 12345}}, 6, 32, 127, 76, POWER(62), {0}},
                      &tws_recurrences, mrg32k3a_step, seed_as_in_r, 191, .moduli = {TWS_MODULUS_X, TWS_MODULUS_Y}},
    [TWS_PHILOX]   = {{"philox", {{0}}, 6, 32, 64, 40, POWER(62), {0}},
                      &tws_counter, philox_step, seed_as_key, .highest_power = 63},
    // The period is just under 2^113.
    [TWS_LFSR113]  = {{"lfsr113", {{987654321, 987654321, 987654321, 987654321}}, 4, 32, 90, 55, POWER(23) - 1, {0}},
                      &tws_shift_registers, lfsr113_step, scramble_registers, 113, .spare_bits = {1, 3, 4, 7}}};
// clang-format on

const tws_generator_row *tws_generator_row_of(tws_generator generator) {
  return &rows[generator];
}

const tws_generator_info *tws_generator_at(int64_t index) {
  return index >= 0 && index < TWS_LENGTH(rows) ? &rows[index].info : NULL;
}

tws_status tws_generator_check(int64_t generator) {
  TWS_REQUIRE(tws_generator_at(generator), "generator is %" PRId64 ", which this version lacks",
              generator);
  return TWS_OK;
}

tws_status tws_generator_seed(tws_generator generator, uint64_t number, tws_state *seed) {
  TWS_GIVEN(seed);
  TWS_TRY(tws_generator_check(generator));
  *seed = (tws_state){{0}};
  return rows[generator].seed(&rows[generator], number, seed);
}

tws_state tws_seed(uint64_t number) {
  tws_state seed;
  scramble_triples(&rows[TWS_MRG31K3P], number, &seed);
  return seed;
}

// R starts .Random.seed with a code, whose last two digits name the generator.
static bool is_r_seed(const double *words, int64_t count) {
  return count == 7 && words[0] < 20000 && fmod(words[0], 100) == 7;
}

tws_status tws_state_from_words(tws_generator generator, const double *words, int64_t count,
                                const char *name, tws_state *state) {
  TWS_GIVEN(words);
  TWS_GIVEN(name);
  TWS_GIVEN(state);
  TWS_TRY(tws_generator_check(generator));
  const tws_generator_info *info = &rows[generator].info;
  const int64_t first = generator == TWS_MRG32K3A && is_r_seed(words, count);
  TWS_REQUIRE(count - first == info->state_words || count - first == 6,
              "%s has %" PRId64 " values; a state of %s has %s%s", name, count, info->name,
              info->state_words == 6 ? "six" : "four",
              is_r_seed(words, count) ? ". R's .Random.seed needs `generator` mrg32k3a" : "");
  const bool wide = info->word_bits == 32;
  *state = (tws_state){{0}};
  for (int64_t i = first; i < count; i++) {
    TWS_REQUIRE(words[i] >= (wide ? INT32_MIN : 0) && words[i] <= (wide ? UINT32_MAX : INT32_MAX) &&
                    words[i] == floor(words[i]),
                "%s holds %.15g; for %s, a state's values are whole, from 0 to %s", name, words[i],
                info->name,
                wide ? "4294967295, or signed as in R" : "2147483646. Is `generator` missing?");
    state->values[i - first] = (uint32_t)(int64_t)words[i];
  }
  return TWS_OK;
}

tws_status tws_state_check(tws_generator generator, tws_state state, const char *what,
                           int64_t index) {
  const tws_generator_row *row = &rows[generator];
  char fault[96], number[24] = "";
  if (!row->kind->find_fault(row, state, fault, sizeof fault)) return TWS_OK;
  if (index >= 0) snprintf(number, sizeof number, " %" PRId64, index);
  const uint32_t *v = state.values;
  return TWS_FAIL(TWS_ERROR_ARGUMENT, "%s%s is %u,%u,%u,%u,%u,%u: for %s, %s", what, number, v[0],
                  v[1], v[2], v[3], v[4], v[5], row->info.name, fault);
}

tws_status tws_generators_agree(const char *first_owner, tws_generator first,
                                const char *second_owner, tws_generator second) {
  TWS_TRY(tws_generator_check(first));
  TWS_REQUIRE(first == second, "%s is for the generator %s, and %s %s", first_owner,
              rows[first].info.name, second_owner, rows[second].info.name);
  return TWS_OK;
}
