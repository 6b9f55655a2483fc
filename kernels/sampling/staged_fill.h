// Part of fill.h: a CPU's fast way to a draw in stages, with the same values.
//
// In a whole draw each operation waits for the one before, and there are too few registers to
// overlap several draws. So a tile of draws goes through one short loop for the generator and one
// for each stage, in which no draw waits for another. A tile is a few rounds of a few groups of
// streams; a group is what fills the registers.

#ifdef TWS_FAMILY_TRIALS
#define TWS_STEPS 2
#else
#define TWS_STEPS 1
#endif

typedef struct {
  int64_t first, first_round;
  int32_t groups, rounds;
  int32_t steps;    // of each stream, for an item
  int32_t sweep;    // rounds in a group's row of `trials`
  tws_real *trials; // where trials go in place of the output
} TWS_OWN(_tile);

// The stages from `start` up to `end`, for the whole tile. Without `words`, it steps MRG31k3p
// itself.
TWS_INLINE void TWS_OWN(_pass)(const tws_fill_arguments *args, const tws_work *work,
                               const TWS_OWN(_plan) * plans, TWS_OWN(_tile) tile, int32_t start,
                               int32_t end, tws_item_words from, const tws_u32 *words,
                               tws_partial *partial) {
  TWS_GLOBAL uint32_t *states = TWS_BUFFER(uint32_t, TWS_FILL_STATES);
  const int64_t run = (int64_t)tile.rounds * tile.steps;
  for (int64_t group = 0; group < tile.groups; group++) {
    const int64_t first = tile.first + group * TWS_GROUP;
    int64_t index = tile.first_round * args->round_size + first;
    // Some families need no index, and some no partial results.
    (void)index;
    (void)partial;
    tws_stream streams[TWS_WAYS];
    TWS_UNROLL
    for (int64_t way = 0; way < TWS_WAYS; way++)
      if (!words)
        streams[way] =
            tws_stream_load_some(states, args->set_size, first + way * TWS_LANES, TWS_LANES);
    for (int64_t round = 0; round < tile.rounds; round++, partial++, index += args->round_size) {
      tws_real values[TWS_WAYS];
      TWS_UNROLL
      for (int64_t way = 0; way < TWS_WAYS; way++) {
        const int64_t place = (group * TWS_WAYS + way) * run + round * tile.steps;
        from.words[way][0] = words ? words[place] : tws_mrg31k3p_step(streams[way].terms);
        from.words[way][1] = words             ? words[place + tile.steps - 1]
                             : tile.steps == 2 ? tws_mrg31k3p_step(streams[way].terms)
                                               : from.words[way][0];
      }
      TWS_UNROLL
      for (int32_t stage = start; stage < end; stage++)
        TWS_FAMILY_STAGE(stage, plans, &from, partial, values);
      if (end < TWS_FAMILY_STAGES) continue;
#ifdef TWS_FAMILY_TRIALS
      tile.trials[group * tile.sweep + round] = values[0];
#else
      TWS_UNROLL
      for (int64_t way = 0; way < TWS_WAYS; way++)
        TWS_FAMILY_STORE(args, work, index + way * TWS_LANES, TWS_LANES, values[way]);
#endif
    }
    TWS_UNROLL
    for (int64_t way = 0; way < TWS_WAYS; way++)
      if (!words)
        tws_stream_store_some(states, args->set_size, first + way * TWS_LANES, TWS_LANES,
                              streams[way]);
  }
}

TWS_INLINE void TWS_OWN(_draw_tile)(const tws_fill_arguments *args, const tws_work *work,
                                    const TWS_OWN(_plan) * plans, TWS_OWN(_tile) tile,
                                    tws_item_words from) {
  TWS_GLOBAL uint32_t *states = TWS_BUFFER(uint32_t, TWS_FILL_STATES);
  tws_u32 words[TWS_TILE_VECTORS * TWS_WAYS * 2];
  tws_partial partials[TWS_TILE_VECTORS];
  // The default generator runs inside the first stage, which mostly waits on a division or on
  // memory. With any other, the second stage fills that wait.
  if (!from.fine && tws_generator_in(states, args->set_size) == TWS_MRG31K3P) {
    TWS_OWN(_tile) plain = tile;
    plain.steps = TWS_STEPS;
    from.format = tws_mrg31k3p_format();
    from.fine = false;
    TWS_OWN(_pass)(args, work, plans, plain, 0, 1, from, 0, partials);
    if (TWS_FAMILY_STAGES > 1) TWS_OWN(_pass)(args, work, plans, tile, 1, 2, from, words, partials);
  } else {
    tws_draw_words(states, args->set_size, tile.first, tile.first + tile.groups * TWS_GROUP,
                   tile.rounds * tile.steps, words);
    TWS_OWN(_pass)
    (args, work, plans, tile, 0, TWS_FAMILY_STAGES > 1 ? 2 : 1, from, words, partials);
  }
  TWS_UNROLL
  for (int32_t stage = 2; stage < TWS_FAMILY_STAGES; stage++)
    TWS_OWN(_pass)(args, work, plans, tile, stage, stage + 1, from, words, partials);
}

#ifdef TWS_FAMILY_TRIALS
// For draws by rejection. Every item needs at least one trial, so the stages made one for each
// round, accepted or not. Here each lane drops its rejected trials, and draws the few values that
// it then lacks.
TWS_INLINE void TWS_OWN(_settle)(const tws_fill_arguments *args, const tws_work *work,
                                 TWS_OWN(_plan) plan, int64_t first, int64_t first_round,
                                 int32_t rounds, tws_real *trials) {
  tws_real missing = tws_close_gaps(trials, rounds);
  if (tws_any(tws_less(0, missing))) {
    TWS_GLOBAL uint32_t *states = TWS_BUFFER(uint32_t, TWS_FILL_STATES);
    tws_stream stream = tws_stream_load_some(states, args->set_size, first, TWS_LANES);
    do {
      tws_stream trial = stream;
      const tws_mask lacks = tws_less(0, missing);
      const tws_real value = TWS_FAMILY_VALUE(&trial, plan);
      tws_stream_adopt(&stream, lacks, trial);
      // The gaps are the last rounds, and a lane's first one is `missing` from the end.
      tws_real place = missing;
      for (int32_t round = rounds - 1; tws_any(tws_less(0, place)); round--, place -= 1)
        trials[round] = tws_select(tws_less(0, place), value, trials[round]);
      missing -= 1;
    } while (tws_any(tws_less(0, missing)));
    tws_stream_store_some(states, args->set_size, first, TWS_LANES, stream);
  }
  for (int32_t round = 0; round < rounds; round++)
    tws_item_store(args, work, (first_round + round) * args->round_size + first, TWS_LANES,
                   trials[round]);
}
#endif

// Takes whole groups from `first` on through the rounds, if it can. Returns the first stream left.
TWS_INLINE int64_t TWS_OWN(_staged)(const tws_fill_arguments *args, const tws_work *work,
                                    int64_t first, int64_t end, int64_t first_round,
                                    int32_t rounds) {
  if (args->varying) return first;
  const tws_item leading = {0, TWS_LANES};
  const TWS_OWN(_plan) plan = TWS_OWN(_plan_for)(args, work, leading), plans[2] = {plan, plan};
  const int32_t generator = tws_generator_in(TWS_BUFFER(uint32_t, TWS_FILL_STATES), args->set_size);
  tws_item_words from = {.format = tws_format_of(generator),
                         .fine = TWS_REAL_BITS == 64 && args->fine};
#ifdef TWS_FAMILY_TRIALS
  if (!TWS_FAMILY_TRIALS(plan)) return first;
  from.fine = false;
#endif
  // A stream's steps depend on each other. Where the generator has a loop of its own, a tile
  // therefore has fewer rounds and more groups, whose steps can overlap.
  const int32_t tile_rounds = (int32_t)tws_imin(
                    rounds, generator == TWS_MRG31K3P ? TWS_TILE_VECTORS : TWS_TILE_VECTORS / 4),
                max_groups = TWS_TILE_VECTORS / tile_rounds;
  tws_real trials[4 * TWS_SWEEP];
  for (int32_t groups; (groups = (int32_t)tws_imin((end - first) / TWS_GROUP, max_groups)) > 0;
       first += groups * TWS_GROUP) {
    for (int32_t round = 0; round < rounds; round += tile_rounds) {
      const TWS_OWN(_tile) tile = {first,
                                   first_round + round,
                                   groups,
                                   (int32_t)tws_imin(rounds - round, tile_rounds),
                                   TWS_STEPS + from.fine,
                                   rounds,
                                   trials + round};
      TWS_OWN(_draw_tile)(args, work, plans, tile, from);
    }
#ifdef TWS_FAMILY_TRIALS
    for (int64_t group = 0; group < groups; group++)
      TWS_OWN(_settle)
    (args, work, plan, first + group * TWS_GROUP, first_round, rounds, trials + group * rounds);
#endif
  }
  return first;
}

#undef TWS_STEPS
