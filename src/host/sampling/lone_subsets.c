// The CPU's way to a few long subsets, such as one permutation. The values are the kernel's.
//
// The kernel gives each subset a lane, where each step waits for the one before. Here all lanes
// draw the words of one stream, from places that lie a jump apart. The call can also be cancelled
// between two blocks of words.
#define TWS_REAL_BITS 32 // that of the kernel's functions

#include "family.h"
#include "host/streams/generators.h"
#include "kernels/distributions/subset.h"

// A block is RUNS runs of words, each from a copy of the stream. Runs that are shorter than
// SHORTEST_RUN do not repay their jumps.
enum { RUNS = 16, SHORTEST_RUN = 96, LONGEST_RUN = 512, PITCH = 32, HUGE_SUBSET = 1 << 20 };

typedef struct {
  tws_call *call;
  const tws_generator_row *row;
  tws_generator generator;
  tws_state state;
  tws_fill bits; // draws the words
  tws_jump jump; // by `jumped` steps
  int64_t jumped;
  uint32_t *words;
} word_source;

bool tws_are_lone_subsets(const tws_backend *backend, const tws_fill *fill, int64_t items) {
  const tws_fill_arguments *args = &fill->arguments;
  return backend->is_host && fill->family->shape == tws_subset_shape &&
         args->sizes[1] != TWS_SWAPS_IN_LANES && args->sizes[0] <= TWS_NARROW_RANGE &&
         items <= (args->width < HUGE_SUBSET ? 2 : backend->lanes);
}

static tws_state state_at(const uint32_t *states, int64_t count, int64_t index) {
  tws_state state;
  for (int64_t term = 0; term < 6; term++)
    state.values[term] = states[term * tws_state_pitch(count) + index];
  return state;
}

static void set_state_at(uint32_t *states, int64_t count, int64_t index, tws_state state) {
  for (int64_t term = 0; term < 6; term++)
    states[term * tws_state_pitch(count) + index] = state.values[term];
}

// Word i of run r goes to words[i * RUNS + r].
static tws_status draw_runs(word_source *from, int64_t length) {
  uint32_t states[6 * PITCH + 1] = {[6 * PITCH] = (uint32_t)from->generator};
  if (!from->words) {
    const tws_distribution bits = tws_bits();
    TWS_TRY(tws_fill_plan(&bits, NULL, TWS_I32, &from->bits));
    TWS_TEMPORARY(from->call, from->words, (int64_t)RUNS * LONGEST_RUN);
  }
  if (from->jumped != length) from->jump = from->row->kind->jump_of(from->row, length, 0);
  from->jumped = length;
  for (int64_t run = 0; run < RUNS; run++) {
    if (run > 0) from->state = from->row->kind->apply(from->row, &from->jump, from->state);
    set_state_at(states, RUNS, run, from->state);
  }
  const tws_source source = {tws_start_of(states), RUNS, RUNS, from->generator};
  TWS_TRY(tws_fill_run(from->call, &from->bits, source, 0, RUNS * length, RUNS * length,
                       tws_start_of(from->words)));
  from->state = state_at(states, RUNS, RUNS - 1);
  return TWS_OK;
}

// Gives swap `done` its place, unless the word is rejected. Returns how many swaps then have one.
static inline int64_t use_word(tws_word_format format, uint32_t word, int64_t n, uint64_t *chosen,
                               int64_t done) {
  uint32_t offset;
  if (TWS_EXPECT(tws_word_below(format, word, (uint32_t)(n - done), &offset), 0)) return done;
  chosen[done] = offset + (uint64_t)done + 1;
  return done + 1;
}

// Each swap needs at least one word, so no block draws a word too many.
static tws_status draw_subset(word_source *from, const tws_fill_arguments *args,
                              const tws_work *work, uint64_t *chosen, double start, double share) {
  const tws_word_format format = tws_format_of(from->generator);
  const int64_t n = args->sizes[0], k = args->width;
  int64_t done = 0;
  tws_begin_swaps(args, work);
  for (int64_t length; (length = tws_imin((k - done) / RUNS, LONGEST_RUN)) >= SHORTEST_RUN;) {
    const int64_t first = done;
    tws_call_stage(from->call, start + share * (double)done / (double)k,
                   start + share * (double)done / (double)k);
    TWS_TRY(draw_runs(from, length));
    for (int64_t run = 0; run < RUNS; run++)
      for (int64_t i = 0; i < length; i++)
        done = use_word(format, from->words[i * RUNS + run], n, chosen, done);
    tws_play_swaps(args, work, chosen, first, done);
  }
  const int64_t first = done;
  tws_state state = from->state;
  while (done < k)
    done = use_word(format, tws_step(from->generator, state.values), n, chosen, done);
  from->state = state;
  tws_play_swaps(args, work, chosen, first, k);
  return TWS_OK;
}

tws_status tws_draw_lone_subsets(tws_call *call, const tws_fill *fill, tws_source source,
                                 int64_t items, tws_address to) {
  word_source from = {
      .call = call, .row = tws_generator_row_of(source.generator), .generator = source.generator};
  tws_fill_arguments args = fill->arguments;
  tws_address scratch;
  args.value_stride = 1;
  TWS_TRY(tws_call_buffer(call, (double)fill->scratch_bytes, &scratch));
  const tws_work work = {.scratch = scratch.memory, .scratch_pitch = 1};
  const double start = call->progress_from, end = call->progress_to,
               share = (end - start) / (double)items;
  for (int64_t item = 0; item < items; item++) {
    from.state = state_at(source.states.memory, source.set_size, item % source.used);
    TWS_TRY(draw_subset(&from, &args, &work,
                        (uint64_t *)((char *)to.memory + to.offset) + item * args.width,
                        start + share * (double)item, share));
    set_state_at(source.states.memory, source.set_size, item % source.used, from.state);
  }
  tws_call_stage(call, start, end);
  return tws_call_report(call, 1);
}
