// Generators that combine four shift registers. A step is linear in each word's bits, so it is a
// 32 x 32 matrix over GF(2), and many steps are a power of it.
#include <stdio.h>
#include <string.h>

#include "generators.h"

static uint32_t image_of(const uint32_t images[32], uint32_t word) {
  uint32_t sum = 0;
  for (int32_t bit = 0; bit < 32; bit++)
    sum ^= images[bit] & -(word >> bit & 1);
  return sum;
}

// Follows `first` by `second`, in the place of `first`.
static void compose(uint32_t first[32], const uint32_t second[32]) {
  uint32_t both[32];
  for (int32_t bit = 0; bit < 32; bit++)
    both[bit] = image_of(second, first[bit]);
  memcpy(first, both, sizeof both);
}

// The matrix has no inverse, since a step forgets the spare bits. But a register of k bits has the
// period 2^k - 1, so going back is going nearly all the way round. That also sets the spare bits,
// which is why a whole period is not the same as no step.
static uint64_t steps_forward(int64_t multiple, int32_t power, uint32_t bits) {
  const int64_t period = ((int64_t)1 << bits) - 1;
  const int64_t steps =
      (multiple % period + period) % period * ((int64_t)1 << (uint32_t)power % bits) % period;
  return (uint64_t)(steps == 0 && multiple != 0 ? period : steps);
}

static tws_jump jump_of(const tws_generator_row *row, int64_t multiple, int32_t power) {
  tws_jump jump, step;
  for (int32_t bit = 0; bit < 32; bit++) {
    uint32_t terms[6] = {1u << bit, 1u << bit, 1u << bit, 1u << bit};
    row->step(terms);
    for (int32_t word = 0; word < 4; word++) {
      step.images[word][bit] = terms[word];
      jump.images[word][bit] = 1u << bit;
    }
  }
  for (int32_t word = 0; word < 4; word++) {
    for (uint64_t left = steps_forward(multiple, power, 32 - row->spare_bits[word]); left;
         left /= 2) {
      if (left % 2) compose(jump.images[word], step.images[word]);
      compose(step.images[word], step.images[word]);
    }
  }
  return jump;
}

static tws_state apply(const tws_generator_row *row, const tws_jump *jump, tws_state state) {
  for (int32_t word = 0; word < 4; word++)
    state.values[word] = image_of(jump->images[word], state.values[word]);
  return state;
}

static bool find_fault(const tws_generator_row *row, tws_state state, char *fault, size_t size) {
  for (int32_t word = 0; word < 4; word++)
    if (state.values[word] >> row->spare_bits[word] == 0)
      return snprintf(fault, size, "value %d must be at least %u", word + 1,
                      1u << row->spare_bits[word]) > 0;
  return (state.values[4] | state.values[5]) &&
         snprintf(fault, size, "a state has four values, and the last two must be 0") > 0;
}

const tws_generator_kind tws_shift_registers = {jump_of, apply, find_fault};
