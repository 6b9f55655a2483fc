// The kernel of parallel tempering. Write a log density over the lane types, then include this:
//
//   #include <twinstream/draw.h>
//   #define TWS_TEMPERING_KERNEL my_target
//   #define TWS_TEMPERING_DIMENSION 2
//   TWS_INLINE tws_real tws_log_density(const tws_real *x, TWS_GLOBAL const tws_scalar *data) { ...
//   } #include <twinstream/tempering.h>
//
// examples/tempering builds such a file and runs it with tws_tempering_run.
#ifndef TWINSTREAM_TEMPERING_H
#define TWINSTREAM_TEMPERING_H

#include <twinstream/draw.h>

typedef struct {
  int64_t ladders, replicas, dimension, swap_every;
  int64_t first, end;        // the steps of this launch; warm-up steps are negative
  int64_t fresh;             // whether the log densities are still to be found
  int64_t draw_every, draws; // 0 if none are kept
  uint64_t step;
} tws_tempering_arguments;

// The state is rows with a value for each ladder: a block of them for each replica, and a last
// block for the best point, whose counters are the invalid proposals and the kernel's dimension.
enum {
  TWS_LEVEL,
  TWS_ACCEPTED,
  TWS_SWAPPED,
  TWS_POINT,
  TWS_INVALID = TWS_ACCEPTED,
  TWS_BUILT_FOR = TWS_SWAPPED
};
enum { TWS_TEMPERING_STATE = 1, TWS_TEMPERING_BETAS, TWS_TEMPERING_DATA, TWS_TEMPERING_DRAWS };

#ifdef TWS_TEMPERING_KERNEL
#define TWS_RUNG_ROWS ((int64_t)TWS_POINT + TWS_TEMPERING_DIMENSION)
#define TWS_RUNG(replica, row) TWS_SCRATCH(tws_real, (replica)*TWS_RUNG_ROWS + (row))

TWS_INLINE tws_real tws_count_if(tws_mask mask, tws_real count) {
  return tws_select(mask, count + 1, count);
}

TWS_INLINE void tws_rung_take(const tws_work *work, int64_t replica, tws_mask taken,
                              const tws_real *x, tws_real level) {
  TWS_RUNG(replica, TWS_LEVEL) = tws_select(taken, level, TWS_RUNG(replica, TWS_LEVEL));
  for (int64_t i = 0; i < TWS_TEMPERING_DIMENSION; i++)
    TWS_RUNG(replica, TWS_POINT + i) = tws_select(taken, x[i], TWS_RUNG(replica, TWS_POINT + i));
}

// A random-walk Metropolis move, or, at the very start, the first look at the density.
TWS_INLINE void tws_rung_move(const tws_tempering_arguments *args, const tws_work *work,
                              tws_stream *stream, int64_t replica) {
  tws_real x[TWS_TEMPERING_DIMENSION];
  for (int64_t i = 0; i < TWS_TEMPERING_DIMENSION; i++) {
    x[i] = TWS_RUNG(replica, TWS_POINT + i);
    if (!args->fresh)
      x[i] = tws_flush(tws_fma(tws_next_normal(stream), tws_argument(args->step), x[i]));
  }
  // The sum rounds a product that the density may end with.
  const tws_real level =
      tws_fma(tws_log_density(x, TWS_BUFFER(const tws_scalar, TWS_TEMPERING_DATA)), 1, 0);
  const tws_mask valid = tws_less(level, (tws_scalar)INFINITY);
  tws_mask taken = TWS_EVERY_LANE, better = taken;
  if (!args->fresh) {
    const tws_real gain = tws_times(level - TWS_RUNG(replica, TWS_LEVEL),
                                    TWS_BUFFER(const tws_scalar, TWS_TEMPERING_BETAS)[replica]);
    taken = tws_and(valid, tws_less(tws_log(tws_next_uniform(stream)), gain));
    better = tws_and(valid, tws_less(TWS_RUNG(args->replicas, TWS_LEVEL), level));
  }
  tws_rung_take(work, replica, taken, x, level);
  tws_rung_take(work, args->replicas, better, x, level);
  TWS_RUNG(replica, TWS_ACCEPTED) = tws_count_if(taken, TWS_RUNG(replica, TWS_ACCEPTED));
  TWS_RUNG(args->replicas, TWS_INVALID) =
      tws_count_if(tws_not(valid), TWS_RUNG(args->replicas, TWS_INVALID));
}

TWS_INLINE void tws_rung_swap(const tws_work *work, tws_stream *stream, int64_t cold) {
  TWS_GLOBAL const tws_scalar *betas = TWS_BUFFER(const tws_scalar, TWS_TEMPERING_BETAS);
  const tws_real gain = tws_times(TWS_RUNG(cold + 1, TWS_LEVEL) - TWS_RUNG(cold, TWS_LEVEL),
                                  betas[cold] - betas[cold + 1]);
  const tws_mask swapped = tws_less(tws_log(tws_next_uniform(stream)), gain);
  TWS_RUNG(cold, TWS_SWAPPED) = tws_count_if(swapped, TWS_RUNG(cold, TWS_SWAPPED));
  for (int64_t row = TWS_LEVEL; row < TWS_RUNG_ROWS; row = row == TWS_LEVEL ? TWS_POINT : row + 1) {
    const tws_real own = TWS_RUNG(cold, row), other = TWS_RUNG(cold + 1, row);
    TWS_RUNG(cold, row) = tws_select(swapped, other, own);
    TWS_RUNG(cold + 1, row) = tws_select(swapped, own, other);
  }
}

TWS_KERNEL(TWS_TEMPERING_KERNEL, tws_tempering_arguments) {
  if (args->dimension != TWS_TEMPERING_DIMENSION) return;
  const int64_t ladder = work->index * TWS_LANES, live = args->ladders - ladder,
                rows = (args->replicas + 1) * TWS_RUNG_ROWS;
  TWS_GLOBAL tws_scalar *state = TWS_BUFFER(tws_scalar, TWS_TEMPERING_STATE) + ladder;
  for (int64_t row = 0; row < rows; row++)
    TWS_RUNG(0, row) = tws_load_some(state + row * args->ladders, live);
  TWS_RUNG(args->replicas, TWS_BUILT_FOR) = TWS_REAL((tws_scalar)TWS_TEMPERING_DIMENSION);
  tws_stream stream = tws_stream_load(TWS_BUFFER(uint32_t, 0), args->ladders, ladder);
  for (int64_t step = args->first; step < args->end; step++) {
    for (int64_t replica = 0; replica < args->replicas; replica++)
      tws_rung_move(args, work, &stream, replica);
    if (args->fresh) break;
    for (int64_t parity = 0; parity < 2 && (step + 1) % args->swap_every == 0; parity++)
      for (int64_t cold = parity; cold + 1 < args->replicas; cold += 2)
        tws_rung_swap(work, &stream, cold);
    if (step < 0 || args->draws == 0 || (step + 1) % args->draw_every != 0) continue;
    const int64_t pitch = args->draws * TWS_TEMPERING_DIMENSION;
    TWS_GLOBAL tws_scalar *draw = TWS_BUFFER(tws_scalar, TWS_TEMPERING_DRAWS) + ladder * pitch +
                                  step / args->draw_every * TWS_TEMPERING_DIMENSION;
    for (int64_t i = 0; i < TWS_TEMPERING_DIMENSION; i++)
      tws_store_strided(draw + i, pitch, live, TWS_RUNG(0, TWS_POINT + i));
  }
  tws_stream_store(TWS_BUFFER(uint32_t, 0), args->ladders, ladder, stream);
  for (int64_t row = 0; row < rows; row++)
    tws_store_some(state + row * args->ladders, live, TWS_RUNG(0, row));
}
#endif

#endif
