// MRG31k3p (L'Ecuyer and Touzin, 2000), a stream in each lane:
//
//   a = (2^22 a1 + (2^7 + 1) a2) mod m1      b = (2^15 b0 + (2^15 + 1) b2) mod m2
//   z = a - b, plus m1 unless that is positive
#ifndef TWS_KERNELS_STREAM_H
#define TWS_KERNELS_STREAM_H

#include "lanes/memory.h"

#define TWS_MODULUS_A 2147483647u
#define TWS_MODULUS_B 2147462579u

#if TWS_REAL_BITS == 64 && TWS_LANES > 1
// In f64 vectors the step is exact in floating point, at half the cost of 64-bit integer lanes.
// A term is held less (m - 1) / 2, so that rounding a quotient to nearest gives the residue.
typedef tws_real tws_term;
#define tws_select_term tws_select
#define tws_term_of(word, modulus) (tws_word_to_whole(word) - (double)((modulus) >> 1))
#define tws_word_of(term, modulus) tws_whole_to_word((term) + (double)((modulus) >> 1))
#else
#if TWS_LANES == 1
typedef uint32_t tws_term;
#define tws_select_term(mask, yes, no) ((mask) ? (yes) : (no))
#else
typedef tws_word tws_term;
#define tws_select_term tws_select_word
#endif
#define tws_term_of(word, modulus) ((tws_term)(word))
#define tws_word_of(term, modulus) (term)
#endif

// The newest term comes first.
typedef struct {
  tws_term a0, a1, a2, b0, b1, b2;
} tws_stream;

TWS_INLINE void tws_stream_push(tws_stream *stream, tws_term a, tws_term b) {
  const tws_stream next = {a, stream->a0, stream->a1, b, stream->b0, stream->b1};
  *stream = next;
}

#if TWS_REAL_BITS == 64 && TWS_LANES > 1
TWS_INLINE tws_real tws_residue(tws_real x, double modulus) {
  const tws_real quotient = tws_fma(x, 1 / modulus, TWS_ROUNDER) - TWS_ROUNDER;
  return tws_fma(quotient, -modulus, x);
}

// u = z / 2^31. One step.
TWS_INLINE tws_real tws_next_uniform(tws_stream *stream) {
  // The constants are (sum of the multipliers - 1) (m - 1) / 2 mod m, which the offset brings.
  const tws_real a = tws_residue(tws_fma(stream->a1, 0x1p22, tws_fma(stream->a2, 129, -2097216)), TWS_MODULUS_A);
  const tws_real b = tws_residue(tws_fma(stream->b0, 0x1p15, tws_fma(stream->b2, 32769, -32768)), TWS_MODULUS_B);
  tws_stream_push(stream, a, b);
  const double gap = (TWS_MODULUS_A - TWS_MODULUS_B) >> 1;
  const tws_real difference = a - b;
  const tws_real lift = tws_select(tws_less(-gap, difference), gap * 0x1p-31, (gap + TWS_MODULUS_A) * 0x1p-31);
  return tws_fma(difference, 0x1p-31, lift);
}
#else
// x mod m for x < 2m: if x < m, then x - m wraps round to something larger.
TWS_INLINE tws_term tws_fold(tws_term x, uint32_t modulus) {
  return tws_term_min(x, x - modulus);
}

// z, from 1 to 2^31 - 1. One step.
TWS_INLINE tws_term tws_next_bits(tws_stream *stream) {
  // Multiplying by 2^k mod m1 rotates 31 bits, and 2^31 mod m2 is 21069.
  const tws_term turn_22 = (stream->a1 << 22 & TWS_MODULUS_A) | stream->a1 >> 9;
  const tws_term turn_7 = (stream->a2 << 7 & TWS_MODULUS_A) | stream->a2 >> 24;
  const tws_term a = tws_fold(turn_22 + tws_fold(turn_7 + stream->a2, TWS_MODULUS_A), TWS_MODULUS_A);
  const tws_term sum = tws_fold(stream->b0 + stream->b2, TWS_MODULUS_B);
  const tws_term low = tws_fold((sum << 15 & TWS_MODULUS_A) + stream->b2, TWS_MODULUS_B);
  const tws_term b = tws_fold(low + (sum >> 16) * 21069u, TWS_MODULUS_B);
  tws_stream_push(stream, a, b);
  return tws_fold(a - b + (TWS_MODULUS_A - 1), TWS_MODULUS_A) + 1;
}

// u = z / 2^31 in f64, and ((z >> 8) + 1/2) / 2^23 in f32. One step.
TWS_INLINE tws_real tws_next_uniform(tws_stream *stream) {
#if TWS_REAL_BITS == 64
  return (double)(int32_t)tws_next_bits(stream) * 0x1p-31;
#else
  return tws_fma(tws_word_to_real(tws_next_bits(stream) >> 8), 0x1p-23f, 0x1p-24f);
#endif
}
#endif

// A set of `count` streams is stored as six rows, one for each term. The odd spacing keeps the
// rows in different cache sets.
TWS_INLINE int64_t tws_state_pitch(int64_t count) {
  return (count + 31) / 32 * 32 | 32;
}

// Loads `live` streams, from number `first` of a set of `count`.
TWS_INLINE tws_stream tws_stream_load_some(TWS_GLOBAL const uint32_t *states, int64_t count,
                                           int64_t first, int64_t live) {
  tws_term terms[6];
  TWS_UNROLL
  for (int32_t i = 0; i < 6; i++) {
    const tws_word word = tws_load_some_u32(states + i * tws_state_pitch(count) + first, live);
    terms[i] = tws_term_of(word, i < 3 ? TWS_MODULUS_A : TWS_MODULUS_B);
  }
  const tws_stream stream = {terms[0], terms[1], terms[2], terms[3], terms[4], terms[5]};
  return stream;
}

TWS_INLINE void tws_stream_store_some(TWS_GLOBAL uint32_t *states, int64_t count, int64_t first,
                                      int64_t live, tws_stream stream) {
  const tws_term terms[6] = {stream.a0, stream.a1, stream.a2, stream.b0, stream.b1, stream.b2};
  TWS_UNROLL
  for (int32_t i = 0; i < 6; i++)
    tws_store_some_u32(states + i * tws_state_pitch(count) + first, live,
                       tws_word_of(terms[i], i < 3 ? TWS_MODULUS_A : TWS_MODULUS_B));
}

// Stream `index` of a set of `count`, and with several lanes the ones that follow it.
TWS_INLINE tws_stream tws_stream_load(TWS_GLOBAL const uint32_t *states, int64_t count, int64_t index) {
  return tws_stream_load_some(states, count, index, TWS_LANES == 1 ? 1 : count - index);
}

TWS_INLINE void tws_stream_store(TWS_GLOBAL uint32_t *states, int64_t count, int64_t index, tws_stream stream) {
  tws_stream_store_some(states, count, index, TWS_LANES == 1 ? 1 : count - index, stream);
}

// Moves the `chosen` lanes to `trial`. A rejection loop draws from a copy of its stream, so that
// lanes which are done stay where they are.
TWS_INLINE void tws_stream_adopt(tws_stream *stream, tws_mask chosen, tws_stream trial) {
  stream->a0 = tws_select_term(chosen, trial.a0, stream->a0);
  stream->a1 = tws_select_term(chosen, trial.a1, stream->a1);
  stream->a2 = tws_select_term(chosen, trial.a2, stream->a2);
  stream->b0 = tws_select_term(chosen, trial.b0, stream->b0);
  stream->b1 = tws_select_term(chosen, trial.b1, stream->b1);
  stream->b2 = tws_select_term(chosen, trial.b2, stream->b2);
}

#endif
