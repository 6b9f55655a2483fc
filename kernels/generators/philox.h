// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011), in the order of cuRAND's curand(). The terms
// are the key, the steps taken and the subsequence: 64 bits each, low word first. Step t gives word
// t mod 4 of the block whose counter is (t div 4, subsequence).
#ifndef TWS_KERNELS_PHILOX_H
#define TWS_KERNELS_PHILOX_H

#include "generator.h"

// Adds less than 2^31 to a number in two words.
TWS_INLINE void tws_count_on(tws_u32 *counter, uint32_t steps) {
  const tws_u32 low = counter[0] + steps;
  counter[1] += (counter[0] & ~low) >> 31;
  counter[0] = low;
}

// The block `ahead` blocks after the present one.
TWS_INLINE void tws_philox_block(const tws_u32 *terms, uint32_t ahead, tws_u32 *block) {
  tws_u32 steps[2] = {terms[2], terms[3]};
  tws_count_on(steps, 4 * ahead);
  // The minimum changes nothing, but keeps this from becoming a funnel shift, which Oclgrind lacks.
  tws_u32 c0 = tws_min_u32(steps[0] >> 2, steps[0]) | steps[1] << 30, c1 = steps[1] >> 2,
          c2 = terms[4], c3 = terms[5];
  TWS_UNROLL
  for (uint32_t round = 0; round < 10; round++) {
    const tws_u64 first = tws_wide_product(c0, 0xD2511F53u),
                  second = tws_wide_product(c2, 0xCD9E8D57u);
    c0 = tws_high_half(second) ^ (c1 ^ (terms[0] + round * 0x9E3779B9u));
    c1 = tws_low_half(second);
    c2 = tws_high_half(first) ^ (c3 ^ (terms[1] + round * 0xBB67AE85u));
    c3 = tws_low_half(first);
  }
  block[0] = c0;
  block[1] = c1;
  block[2] = c2;
  block[3] = c3;
}

// words[steps mod 4], in each lane.
TWS_INLINE tws_u32 tws_philox_pick(const tws_u32 *words, tws_u32 steps) {
  const tws_u32 odd = 0u - (steps & 1), upper = 0u - (steps >> 1 & 1);
  const tws_u32 low = (words[0] & ~odd) | (words[1] & odd),
                high = (words[2] & ~odd) | (words[3] & odd);
  return (low & ~upper) | (high & upper);
}

TWS_INLINE tws_u32 tws_philox_step(tws_u32 *terms) {
  tws_u32 block[4];
  tws_philox_block(terms, 0, block);
  const tws_u32 word = tws_philox_pick(block, terms[2]);
  tws_count_on(terms + 2, 1);
  return word;
}

enum { tws_philox_turn = 4 };

// Uses every word of a block, unless a lane stands in the middle of one.
TWS_INLINE void tws_philox_words(tws_u32 *terms, tws_u32 *words) {
  tws_u32 blocks[8];
  tws_philox_block(terms, 0, blocks);
  if (tws_any_bits(terms[2] & 3)) {
    tws_philox_block(terms, 1, blocks + 4);
    TWS_UNROLL
    for (int32_t i = 0; i < 4; i++)
      blocks[i] = tws_philox_pick(blocks + i, terms[2]);
  }
  TWS_UNROLL
  for (int32_t i = 0; i < 4; i++)
    words[i] = blocks[i];
  tws_count_on(terms + 2, 4);
}

TWS_INLINE tws_word_format tws_philox_format(void) {
  return TWS_WORD_FORMAT(0, 0xffffffffu, 0x1p-32, 0x1p-33);
}

#endif
