// LFSR113 (L'Ecuyer, 1999): the sum, without carries, of four shift registers. They are the first
// four terms.
#ifndef TWS_KERNELS_LFSR113_H
#define TWS_KERNELS_LFSR113_H

#include "generator.h"

// The register is the word without its `spare` low bits.
TWS_INLINE tws_u32 tws_shift_register(tws_u32 word, uint32_t tap, uint32_t down, uint32_t spare,
                                      uint32_t up) {
  return (word & 0xffffffffu << spare) << up ^ (word << tap ^ word) >> down;
}

TWS_INLINE tws_u32 tws_lfsr113_step(tws_u32 *terms) {
  terms[0] = tws_shift_register(terms[0], 6, 13, 1, 18);
  terms[1] = tws_shift_register(terms[1], 2, 27, 3, 2);
  terms[2] = tws_shift_register(terms[2], 13, 21, 4, 7);
  terms[3] = tws_shift_register(terms[3], 3, 12, 7, 13);
  return terms[0] ^ terms[1] ^ terms[2] ^ terms[3];
}

TWS_WORDS_BY_STEPS(lfsr113)

TWS_INLINE tws_word_format tws_lfsr113_format(void) {
  return TWS_WORD_FORMAT(0, 0xffffffffu, 0x1p-32, 0x1p-33);
}

#endif
