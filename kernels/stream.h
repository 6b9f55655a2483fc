// MRG31k3p (L'Ecuyer and Touzin, 2000), a stream in each lane:
//
//   a = (2^22 a1 + (2^7 + 1) a2) mod m1      b = (2^15 b0 + (2^15 + 1) b2) mod m2
//   z = a - b, plus m1 unless that is positive
#ifndef TWS_KERNELS_STREAM_H
#define TWS_KERNELS_STREAM_H

#include "lanes/memory.h"

#define TWS_MODULUS_A 2147483647u
#define TWS_MODULUS_B 2147462579u

// The newest term comes first.
typedef struct {
  tws_u32 a0, a1, a2, b0, b1, b2;
} tws_stream;

// x mod m for x < 2m: if x < m, then x - m wraps round to something larger.
TWS_INLINE tws_u32 tws_fold(tws_u32 x, uint32_t modulus) {
  return tws_min_u32(x, x - modulus);
}

// z, from 1 to 2^31 - 1. One step.
TWS_INLINE tws_u32 tws_next_bits(tws_stream *stream) {
  // Multiplying by 2^k mod m1 rotates 31 bits, and 2^31 mod m2 is 21069.
  const tws_u32 turn_22 = (stream->a1 << 22 & TWS_MODULUS_A) | stream->a1 >> 9;
  const tws_u32 turn_7 = (stream->a2 << 7 & TWS_MODULUS_A) | stream->a2 >> 24;
  const tws_u32 a = tws_fold(turn_22 + tws_fold(turn_7 + stream->a2, TWS_MODULUS_A), TWS_MODULUS_A);
  const tws_u32 sum = tws_fold(stream->b0 + stream->b2, TWS_MODULUS_B);
  const tws_u32 low = tws_fold((sum << 15 & TWS_MODULUS_A) + stream->b2, TWS_MODULUS_B);
  const tws_u32 b = tws_fold(low + tws_top_times(sum, 21069u), TWS_MODULUS_B);
  const tws_stream next = {a, stream->a0, stream->a1, b, stream->b0, stream->b1};
  *stream = next;
  return tws_wrapped_difference(a, b, TWS_MODULUS_A);
}

// u = z / 2^31 in f64, and ((z >> 8) + 1/2) / 2^23 in f32. One step.
TWS_INLINE tws_real tws_next_uniform(tws_stream *stream) {
  // As the low bits of 2^21, or of 1 in f32, z has the right weight.
#if TWS_REAL_BITS == 64
  return tws_as_real(tws_widen(tws_next_bits(stream), 0x41400000u)) - 0x1p21;
#else
  return tws_as_real(tws_next_bits(stream) >> 8 | 0x3f800000u) - (1 - 0x1p-24f);
#endif
}

// A set of `count` streams is stored as six rows, one for each term. The odd spacing keeps the
// rows in different cache sets.
TWS_INLINE int64_t tws_state_pitch(int64_t count) {
  return (count + 31) / 32 * 32 | 32;
}

// Loads `live` streams, from number `first` of a set of `count`.
TWS_INLINE tws_stream tws_stream_load_some(TWS_GLOBAL const uint32_t *states, int64_t count,
                                           int64_t first, int64_t live) {
  const int64_t pitch = tws_state_pitch(count);
  tws_u32 terms[6];
  if (TWS_LANES == 1 || live >= TWS_LANES) {
    TWS_UNROLL
    for (int64_t i = 0; i < 6; i++)
      terms[i] = tws_load_u32(states + i * pitch + first);
  } else {
    uint32_t padded[6 * TWS_LANES];
    tws_pad_rows(padded, states + first, pitch, 6, live);
    TWS_UNROLL
    for (int64_t i = 0; i < 6; i++)
      terms[i] = tws_load_u32(padded + i * TWS_LANES);
  }
  const tws_stream stream = {terms[0], terms[1], terms[2], terms[3], terms[4], terms[5]};
  return stream;
}

TWS_INLINE void tws_stream_store_some(TWS_GLOBAL uint32_t *states, int64_t count, int64_t first,
                                      int64_t live, tws_stream stream) {
  const int64_t pitch = tws_state_pitch(count);
  const tws_u32 terms[6] = {stream.a0, stream.a1, stream.a2, stream.b0, stream.b1, stream.b2};
  if (live >= TWS_LANES) {
    TWS_UNROLL
    for (int64_t i = 0; i < 6; i++)
      tws_store_u32(states + i * pitch + first, terms[i]);
  } else if (TWS_LANES > 1) {
    uint32_t padded[6 * TWS_LANES];
    TWS_UNROLL
    for (int64_t i = 0; i < 6; i++)
      tws_store_u32(padded + i * TWS_LANES, terms[i]);
    tws_unpad_rows(states + first, padded, pitch, 6, live);
  }
}

// Stream `index` of a set of `count`, and with several lanes the ones that follow it.
TWS_INLINE tws_stream tws_stream_load(TWS_GLOBAL const uint32_t *states, int64_t count,
                                      int64_t index) {
  return tws_stream_load_some(states, count, index, TWS_LANES == 1 ? 1 : count - index);
}

TWS_INLINE void tws_stream_store(TWS_GLOBAL uint32_t *states, int64_t count, int64_t index,
                                 tws_stream stream) {
  tws_stream_store_some(states, count, index, TWS_LANES == 1 ? 1 : count - index, stream);
}

// Moves the `chosen` lanes to `trial`. A rejection loop draws from a copy of its stream, so that
// lanes which are done stay where they are.
TWS_INLINE void tws_stream_adopt(tws_stream *stream, tws_mask chosen, tws_stream trial) {
  stream->a0 = tws_select_u32(chosen, trial.a0, stream->a0);
  stream->a1 = tws_select_u32(chosen, trial.a1, stream->a1);
  stream->a2 = tws_select_u32(chosen, trial.a2, stream->a2);
  stream->b0 = tws_select_u32(chosen, trial.b0, stream->b0);
  stream->b1 = tws_select_u32(chosen, trial.b1, stream->b1);
  stream->b2 = tws_select_u32(chosen, trial.b2, stream->b2);
}

#endif
