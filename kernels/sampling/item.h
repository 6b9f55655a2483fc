// What a distribution sees of a fill: its arguments, and where the items of its lanes go.
#ifndef TWS_KERNELS_ITEM_H
#define TWS_KERNELS_ITEM_H

#include "../math/log.h"
#include "../core/stream.h"
#include "../core/work.h"

#define TWS_FILL_PARAMETERS 4

// The rounds that a CPU draws at a time, and the vectors of items in a tile (see staged_fill.h).
#define TWS_SWEEP 64
#define TWS_TILE_VECTORS 32

// The vectors of streams in a bundle, which only the CPU backend has (see bundled_fill.h), and the
// most streams that those can be.
#if defined(TWS_VECTOR_BITS) && defined(TWS_CORE_KERNELS)
#define TWS_BUNDLE 8
#define TWS_FOR_BUNDLE(i)                                                                          \
  TWS_ROLLED                                                                                       \
  for (int32_t i = 0; (i) < TWS_BUNDLE; (i)++)
#endif
#define TWS_BUNDLED_STREAMS 128

// A fill goes in rounds, in which every stream gives one item: a value, a vector or a matrix. In
// round r, stream s gives item r * round_size + s.
typedef struct {
  int64_t set_size, round_size, rounds;
  int64_t streams;     // how many of the set's streams are drawn from
  int64_t items;       // how many of their items are kept: one fewer for an odd number of normals
  int64_t span;        // streams for each work item
  int64_t shift;       // the first work item takes this many fewer, which aligns the others' stores
  int64_t nontemporal; // whether aligned stores bypass the cache
  int64_t fine;        // whether each uniform takes two steps
  int64_t width;       // values in an item
  int64_t item_stride, value_stride; // between items in the output, and between an item's values
  int64_t varying; // if not 0, items have their own parameters, and this is their number
  // If bit p is set, buffer TWS_FILL_TABLE + p has parameter p for each item.
  int64_t own_buffers;
  int64_t sizes[3];
  uint64_t parameters[TWS_FILL_PARAMETERS];
} tws_fill_arguments;

enum { TWS_FILL_STATES, TWS_FILL_OUTPUT, TWS_FILL_TABLE };

// The items index, index + 1, ... of the first `live` lanes.
typedef struct {
  int64_t index, live;
} tws_item;

TWS_INLINE tws_real tws_item_parameter(const tws_fill_arguments *args, const tws_work *work,
                                       tws_item item, int64_t number) {
  if (!(args->own_buffers >> number & 1)) return tws_argument(args->parameters[number]);
  return tws_load_some(TWS_BUFFER(const tws_scalar, TWS_FILL_TABLE + number) + item.index,
                       item.live);
}

// tws_item_parameter for a distribution with too many parameters for the arguments. The table has a
// row for each of those entries, with one value or with one for each item.
TWS_INLINE tws_real tws_item_entry(const tws_fill_arguments *args, const tws_work *work,
                                   tws_item item, int64_t number) {
  TWS_GLOBAL const tws_scalar *table = TWS_BUFFER(const tws_scalar, TWS_FILL_TABLE);
  if (!args->varying) return TWS_REAL(table[number]);
  return tws_load_some(table + number * args->varying + item.index, item.live);
}

// Writes an item of one value, for each of `live` lanes from `index` on.
TWS_INLINE void tws_item_store(const tws_fill_arguments *args, const tws_work *work, int64_t index,
                               int64_t live, tws_real value) {
  TWS_GLOBAL tws_scalar *to = TWS_BUFFER(tws_scalar, TWS_FILL_OUTPUT) + index;
  if (args->nontemporal && live >= TWS_LANES)
    tws_store_nontemporal(to, value);
  else
    tws_store_some(to, live, value);
}

// Writes value number `place` of each lane's item.
TWS_INLINE void tws_item_put(const tws_fill_arguments *args, const tws_work *work, tws_item item,
                             int64_t place, tws_real value) {
  TWS_GLOBAL tws_scalar *to =
      TWS_BUFFER(tws_scalar, TWS_FILL_OUTPUT) + item.index * args->item_stride;
  if (args->width == 1)
    tws_store_some(to, item.live, value);
  else
    tws_store_strided(to + place * args->value_stride, args->item_stride, item.live, value);
}

// The words that a staged draw starts from: words[way][step], for paired streams and for items of
// two steps.
typedef struct {
  tws_word_format format;
  bool fine; // a uniform takes two steps
  tws_u32 words[2][2];
} tws_item_words;

TWS_INLINE tws_real tws_item_uniform(const tws_item_words *from, int32_t way) {
#if TWS_REAL_BITS == 64
  if (from->fine)
    return tws_fine_uniform_of(from->format, from->words[way][0], from->words[way][1]);
#endif
  return tws_uniform_of(from->format, from->words[way][0]);
}

// Removes rejected trials, which are negative, by moving each lane's other values to the front.
// Returns each lane's number of rejections.
TWS_OUTLINE tws_real tws_close_gaps(tws_real *values, int32_t count) {
  tws_word gaps = TWS_WORD(0), kept = TWS_WORD(0); // kept: how many come before the first gap
  for (int32_t i = 0; i < count; i++) {
    gaps += tws_as_word(values[i]) >> (TWS_REAL_BITS - 1);
    kept += (gaps - 1) >> (TWS_REAL_BITS - 1);
  }
  if (count < 2) return tws_word_to_whole(gaps);
  uint32_t starts[TWS_LANES];
  tws_scalar *all = (tws_scalar *)values;
  tws_store_u32(starts, tws_narrow(kept));
  TWS_ROLLED
  for (int64_t lane = 0; lane < TWS_LANES; lane++) {
    tws_scalar *to = all + (int64_t)starts[lane] * TWS_LANES + lane;
    for (int64_t from = (int64_t)starts[lane] + 1; from < count; from++) {
      const tws_scalar value = all[from * TWS_LANES + lane];
      *to = value;
      to += (int64_t)(value >= 0) * TWS_LANES;
    }
  }
  return tws_word_to_whole(gaps);
}

// What a staged draw carries from one stage to the next.
typedef struct {
  tws_log_parts logarithm;
  tws_real first, second;
  tws_u32 place, past; // for inversion: a piece of the table, and the depth past its start
} tws_partial;

#if TWS_REAL_BITS == 64
// The bits of the 64-bit integer that equals a whole real.
TWS_INLINE tws_real tws_as_count(tws_real whole) {
  return tws_as_real(tws_whole_to_word(whole));
}
#else
// Writes a 64-bit integer given in two halves.
TWS_INLINE void tws_item_put_halves(const tws_fill_arguments *args, const tws_work *work,
                                    tws_item item, int64_t place, tws_word high, tws_word low) {
  TWS_GLOBAL uint64_t *to = TWS_BUFFER(uint64_t, TWS_FILL_OUTPUT) + item.index * args->item_stride +
                            place * args->value_stride;
#ifdef tws_store_halves
  if (item.live >= TWS_LANES && args->item_stride == 1) {
    tws_store_halves(to, high, low);
    return;
  }
#endif
  uint32_t highs[TWS_LANES], lows[TWS_LANES];
  tws_store_u32(highs, high);
  tws_store_u32(lows, low);
  if (item.live >= TWS_LANES && !tws_any(tws_word_less(0, high))) {
    TWS_UNROLL
    for (int32_t lane = 0; lane < TWS_LANES; lane++, to += args->item_stride)
      *to = lows[lane];
    return;
  }
  TWS_ROLLED
  for (int32_t lane = 0; lane < tws_imin(item.live, TWS_LANES); lane++)
    to[lane * args->item_stride] = (uint64_t)highs[lane] << 32 | lows[lane];
}
#endif

#endif
