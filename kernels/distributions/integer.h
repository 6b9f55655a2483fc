// Exactly uniform integers, by rejection. They use 32-bit lanes, so they need no fp64.
#ifndef TWS_KERNELS_INTEGER_H
#define TWS_KERNELS_INTEGER_H

#include "../sampling/item.h"

#define TWS_NARROW_RANGE 0x40000000u

#if TWS_REAL_BITS == 32
// For a generator whose words stop short of a power of two: equal buckets, and a rest to reject.
TWS_OUTLINE tws_word tws_bucket_of(tws_word_format format, tws_word word, tws_word range) {
  return (word - format.min) / ((format.max - format.min + 1) / range);
}

// Lanes whose word must be drawn again, by Lemire's method (2019) on 31 bits. As MRG31k3p never
// gives 0, a range that divides 2^31 gives up one word for each result.
TWS_INLINE tws_mask tws_word_below(tws_word_format format, tws_word word, tws_word range,
                                   tws_word *value) {
  if (TWS_EXPECT((format.max & (format.max + 1)) != 0, 0)) {
    *value = tws_bucket_of(format, word, range);
    return tws_not(tws_word_less(*value, range));
  }
  const tws_word doubled = tws_31_bits_of(format, word) << 1, rest = doubled * range >> 1;
  *value = tws_multiply_high(doubled, range);
  const tws_mask unsure = tws_word_less(rest, range);
  return tws_any(unsure) ? tws_word_less(rest, 0x7fffffffu % range + 1) : unsure;
}

TWS_INLINE tws_mask tws_below_trial(tws_stream *stream, tws_word range, tws_word *value) {
  return tws_word_below(tws_format_of(tws_generator_of(stream)), tws_next_bits(stream), range,
                        value);
}

// From 0 to range - 1, for a range from 1 to TWS_NARROW_RANGE.
TWS_INLINE tws_word tws_next_below(tws_stream *stream, tws_word range) {
  tws_word value;
  tws_mask pending = tws_below_trial(stream, range, &value);
  while (tws_any(pending)) {
    tws_stream trial = *stream;
    tws_word candidate;
    const tws_mask rejected = tws_below_trial(&trial, range, &candidate);
    tws_stream_adopt(stream, pending, trial);
    value = tws_select_word(pending, candidate, value);
    pending = tws_and(pending, rejected);
  }
  return value;
}

typedef struct {
  tws_word high, low;
} tws_halves;

TWS_INLINE tws_halves tws_halves_of(uint64_t x) {
  const tws_halves halves = {TWS_WORD((uint32_t)(x >> 32)), TWS_WORD((uint32_t)x)};
  return halves;
}

TWS_INLINE tws_halves tws_halves_add(tws_halves a, tws_halves b) {
  const tws_word low = a.low + b.low;
  const tws_halves sum = {a.high + b.high + tws_select_word(tws_word_less(low, a.low), 1, 0), low};
  return sum;
}

// Sets every bit below the highest one.
TWS_INLINE tws_word tws_smear(tws_word x) {
  TWS_UNROLL
  for (uint32_t shift = 1; shift < 32; shift *= 2)
    x |= x >> shift;
  return x;
}

// From 0 to `top`. A wide range takes 22 bits from each of three draws, and rejects what is too
// big.
TWS_INLINE tws_halves tws_next_up_to(tws_stream *stream, tws_halves top) {
  const tws_mask narrow =
      tws_and(tws_word_equal(top.high, 0), tws_word_less(top.low, TWS_NARROW_RANGE));
  tws_halves value = tws_halves_of(0);
  if (tws_any(narrow)) {
    tws_stream trial = *stream;
    value.low = tws_next_below(&trial, tws_select_word(narrow, top.low + 1, 1));
    tws_stream_adopt(stream, narrow, trial);
  }
  for (tws_mask pending = tws_not(narrow); tws_any(pending);) {
    tws_stream trial = *stream;
    tws_word pieces[3];
    TWS_UNROLL
    for (int32_t piece = 0; piece < 3; piece++)
      pieces[piece] = tws_next_below(&trial, TWS_WORD(1u << 22));
    tws_word high = pieces[0] << 12 | pieces[1] >> 10, low = pieces[1] << 22 | pieces[2];
    high &= tws_smear(top.high);
    low &= tws_select_word(tws_word_equal(top.high, 0), tws_smear(top.low), 0xffffffffu);
    tws_stream_adopt(stream, pending, trial);
    value.high = tws_select_word(pending, high, value.high);
    value.low = tws_select_word(pending, low, value.low);
    const tws_mask low_decides =
        tws_and(tws_word_equal(top.high, high), tws_word_less(top.low, low));
    pending = tws_and(pending, tws_or(tws_word_less(top.high, high), low_decides));
  }
  return value;
}

// The four parameters are the halves of min and of max - min.
TWS_INLINE void tws_integer_item(const tws_fill_arguments *args, const tws_work *work,
                                 tws_item item, tws_stream *stream) {
  const tws_halves min = {tws_as_word(tws_item_parameter(args, work, item, 0)),
                          tws_as_word(tws_item_parameter(args, work, item, 1))};
  const tws_halves top = {tws_as_word(tws_item_parameter(args, work, item, 2)),
                          tws_as_word(tws_item_parameter(args, work, item, 3))};
  tws_halves value = tws_halves_of(0);
  if (!args->varying && args->parameters[2] == 0 && args->parameters[3] < TWS_NARROW_RANGE)
    value.low = tws_next_below(stream, top.low + 1);
  else
    value = tws_next_up_to(stream, top);
  value = tws_halves_add(min, value);
  tws_item_put_halves(args, work, item, 0, value.high, value.low);
}

#define TWS_FAMILY integer
#define TWS_FAMILY_ITEM tws_integer_item
#include "../sampling/fill.h"
#endif

#endif
