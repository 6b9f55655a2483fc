// Generators that encipher a counter. A state is the key, the steps taken and the subsequence, of
// 64 bits each. Steps wrap round within their subsequence, and 2^64 stands for the next
// subsequence.
#include "generators.h"

static tws_jump jump_of(const tws_generator_row *row, int64_t multiple, int32_t power) {
  tws_jump jump = {.counts = {0, 0}};
  jump.counts[power / 64] = (uint64_t)multiple << power % 64;
  return jump;
}

static tws_state apply(const tws_generator_row *row, const tws_jump *jump, tws_state state) {
  for (int64_t i = 0; i < 2; i++) {
    uint32_t *words = state.values + 2 + 2 * i;
    const uint64_t sum = ((uint64_t)words[1] << 32 | words[0]) + jump->counts[i];
    words[0] = (uint32_t)sum;
    words[1] = (uint32_t)(sum >> 32);
  }
  return state;
}

static bool find_fault(const tws_generator_row *row, tws_state state, char *fault, size_t size) {
  return false;
}

const tws_generator_kind tws_counter = {jump_of, apply, find_fault};
