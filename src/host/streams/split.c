// Seeds that are hashed from text, or from a parent's start and a key. docs/streams.md defines
// both.
#include "sha256.h"
#include "streams.h"

tws_status tws_seed_hash(tws_generator generator, const char *text, tws_state *seed) {
  TWS_GIVEN(text);
  TWS_GIVEN(seed);
  TWS_TRY(tws_generator_check(generator));
  const tws_generator_row *row = tws_generator_row_of(generator);
  uint32_t digest[8];
  tws_sha256(text, strlen(text), digest);
  *seed = (tws_state){{0}};
  if (row->kind == &tws_counter) {
    memcpy(seed->values, digest, 2 * sizeof *digest); // the key
    return TWS_OK;
  }
  // Each word of the digest is brought into the range of that word of a state.
  for (int32_t i = 0; i < row->info.state_words; i++) {
    const bool is_register = row->kind == &tws_shift_registers;
    const uint64_t least = is_register ? (uint64_t)1 << row->spare_bits[i] : 1,
                   end = is_register ? (uint64_t)1 << 32 : row->moduli[i / 3];
    seed->values[i] = (uint32_t)(least + digest[i] % (end - least));
  }
  return TWS_OK;
}

tws_status tws_seed_split(tws_generator generator, tws_state start, const char *key,
                          tws_state *seed) {
  TWS_GIVEN(key);
  const uint32_t *words = start.values;
  const size_t size = strlen(key) + sizeof "4294967295," * 6;
  char *text;
  TWS_ALLOCATE(text, (int64_t)size);
  snprintf(text, size, "%u,%u,%u,%u,%u,%u/%s", words[0], words[1], words[2], words[3], words[4],
           words[5], key);
  const tws_status status = tws_seed_hash(generator, text, seed);
  free(text);
  return status;
}

static tws_status find_start(const tws_streams *streams, tws_state *start) {
  TWS_GIVEN(streams);
  tws_streams *first;
  tws_state current_and_start[2];
  TWS_TRY(tws_streams_slice(streams, 0, 1, streams->context, &first));
  const tws_status status = tws_streams_export(first, (uint32_t *)current_and_start);
  tws_streams_destroy(first);
  if (status == TWS_OK) *start = current_and_start[1];
  return status;
}

tws_status tws_streams_split_seed(const tws_streams *streams, const char *key, tws_state *seed) {
  tws_state start;
  TWS_TRY(find_start(streams, &start));
  return tws_seed_split(streams->creator.generator, start, key, seed);
}

static bool are_equal(tws_state first, tws_state second) {
  return memcmp(&first, &second, sizeof first) == 0;
}

tws_status tws_creator_for_children(const tws_streams *streams, const tws_creator *saved,
                                    tws_creator **creator) {
  TWS_GIVEN(creator);
  *creator = NULL;
  tws_state start;
  TWS_TRY(find_start(streams, &start));
  // Stream 0 is left out, so that no child starts at the seed and passes for a first set. The key
  // is no UTF-8, so that no user's split has it.
  tws_creator own = {.position = 1, .generator = streams->creator.generator};
  TWS_TRY(tws_seed_split(own.generator, start, "\xff", &own.seed));
  const bool goes_on =
      are_equal(tws_generator_at(own.generator)->default_seed, start) ||
      (saved && (are_equal(saved->seed, start) || are_equal(saved->seed, own.seed)));
  TWS_ALLOCATE(*creator, 1);
  **creator = !goes_on ? own : saved ? *saved : streams->creator;
  return TWS_OK;
}
