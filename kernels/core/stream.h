// A stream in each lane: its generator, its words and uniforms, and its place in a set's states.
#ifndef TWS_KERNELS_STREAM_H
#define TWS_KERNELS_STREAM_H

#include <twinstream/generators.h>

#include "../generators/lfsr113.h"
#include "../generators/mrg31k3p.h"
#include "../generators/mrg32k3a.h"
#include "../generators/philox.h"

#define TWS_GENERATORS(X)                                                                          \
  X(TWS_MRG31K3P, mrg31k3p) X(TWS_MRG32K3A, mrg32k3a) X(TWS_PHILOX, philox) X(TWS_LFSR113, lfsr113)

// A device compiles a kernel for the generator in use. The CPU's are compiled ahead of time, so the
// library's serve any generator, and ask which at each draw.
#ifndef TWS_GENERATOR
#define TWS_GENERATOR TWS_MRG31K3P
// OpenCL source that follows ours is too late to choose, and would draw wrong values in silence.
#if defined(__OPENCL_C_VERSION__) && !defined(TWS_ENTRY) && __clang_major__ >= 14
#pragma clang diagnostic error "-Wfinal-macro"
#pragma clang final(TWS_GENERATOR)
#endif
#endif
#define TWS_ASKS_GENERATOR (TWS_GENERATOR < 0)

typedef struct {
  tws_u32 terms[6];
  int32_t generator; // read it with tws_generator_of
} tws_stream;

TWS_INLINE int32_t tws_generator_of(const tws_stream *stream) {
  return TWS_ASKS_GENERATOR ? stream->generator : TWS_GENERATOR;
}

TWS_INLINE tws_word_format tws_format_of(int32_t generator) {
  tws_word_format format = tws_mrg31k3p_format();
#define TWS_FORMAT_IF(number, name)                                                                \
  if (generator == (number)) format = tws_##name##_format();
  TWS_GENERATORS(TWS_FORMAT_IF)
  return format;
}

TWS_INLINE tws_u32 tws_step(int32_t generator, tws_u32 *terms) {
#define TWS_STEP_IF(number, name)                                                                  \
  if (generator == (number)) return tws_##name##_step(terms);
  TWS_GENERATORS(TWS_STEP_IF)
  return terms[0];
}

TWS_OUTLINE tws_u32 tws_step_of_any(tws_stream *stream) {
  return tws_step(stream->generator, stream->terms);
}

// The generator's next word. One step.
TWS_INLINE tws_u32 tws_next_bits(tws_stream *stream) {
  if (!TWS_ASKS_GENERATOR) return tws_step(TWS_GENERATOR, stream->terms);
  // Only the default generator is inlined. The copy lets the stream itself stay in registers.
  if (TWS_EXPECT(stream->generator == TWS_MRG31K3P, 1)) return tws_mrg31k3p_step(stream->terms);
  tws_stream copy = *stream;
  const tws_u32 word = tws_step_of_any(&copy);
  TWS_UNROLL
  for (int32_t i = 0; i < 6; i++)
    stream->terms[i] = copy.terms[i];
  return word;
}

// A word's top 31 bits.
TWS_INLINE tws_u32 tws_31_bits_of(tws_word_format format, tws_u32 word) {
  return word >> (format.max >> 31);
}

// Strictly between 0 and 1. In f32 it is (the top 23 bits + 1/2) / 2^23.
TWS_INLINE tws_real tws_uniform_of(tws_word_format format, tws_u32 word) {
#if TWS_REAL_BITS == 64
  // These bits are 2^52 + word, and the product is rounded once.
  return tws_fma(tws_as_real(tws_widen(word, 0x43300000u)), format.scale,
                 format.offset - 0x1p52 * format.scale);
#else
  return tws_as_real(word >> (8 + (format.max >> 31)) | 0x3f800000u) - (1 - 0x1p-24f);
#endif
}

// One step.
TWS_INLINE tws_real tws_next_uniform(tws_stream *stream) {
  return tws_uniform_of(tws_format_of(tws_generator_of(stream)), tws_next_bits(stream));
}

#if TWS_REAL_BITS == 64
// A uniform with a double's full resolution: the first word picks an interval, and the second a
// place in it. Strictly between 0 and 1.
TWS_INLINE tws_real tws_fine_uniform_of(tws_word_format format, tws_u32 first, tws_u32 second) {
  const tws_real coarse =
      tws_uniform_of(format, first) - (format.min ? format.scale : format.offset);
  const tws_real both = tws_fma(tws_uniform_of(format, second), format.scale, coarse);
  const double intervals = (double)(format.max - format.min) + 1;
  return tws_min(tws_times(both, 1 / format.scale / intervals), 1 - 0x1p-53);
}

// Two steps.
TWS_INLINE tws_real tws_next_fine_uniform(tws_stream *stream) {
  const tws_u32 first = tws_next_bits(stream);
  return tws_fine_uniform_of(tws_format_of(tws_generator_of(stream)), first, tws_next_bits(stream));
}
#endif

// A set of `count` streams is stored as six rows, one for each term. The odd spacing keeps the
// rows in different cache sets. On the CPU, the generator's number follows them.
TWS_INLINE int64_t tws_state_pitch(int64_t count) {
  return (count + 31) / 32 * 32 | 32;
}

TWS_INLINE int32_t tws_generator_in(TWS_GLOBAL const uint32_t *states, int64_t count) {
  return TWS_ASKS_GENERATOR ? (int32_t)states[6 * tws_state_pitch(count)] : TWS_GENERATOR;
}

// Loads `live` streams, from number `first` of a set of `count`.
TWS_INLINE tws_stream tws_stream_load_some(TWS_GLOBAL const uint32_t *states, int64_t count,
                                           int64_t first, int64_t live) {
  const int64_t pitch = tws_state_pitch(count);
  tws_stream stream;
  tws_u32 *terms = stream.terms;
  stream.generator = tws_generator_in(states, count);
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
  return stream;
}

TWS_INLINE void tws_stream_store_some(TWS_GLOBAL uint32_t *states, int64_t count, int64_t first,
                                      int64_t live, tws_stream stream) {
  const int64_t pitch = tws_state_pitch(count);
  const tws_u32 *terms = stream.terms;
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
  TWS_UNROLL
  for (int32_t i = 0; i < 6; i++)
    stream->terms[i] = tws_select_u32(chosen, trial.terms[i], stream->terms[i]);
}

// Moves the streams from `first` up to `end` on by `steps`, in their set, and leaves each vector's
// words together in `words`. The draws that follow need not know the generator.
TWS_OUTLINE void tws_draw_words(TWS_GLOBAL uint32_t *states, int64_t count, int64_t first,
                                int64_t end, int32_t steps, tws_u32 *words) {
  const int32_t generator = tws_generator_in(states, count);
  const int64_t whole_end = end - (end - first) % TWS_LANES;
  int32_t done = 0;
// Each step waits for the one before, so the vectors take turns of a few steps.
#define TWS_WORDS_IF(number, name)                                                                 \
  for (; generator == (number) && done + tws_##name##_turn <= steps; done += tws_##name##_turn) {  \
    tws_u32 *own = words + done;                                                                   \
    for (int64_t at = first; at < whole_end; at += TWS_LANES, own += steps) {                      \
      tws_stream stream = tws_stream_load_some(states, count, at, TWS_LANES);                      \
      tws_##name##_words(stream.terms, own);                                                       \
      tws_stream_store_some(states, count, at, TWS_LANES, stream);                                 \
    }                                                                                              \
  }
  TWS_GENERATORS(TWS_WORDS_IF)
  // What is left: a part of a turn, and a part of a vector.
  for (int64_t at = done < steps ? first : whole_end; at < end; at += TWS_LANES) {
    tws_stream stream = tws_stream_load_some(states, count, at, end - at);
    for (int32_t step = at < whole_end ? done : 0; step < steps; step++)
      words[(at - first) / TWS_LANES * steps + step] = tws_step(generator, stream.terms);
    tws_stream_store_some(states, count, at, end - at, stream);
  }
}
#endif
