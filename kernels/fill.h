// The fill kernel. Each distribution ends by including this file, which makes tws_fill_<family>.
//
// It first defines TWS_FAMILY, its name, and one of:
//   TWS_FAMILY_VALUE(stream, plan)  an item that is one word, with
//   TWS_FAMILY_PLAN(parameter)      its plan, of type tws_<family>_plan, from parameter(0), ...
//   TWS_FAMILY_PAIR(streams, plans, values)  in place of VALUE, for paired streams
//   TWS_FAMILY_ITEM                 a function that writes its own item
// It may add TWS_FAMILY_RUN(streams, plans, run), a faster way to the same values for several
// rounds on a CPU, which returns false if it does not apply.

#ifdef TWS_CORE_KERNELS

#ifdef TWS_FAMILY_PAIR
#define TWS_WAYS 2
#else
#define TWS_WAYS 1
#endif
#define TWS_HELD ((int64_t)TWS_WAYS * TWS_LANES) // streams in registers
#define TWS_OWN(name) TWS_JOIN(TWS_JOIN(tws_, TWS_FAMILY), name)

#ifndef TWS_FAMILY_ITEM
TWS_INLINE TWS_OWN(_plan)
    TWS_OWN(_plan_for)(const tws_fill_arguments *args, const tws_work *work, tws_item item) {
#define TWS_PARAMETER(number) tws_item_parameter(args, work, item, number)
  return TWS_FAMILY_PLAN(TWS_PARAMETER);
#undef TWS_PARAMETER
}

// One round of `live` streams, whose items start at `index`.
TWS_INLINE void TWS_OWN(_round)(const tws_fill_arguments *args, const tws_work *work,
                                tws_stream *streams, const TWS_OWN(_plan) * plans, int64_t index,
                                int64_t live) {
  tws_real values[TWS_WAYS];
#ifdef TWS_FAMILY_PAIR
  TWS_FAMILY_PAIR(streams, plans, values);
#else
  values[0] = TWS_FAMILY_VALUE(streams, plans[0]);
#endif
  TWS_GLOBAL tws_scalar *to = TWS_BUFFER(tws_scalar, TWS_FILL_OUTPUT) + index;
  TWS_UNROLL
  for (int64_t way = 0; way < TWS_WAYS; way++) {
    if (args->far && live >= TWS_HELD)
      tws_store_far(to + way * TWS_LANES, values[way]);
    else
      tws_store_some(to + way * TWS_LANES, live - way * TWS_LANES, values[way]);
  }
}
#endif

// Takes the streams from `first` up to `end`, or as many as fit in registers, through some rounds.
TWS_INLINE void TWS_OWN(_block)(const tws_fill_arguments *args, const tws_work *work, int64_t first,
                                int64_t end, int64_t first_round, int64_t end_round) {
  TWS_GLOBAL uint32_t *states = TWS_BUFFER(uint32_t, TWS_FILL_STATES);
  const int64_t live = tws_least(tws_least(end, args->items) - first, TWS_HELD);
  tws_stream streams[TWS_WAYS];
  TWS_UNROLL
  for (int64_t way = 0; way < TWS_WAYS; way++) {
    const int64_t own = first + way * TWS_LANES < end ? first + way * TWS_LANES : first;
    streams[way] = tws_stream_load_some(states, args->set_size, own, end - own);
  }
#ifdef TWS_FAMILY_ITEM
  for (int64_t round = first_round; round < end_round; round++) {
    const tws_item item = {round * args->round_size + first, live};
    TWS_FAMILY_ITEM(args, work, item, streams);
  }
#else
  // Shared parameters make one plan for all the rounds.
  const int64_t stretch = args->varying ? 1 : end_round - first_round;
  for (int64_t round = first_round; round < end_round; round += stretch) {
    const int64_t index = round * args->round_size + first;
    TWS_OWN(_plan) plans[TWS_WAYS];
    TWS_UNROLL
    for (int64_t way = 0; way < TWS_WAYS; way++) {
      const int64_t skip = way * TWS_LANES < live ? way * TWS_LANES : 0;
      const tws_item item = {index + skip, live - skip};
      plans[way] = TWS_OWN(_plan_for)(args, work, item);
    }
#if defined(TWS_FAMILY_RUN) && TWS_LANES > 1
    const tws_run run = {TWS_BUFFER(tws_scalar, TWS_FILL_OUTPUT) + index, args->round_size, stretch,
                         args->far != 0};
    if (live == TWS_HELD && stretch >= 4 && TWS_FAMILY_RUN(streams, plans, run)) break;
#endif
    for (int64_t i = 0; i < stretch; i++)
      TWS_OWN(_round)(args, work, streams, plans, index + i * args->round_size, live);
  }
#endif
  TWS_UNROLL
  for (int64_t way = 0; way < TWS_WAYS; way++) {
    const int64_t own = first + way * TWS_LANES;
    tws_stream_store_some(states, args->set_size, own, end - own, streams[way]);
  }
}

TWS_KERNEL(TWS_JOIN(tws_fill_, TWS_FAMILY), tws_fill_arguments) {
  const int64_t start = work->index * args->span - args->shift;
  const int64_t end = tws_least(start + args->span, args->streams);
  // A CPU sweeps its streams a few rounds at a time, to write to few pages at once.
  const int64_t sweep = TWS_LANES > 1 || args->span > TWS_WAYS ? TWS_RUN_ROUNDS : args->rounds;
  for (int64_t round = 0; round < args->rounds; round += sweep)
    for (int64_t first = start < 0 ? 0 : start; first < end; first += TWS_HELD)
      TWS_OWN(_block)(args, work, first, end, round, tws_least(round + sweep, args->rounds));
  if (args->far) tws_fence();
}

#undef TWS_HELD
#undef TWS_OWN
#undef TWS_WAYS
#endif

#undef TWS_FAMILY
#undef TWS_FAMILY_ITEM
#undef TWS_FAMILY_PAIR
#undef TWS_FAMILY_PLAN
#undef TWS_FAMILY_RUN
#undef TWS_FAMILY_VALUE
