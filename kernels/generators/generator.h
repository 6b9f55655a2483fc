// What a generator's file supplies, for a stream in each lane whose state is six 32-bit terms:
//
//   tws_<name>_step(terms)                 one step, which returns a word
//   tws_<name>_words(terms, words)         a turn of a few steps, whose number is tws_<name>_turn;
//                                          TWS_WORDS_BY_STEPS(name) makes the plain loop
//   tws_<name>_format()                    what its words range over
#ifndef TWS_KERNELS_GENERATOR_H
#define TWS_KERNELS_GENERATOR_H

#include "../lanes/memory.h"

typedef struct {
  uint32_t min, max; // words are uniform between these, both included
#if TWS_REAL_BITS == 64
  double scale, offset; // the uniform is scale * word + offset
#endif
} tws_word_format;

// f32 kernels may hold no double.
#if TWS_REAL_BITS == 64
#define TWS_WORD_FORMAT(min, max, scale, offset) ((tws_word_format){min, max, scale, offset})
#else
#define TWS_WORD_FORMAT(min, max, scale, offset) ((tws_word_format){min, max})
#endif

#define TWS_WORDS_BY_STEPS(name)                                                                   \
  enum { tws_##name##_turn = 2 };                                                                  \
  TWS_INLINE void tws_##name##_words(tws_u32 *terms, tws_u32 *words) {                             \
    TWS_UNROLL                                                                                     \
    for (int32_t i = 0; i < tws_##name##_turn; i++)                                                \
      words[i] = tws_##name##_step(terms);                                                         \
  }

#endif
