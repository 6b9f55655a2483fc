// k of 1..n in the order drawn: the first k swaps of a Fisher-Yates shuffle. Time and
// memory follow k. sizes[0] is n, and sizes[1] the way in which the swaps are played. Every way
// gives the same subset.
#ifndef TWS_KERNELS_SUBSET_H
#define TWS_KERNELS_SUBSET_H

#include "integer.h"

#define TWS_SHORT_SUBSET 48

enum {
  TWS_SWAPS_IN_LANES, // for a short subset
  TWS_SWAPS_IN_ARRAY, // of all n places, where n is not much more than k
  TWS_SWAPS_IN_TABLE  // a hash table of sizes[2] slots, for the places that a swap has touched
};

#if TWS_REAL_BITS == 32
// Swap i takes what lies at a place p >= i. If an earlier swap t chose p, it left there what lay
// at t, so walking back through the swaps finds the original place. Scratch: k words a lane.
TWS_INLINE void tws_short_subset(const tws_fill_arguments *args, const tws_work *work,
                                 tws_item item, tws_stream *stream) {
  for (uint32_t i = 0; i < args->width; i++) {
    tws_word place = tws_next_below(stream, TWS_WORD((uint32_t)args->sizes[0] - i)) + i;
    TWS_SCRATCH(tws_word, i) = place;
    for (uint32_t t = i; t-- > 0;)
      place = tws_select_word(tws_word_equal(place, TWS_SCRATCH(tws_word, t)), t, place);
    tws_item_put_halves(args, work, item, i, TWS_WORD(0), place + 1);
  }
}

TWS_INLINE uint64_t tws_slot_get(const tws_work *work, int64_t field) {
  return (uint64_t)TWS_SCRATCH(uint32_t, 2 * field) << 32 | TWS_SCRATCH(uint32_t, 2 * field + 1);
}

TWS_INLINE void tws_slot_set(const tws_work *work, int64_t field, uint64_t value) {
  TWS_SCRATCH(uint32_t, 2 * field) = (uint32_t)(value >> 32);
  TWS_SCRATCH(uint32_t, 2 * field + 1) = (uint32_t)value;
}

// The slot that holds a place, or the empty one where it belongs. A slot is two fields: the
// place, from 1, and what lies there. Places are random, so they are their own hash.
TWS_INLINE int64_t tws_slot_find(const tws_work *work, int64_t slots, uint64_t place) {
  int64_t slot = (int64_t)place & (slots - 1);
  while (tws_slot_get(work, 2 * slot) != place && tws_slot_get(work, 2 * slot) != 0)
    slot = (slot + 1) & (slots - 1);
  return slot;
}

TWS_INLINE uint64_t tws_slot_content(const tws_work *work, int64_t slot, uint64_t place) {
  return tws_slot_get(work, 2 * slot) == place ? tws_slot_get(work, 2 * slot + 1) : place;
}

TWS_INLINE void tws_begin_swaps(const tws_fill_arguments *args, const tws_work *work) {
  if (args->sizes[1] == TWS_SWAPS_IN_ARRAY)
    for (int64_t place = 0; place < args->sizes[0]; place++)
      TWS_SCRATCH(uint32_t, place) = (uint32_t)place + 1;
  else
    for (int64_t slot = 0; slot < args->sizes[2]; slot++)
      tws_slot_set(work, 2 * slot, 0);
}

// Plays the swaps from `first` up to `end`. `chosen` has the place of each, from 1, and receives
// what lay there.
TWS_INLINE void tws_play_swaps(const tws_fill_arguments *args, const tws_work *work,
                               TWS_GLOBAL uint64_t *chosen, int64_t first, int64_t end) {
  enum { AHEAD = 24, PLACES_IN_CACHE = 1 << 15 };
  const int64_t stride = args->value_stride, slots = args->sizes[2],
                fetched_end = args->width > PLACES_IN_CACHE ? end - AHEAD : 0;
  if (args->sizes[1] == TWS_SWAPS_IN_ARRAY) {
    for (int64_t i = first; i < end; i++) {
      if (i < fetched_end) tws_prefetch(&TWS_SCRATCH(uint32_t, chosen[(i + AHEAD) * stride] - 1));
      const uint64_t place = chosen[i * stride] - 1;
      chosen[i * stride] = TWS_SCRATCH(uint32_t, place);
      TWS_SCRATCH(uint32_t, place) = TWS_SCRATCH(uint32_t, i);
    }
    return;
  }
  for (int64_t i = first; i < end; i++) {
    if (i < fetched_end)
      tws_prefetch(&TWS_SCRATCH(uint32_t, 4 * (chosen[(i + AHEAD) * stride] & (slots - 1))));
    const uint64_t front = (uint64_t)i + 1, place = chosen[i * stride];
    const uint64_t displaced = tws_slot_content(work, tws_slot_find(work, slots, front), front);
    const int64_t slot = tws_slot_find(work, slots, place);
    chosen[i * stride] = tws_slot_content(work, slot, place);
    tws_slot_set(work, 2 * slot, place);
    tws_slot_set(work, 2 * slot + 1, displaced);
  }
}

// Draws all the places in lanes, and then plays each lane's swaps.
TWS_INLINE void tws_long_subset(const tws_fill_arguments *args, const tws_work *work, tws_item item,
                                tws_stream *stream) {
  const int64_t n = args->sizes[0];
  int64_t i = 0;
  for (; i < args->width && n > TWS_NARROW_RANGE; i++) {
    const tws_halves offset = tws_next_up_to(stream, tws_halves_of((uint64_t)(n - i - 1)));
    const tws_halves place = tws_halves_add(offset, tws_halves_of((uint64_t)i + 1));
    tws_item_put_halves(args, work, item, i, place.high, place.low);
  }
  for (; i < args->width; i++)
    tws_item_put_halves(args, work, item, i, TWS_WORD(0),
                        tws_next_below(stream, TWS_WORD((uint32_t)(n - i))) + ((uint32_t)i + 1));
  for (int64_t lane = 0; lane < item.live; lane++) {
    tws_begin_swaps(args, work);
    tws_play_swaps(args, work,
                   TWS_BUFFER(uint64_t, TWS_FILL_OUTPUT) + (item.index + lane) * args->item_stride,
                   0, args->width);
  }
}

TWS_INLINE void tws_subset_item(const tws_fill_arguments *args, const tws_work *work, tws_item item,
                                tws_stream *stream) {
  if (args->sizes[1] == TWS_SWAPS_IN_LANES)
    tws_short_subset(args, work, item, stream);
  else
    tws_long_subset(args, work, item, stream);
}

#define TWS_FAMILY subset
#define TWS_FAMILY_ITEM tws_subset_item
#include "../sampling/fill.h"
#endif

#endif
