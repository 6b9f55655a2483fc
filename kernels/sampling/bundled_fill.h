// Part of fill.h: a CPU's fast way to a draw of many steps, with the same values.
//
// In a whole draw each operation waits for the one before. A bundle is a few vectors of streams,
// which go through each short step of one round together, so that their waits overlap. Unlike the
// tiles of staged_fill.h, a bundle serves items with their own parameters and any number of steps.

// Takes whole bundles from `first` on through the rounds. Returns the first stream left.
TWS_INLINE int64_t TWS_OWN(_bundled)(const tws_fill_arguments *args, const tws_work *work,
                                     int64_t first, int64_t end, int64_t first_round,
                                     int64_t end_round) {
  enum { STREAMS = TWS_BUNDLE * TWS_LANES };
  uint32_t *states = TWS_BUFFER(uint32_t, TWS_FILL_STATES);
#ifdef TWS_FAMILY_ITEM
  if (args->varying) return first;
#else
  TWS_OWN(_plan) plans[TWS_BUNDLE];
  bool has_plans = false;
#endif
  for (; end - first >= STREAMS; first += STREAMS) {
    tws_stream streams[TWS_BUNDLE];
    TWS_FOR_BUNDLE (i)
      streams[i] =
          tws_stream_load_some(states, args->set_size, first + (int64_t)i * TWS_LANES, TWS_LANES);
    for (int64_t round = first_round; round < end_round; round++) {
      const int64_t index = round * args->round_size + first;
#ifdef TWS_FAMILY_ITEM
      TWS_FAMILY_BUNDLE(args, work, index, streams);
#else
      tws_real values[TWS_BUNDLE];
      if (args->varying || !has_plans) {
        TWS_FOR_BUNDLE (i)
          plans[i] =
              TWS_OWN(_plan_for)(args, work, (tws_item){index + (int64_t)i * TWS_LANES, TWS_LANES});
      }
      has_plans = true;
      TWS_FAMILY_BUNDLE(streams, plans, values);
      TWS_FOR_BUNDLE (i)
        tws_item_store(args, work, index + (int64_t)i * TWS_LANES, TWS_LANES, values[i]);
#endif
    }
    TWS_FOR_BUNDLE (i)
      tws_stream_store_some(states, args->set_size, first + (int64_t)i * TWS_LANES, TWS_LANES,
                            streams[i]);
  }
  return first;
}
