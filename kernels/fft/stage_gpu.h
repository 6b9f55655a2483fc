// A stage on a GPU. Each pass is a launch that overwrites the input, with a thread for each
// butterfly; a last launch writes the results in order. In all of them, neighbouring threads touch
// neighbouring words. See stage.h.
#ifndef TWS_KERNELS_FFT_STAGE_GPU_H
#define TWS_KERNELS_FFT_STAGE_GPU_H

#include "stage.h"

// A work-group writes a tile of so many lines and frequencies.
#define TWS_FFT_TILE_LINES 64
#define TWS_FFT_TILE_FREQUENCIES 32

#if TWS_LANES == 1
TWS_INLINE tws_complex tws_fft_load(const tws_fft_arguments *args, const tws_work *work, int64_t n,
                                    int64_t line) {
  tws_complex value;
  tws_fft_input(args, work, n, line, line % args->inner, 1, &value.re, &value.im);
  return value;
}

TWS_INLINE void tws_fft_store(const tws_work *work, int64_t at, tws_complex value) {
  TWS_BUFFER(tws_scalar, 0)[at] = value.re;
  TWS_BUFFER(tws_scalar, 1)[at] = value.im;
}
#endif

TWS_KERNEL(tws_fft_pass, tws_fft_arguments) {
#if TWS_LANES == 1
  const int32_t radix = tws_fft_radix(args->block);
  const int64_t lines = args->outer * args->inner, line = work->index % lines,
                butterfly = work->index / lines, span = args->block / radix;
  const int64_t j = butterfly % span, first = butterfly / span * args->block + j;
  TWS_GLOBAL const tws_scalar *twiddles =
      tws_fft_twiddles(args, work, args->block) + 2 * j * (radix - 1);
  // These steps are written out, so that x has constant indices. As loops, they give wrong values
  // now and then on Mesa 22.
  tws_complex x[5];
  x[0] = tws_fft_load(args, work, first, line);
  x[1] = tws_fft_load(args, work, first + span, line);
  x[2] = x[3] = x[4] = x[0];
  if (radix > 2) x[2] = tws_fft_load(args, work, first + 2 * span, line);
  if (radix > 3) x[3] = tws_fft_load(args, work, first + 3 * span, line);
  if (radix > 4) x[4] = tws_fft_load(args, work, first + 4 * span, line);
  tws_butterfly(radix, x, span > 1, twiddles);
  tws_fft_store(work, first * lines + line, x[0]);
  tws_fft_store(work, (first + span) * lines + line, x[1]);
  if (radix > 2) tws_fft_store(work, (first + 2 * span) * lines + line, x[2]);
  if (radix > 3) tws_fft_store(work, (first + 3 * span) * lines + line, x[3]);
  if (radix > 4) tws_fft_store(work, (first + 4 * span) * lines + line, x[4]);
#endif
}

// Without an inner index, lines become rows, so the tile is turned in local memory.
TWS_KERNEL(tws_fft_reorder, tws_fft_arguments) {
#ifdef TWS_GROUP_SIDE
  const int64_t lines = args->outer * args->inner, across = tws_pieces(lines, TWS_FFT_TILE_LINES);
  const int64_t start = work->index % across * TWS_FFT_TILE_LINES,
                end = tws_imin(start + TWS_FFT_TILE_LINES, lines),
                lowest = work->index / across * TWS_FFT_TILE_FREQUENCIES;
  const int32_t height =
      (int32_t)tws_imin(TWS_FFT_TILE_FREQUENCIES, tws_pieces(args->kept, args->inner) - lowest);
  // The padding spreads a column over the memory banks.
  const int32_t room = 4 * TWS_GROUP_SIDE, pitch = room + 1;
  for (int32_t part = 0; part < (args->real_out ? 1 : 2); part++) {
    TWS_GLOBAL const tws_scalar *in = part ? TWS_BUFFER(tws_scalar, 1) : TWS_BUFFER(tws_scalar, 0);
    TWS_GLOBAL tws_scalar *out = part ? TWS_BUFFER(tws_scalar, 3) : TWS_BUFFER(tws_scalar, 2);
    for (int64_t first = start; first < end; first += room) {
      const int32_t width = (int32_t)tws_imin(room, end - first);
      TWS_FOR_GROUP (at, height * width)
        work->shared[at / width * pitch + at % width] =
            in[tws_fft_place(args, work, lowest + at / width) * lines + first + at % width];
      barrier(CLK_LOCAL_MEM_FENCE);
      TWS_FOR_GROUP (at, height * width) {
        const int32_t row = args->inner == 1 ? at % height : at / width,
                      column = args->inner == 1 ? at / height : at % width;
        const int64_t line = first + column, k = (lowest + row) * args->inner + line % args->inner;
        if (k < args->kept)
          out[line / args->inner * args->kept + k] = work->shared[row * pitch + column];
      }
      barrier(CLK_LOCAL_MEM_FENCE);
    }
  }
#endif
}

#endif
