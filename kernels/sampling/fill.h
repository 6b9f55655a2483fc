// The fill kernel. Each distribution ends by including this file, which makes tws_fill_<family>.
//
// It first defines TWS_FAMILY, its name, and one of:
//   TWS_FAMILY_ITEM                 a function that writes its own item
//   TWS_FAMILY_VALUE(stream, plan)  an item that is one word
//   TWS_FAMILY_STAGE(stage, plans, words, partial, values)
//                                   the same from one uniform, in TWS_FAMILY_STAGES stages, which a
//                                   CPU runs faster; with TWS_FAMILY_PAIRED, two from paired
//                                   streams
// The last two need TWS_FAMILY_PLAN(parameter): a tws_<family>_plan from parameter(0), ...
//
// TWS_FAMILY_STORE may take the place of tws_item_store. TWS_FAMILY_BUNDLE(streams, plans, values)
// may draw a bundle of values at once, or TWS_FAMILY_BUNDLE(args, work, index, streams) of items.
//
// A draw by rejection may have both VALUE and STAGE, and TWS_FAMILY_TRIALS(plan). Where that is
// true, the stages make one trial from two steps, and a negative value stands for a rejection.

#ifdef TWS_CORE_KERNELS

// The vectors of streams that step together. Box-Muller takes a uniform from each of two.
#ifdef TWS_FAMILY_PAIRED
#define TWS_WAYS 2
#else
#define TWS_WAYS 1
#endif
#define TWS_GROUP ((int64_t)TWS_WAYS * TWS_LANES) // the streams that are in registers together
#define TWS_OWN(name) TWS_JOIN(TWS_JOIN(tws_, TWS_FAMILY), name)

#ifndef TWS_FAMILY_STORE
#define TWS_FAMILY_STORE tws_item_store
#endif

#ifndef TWS_FAMILY_ITEM
TWS_INLINE TWS_OWN(_plan)
    TWS_OWN(_plan_for)(const tws_fill_arguments *args, const tws_work *work, tws_item item) {
#define TWS_PARAMETER(number) tws_item_parameter(args, work, item, number)
  return TWS_FAMILY_PLAN(TWS_PARAMETER);
#undef TWS_PARAMETER
}

// One round: each of `live` streams gives one item. Those are stored from `index` on.
TWS_INLINE void TWS_OWN(_round)(const tws_fill_arguments *args, const tws_work *work,
                                tws_stream *streams, const TWS_OWN(_plan) * plans, int64_t index,
                                int64_t live) {
  tws_real values[TWS_WAYS];
#ifdef TWS_FAMILY_VALUE
  values[0] = TWS_FAMILY_VALUE(streams, plans[0]);
#else
  tws_item_words from;
  tws_partial partial;
  from.format = tws_format_of(tws_generator_of(streams));
  from.fine = TWS_REAL_BITS == 64 && args->fine;
  TWS_UNROLL
  for (int32_t way = 0; way < TWS_WAYS; way++) {
    from.words[way][0] = tws_next_bits(&streams[way]);
    from.words[way][1] = from.fine ? tws_next_bits(&streams[way]) : from.words[way][0];
  }
  TWS_UNROLL
  for (int32_t stage = 0; stage < TWS_FAMILY_STAGES; stage++)
    TWS_FAMILY_STAGE(stage, plans, &from, &partial, values);
  (void)partial;
#endif
  TWS_UNROLL
  for (int64_t way = 0; way < TWS_WAYS; way++)
    TWS_FAMILY_STORE(args, work, index + way * TWS_LANES, live - way * TWS_LANES, values[way]);
}
#endif

// Shared parameters make one plan, which a work item keeps for all its groups and rounds.
typedef struct {
#ifndef TWS_FAMILY_ITEM
  TWS_OWN(_plan) plans[TWS_WAYS];
#endif
  bool are_made;
} TWS_OWN(_kept);

// Draws the rounds from `first_round` up to `end_round` for one group of streams, which starts at
// `first` and stops short of `end`. The states stay in registers meanwhile.
TWS_INLINE void TWS_OWN(_block)(const tws_fill_arguments *args, const tws_work *work, int64_t first,
                                int64_t end, int64_t first_round, int64_t end_round,
                                TWS_OWN(_kept) * kept) {
  TWS_GLOBAL uint32_t *states = TWS_BUFFER(uint32_t, TWS_FILL_STATES);
  const int64_t live = tws_imin(tws_imin(end, args->items) - first, TWS_GROUP);
  tws_stream streams[TWS_WAYS];
  TWS_UNROLL
  for (int64_t way = 0; way < TWS_WAYS; way++) {
    const int64_t own = first + way * TWS_LANES < end ? first + way * TWS_LANES : first;
    streams[way] = tws_stream_load_some(states, args->set_size, own, end - own);
  }
#ifdef TWS_FAMILY_ITEM
  (void)kept;
  for (int64_t round = first_round; round < end_round; round++) {
    const tws_item item = {round * args->round_size + first, live};
    TWS_FAMILY_ITEM(args, work, item, streams);
  }
#else
  const int64_t stretch = args->varying ? 1 : end_round - first_round;
  for (int64_t round = first_round; round < end_round; round += stretch) {
    const int64_t index = round * args->round_size + first;
    TWS_UNROLL
    for (int64_t way = 0; way < TWS_WAYS; way++) {
      const int64_t skip = way * TWS_LANES < live ? way * TWS_LANES : 0;
      const tws_item item = {index + skip, live - skip};
      if (!kept->are_made) kept->plans[way] = TWS_OWN(_plan_for)(args, work, item);
    }
    kept->are_made = TWS_LANES > 1 && !args->varying;
    for (int64_t i = 0; i < stretch; i++)
      TWS_OWN(_round)(args, work, streams, kept->plans, index + i * args->round_size, live);
  }
#endif
  TWS_UNROLL
  for (int64_t way = 0; way < TWS_WAYS; way++) {
    const int64_t own = first + way * TWS_LANES;
    tws_stream_store_some(states, args->set_size, own, end - own, streams[way]);
  }
}

#if defined(TWS_FAMILY_STAGE) && TWS_LANES > 1
#include "staged_fill.h"
#endif
#if defined(TWS_FAMILY_BUNDLE) && defined(TWS_BUNDLE)
#include "bundled_fill.h"
#endif

TWS_KERNEL(TWS_JOIN(tws_fill_, TWS_FAMILY), tws_fill_arguments) {
  const int64_t start = work->index * args->span - args->shift;
  const int64_t end = tws_imin(start + args->span, args->streams);
  // Each round is stored in another part of the output. So a CPU takes all its streams through a
  // few rounds before the next few, and then writes to few pages at once.
  // Parameters for each item are read in the same pattern, which a processor foresees for fewer
  // rounds.
  const int64_t sweep = TWS_LANES == 1 && args->span <= TWS_WAYS ? args->rounds
                        : args->varying                          ? TWS_SWEEP / 16
                                                                 : TWS_SWEEP;
  TWS_OWN(_kept) kept = {.are_made = false};
  for (int64_t round = 0; round < args->rounds; round += sweep) {
    const int64_t end_round = tws_imin(round + sweep, args->rounds);
    int64_t first = start < 0 ? 0 : start;
#if defined(TWS_FAMILY_STAGE) && TWS_LANES > 1
    first = TWS_OWN(_staged)(args, work, first, tws_imin(end, args->items), round,
                             (int32_t)(end_round - round));
#endif
#if defined(TWS_FAMILY_BUNDLE) && defined(TWS_BUNDLE)
    first = TWS_OWN(_bundled)(args, work, first, tws_imin(end, args->items), round, end_round);
#endif
    for (; first < end; first += TWS_GROUP)
      TWS_OWN(_block)(args, work, first, end, round, end_round, &kept);
  }
  if (args->nontemporal) tws_fence();
}

#undef TWS_GROUP
#undef TWS_OWN
#undef TWS_WAYS
#endif

#undef TWS_FAMILY
#undef TWS_FAMILY_BUNDLE
#undef TWS_FAMILY_ITEM
#undef TWS_FAMILY_PAIRED
#undef TWS_FAMILY_PLAN
#undef TWS_FAMILY_STAGE
#undef TWS_FAMILY_STAGES
#undef TWS_FAMILY_STORE
#undef TWS_FAMILY_TRIALS
#undef TWS_FAMILY_VALUE
