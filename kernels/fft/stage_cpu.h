// A stage on a CPU. A work item copies a few vectors of lines into scratch memory, makes all the
// passes there, in cache, and writes the results in order. See stage.h.
#ifndef TWS_KERNELS_FFT_STAGE_CPU_H
#define TWS_KERNELS_FFT_STAGE_CPU_H

#include "stage.h"

// In scratch memory, each value's real parts are followed by its imaginary ones.
#define TWS_FFT_PITCH ((int64_t)2 * TWS_LANES)
#define TWS_FFT_VALUE(n) ((TWS_GLOBAL tws_scalar *)work->scratch + (n)*TWS_FFT_PITCH)
// So many values fit the level-1 cache.
#define TWS_FFT_CACHED (24576 / (TWS_FFT_PITCH * (int64_t)sizeof(tws_scalar)))
#define TWS_FFT_ROWS_AHEAD 16
#define TWS_FFT_LINE (64 / (int64_t)sizeof(tws_scalar)) // values in a line of the cache

TWS_INLINE void tws_fft_butterflies(int32_t radix, bool twiddled, TWS_GLOBAL tws_scalar *values,
                                    int64_t count, int64_t block,
                                    TWS_GLOBAL const tws_scalar *twiddles) {
  const int64_t span = twiddled ? block / radix : 1, step = span * TWS_FFT_PITCH;
  for (int64_t start = 0; start < count; start += block) {
    for (int64_t j = 0; j < span; j++) {
      TWS_UNROLL
      for (int64_t lane = 0; lane < TWS_LANES; lane += TWS_PART_LANES) {
        TWS_GLOBAL tws_scalar *at = values + (start + j) * TWS_FFT_PITCH + lane;
        tws_complex x[5];
        TWS_UNROLL
        for (int64_t i = 0; i < radix; i++) {
          x[i].re = tws_part_load(at + i * step);
          x[i].im = tws_part_load(at + i * step + TWS_LANES);
        }
        tws_butterfly(radix, x, twiddled, twiddles + 2 * j * (radix - 1));
        TWS_UNROLL
        for (int64_t i = 0; i < radix; i++) {
          tws_part_store(at + i * step, x[i].re);
          tws_part_store(at + i * step + TWS_LANES, x[i].im);
        }
      }
    }
  }
}

// Cuts the blocks among `count` values, and returns the size of the new ones.
TWS_OUTLINE int64_t tws_fft_cut(TWS_GLOBAL tws_scalar *values, int64_t count, int64_t block,
                                TWS_GLOBAL const tws_scalar *twiddles) {
  const int32_t radix = tws_fft_radix(block);
  TWS_UNROLL
  for (int32_t known = 2; known <= 5; known++) {
    if (block == known)
      tws_fft_butterflies(known, false, values, count, block, twiddles);
    else if (radix == known)
      tws_fft_butterflies(known, true, values, count, block, twiddles);
  }
  return block / radix;
}

// Depth first: a block that fits the cache gets all its passes before the next is touched.
TWS_INLINE void tws_fft_passes(const tws_fft_arguments *args, const tws_work *work) {
  for (int64_t start = 0, cached; start < args->length; start += cached) {
    for (cached = args->length; cached > TWS_FFT_CACHED; cached /= tws_fft_radix(cached))
      if (start % cached == 0)
        tws_fft_cut(TWS_FFT_VALUE(start), cached, cached, tws_fft_twiddles(args, work, cached));
    for (int64_t block = cached; block > 1;)
      block = tws_fft_cut(TWS_FFT_VALUE(start), cached, block, tws_fft_twiddles(args, work, block));
  }
}

// Writes a row for each of `live` lanes of scratch memory, from lane `lane` on.
TWS_INLINE void tws_fft_write_rows(const tws_fft_arguments *args, const tws_work *work,
                                   int64_t lane, int64_t live, TWS_GLOBAL tws_scalar *out) {
  int64_t k = 0;
  for (; k + TWS_PART_LANES <= args->kept; k += TWS_PART_LANES) {
    tws_part tile[TWS_PART_LANES];
    TWS_UNROLL
    for (int64_t i = 0; i < TWS_PART_LANES; i++)
      tile[i] = tws_part_load(TWS_FFT_VALUE(tws_fft_place(args, work, k + i)) + lane);
    tws_transpose_parts(tile);
#ifdef TWS_VECTOR_BITS
    if (args->nontemporal && live >= TWS_PART_LANES) {
      TWS_UNROLL
      for (int64_t i = 0; i < TWS_PART_LANES; i++)
        tws_part_store_nontemporal(out + i * args->kept + k, tile[i]);
      continue;
    }
#endif
    TWS_UNROLL
    for (int64_t i = 0; i < TWS_PART_LANES; i++)
      if (i < live) tws_part_store(out + i * args->kept + k, tile[i]);
    // The same lanes of the next vector are written next.
    tws_prefetch(out + TWS_LANES * args->kept + k * TWS_PART_LANES);
    tws_prefetch(out + TWS_LANES * args->kept + k * TWS_PART_LANES +
                 TWS_PART_LANES * TWS_PART_LANES / 2);
  }
  for (; k < args->kept; k++) {
    TWS_ROLLED
    for (int64_t i = 0; i < tws_imin(live, TWS_PART_LANES); i++)
      out[i * args->kept + k] = TWS_FFT_VALUE(tws_fft_place(args, work, k))[lane + i];
  }
}

// Copies value n of `vectors` vectors of lines into scratch memory, where each vector has its own
// run.
TWS_INLINE void tws_fft_read_row(const tws_fft_arguments *args, const tws_work *work, int64_t n,
                                 int64_t line, int64_t first, int64_t live, int64_t vectors) {
  const int64_t ahead =
      tws_imin(n + TWS_FFT_ROWS_AHEAD / vectors, args->length - 1) * args->outer * args->inner +
      line;
  for (int64_t lane = 0; lane <= vectors * TWS_LANES; lane += TWS_FFT_LINE) {
    const int64_t at = ahead + tws_imin(lane, tws_imin(live, vectors * TWS_LANES) - 1);
    tws_prefetch(TWS_BUFFER(const tws_scalar, 0) + at);
    if (!args->real_in) tws_prefetch(TWS_BUFFER(const tws_scalar, 1) + at);
    if (args->scaled) tws_prefetch(TWS_BUFFER(const tws_scalar, 5) + at);
  }
  for (int64_t vector = 0, lane = 0; vector < vectors; vector++, lane += TWS_LANES) {
    tws_real re, im;
    tws_fft_input(args, work, n, line + lane, first + lane, live - lane, &re, &im);
    tws_store(TWS_FFT_VALUE(vector * args->length + n), re);
    tws_store(TWS_FFT_VALUE(vector * args->length + n) + TWS_LANES, im);
  }
}

// Writes the results of the vector of lines that lies at the start of scratch memory.
TWS_INLINE void tws_fft_write(const tws_fft_arguments *args, const tws_work *work, int64_t outer,
                              int64_t line, int64_t first, int64_t live) {
  for (int64_t part = 0; part < (args->real_out ? 1 : 2); part++) {
    TWS_GLOBAL tws_scalar *out = part ? TWS_BUFFER(tws_scalar, 3) : TWS_BUFFER(tws_scalar, 2);
    if (args->inner == 1) {
      TWS_ROLLED
      for (int64_t lane = 0; lane < tws_imin(live, TWS_LANES); lane += TWS_PART_LANES)
        tws_fft_write_rows(args, work, part * TWS_LANES + lane, live - lane,
                           out + (line + lane) * args->kept);
      continue;
    }
    for (int64_t k = 0, at = first; at < args->kept; k++, at += args->inner)
      tws_store_some(out + outer * args->kept + at, tws_imin(live, args->kept - at),
                     tws_load(TWS_FFT_VALUE(tws_fft_place(args, work, k)) + part * TWS_LANES));
  }
}

TWS_KERNEL(tws_fft_lines, tws_fft_arguments) {
  // The lanes run along the inner index, or along the outer one if there is no inner.
  const int64_t run = args->inner > 1 ? args->inner : args->outer, span = args->vectors * TWS_LANES,
                across = tws_pieces(run, span);
  const int64_t first = work->index % across * span, outer = work->index / across,
                line = outer * run + first, live = run - first,
                vectors = tws_imin(args->vectors, tws_pieces(live, TWS_LANES));
  for (int64_t n = 0; n < args->length; n++)
    tws_fft_read_row(args, work, n, line, first, live, vectors);
  tws_work own = *work;
  for (int64_t vector = 0, lane = 0; vector < vectors; vector++, lane += TWS_LANES) {
    own.scratch = (TWS_GLOBAL char *)TWS_FFT_VALUE(vector * args->length);
    tws_fft_passes(args, &own);
    tws_fft_write(args, &own, outer, line + lane, first + lane, live - lane);
  }
  if (args->nontemporal) tws_fence();
}

#endif
