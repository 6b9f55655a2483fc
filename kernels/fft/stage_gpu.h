// A stage on a GPU. Each pass is a launch that overwrites the input, with a thread for each
// butterfly; a last launch writes the results in order. In all of them, neighbouring threads touch
// neighbouring words. See stage.h.
#ifndef TWS_KERNELS_FFT_STAGE_GPU_H
#define TWS_KERNELS_FFT_STAGE_GPU_H

#include "stage.h"

// A work-group writes a tile of so many lines and frequencies.
#define TWS_FFT_TILE_LINES 64
#define TWS_FFT_TILE_FREQUENCIES 32

TWS_KERNEL(tws_fft_pass, tws_fft_arguments) {
#if TWS_LANES == 1
  const int32_t radix = tws_fft_radix(args->block);
  const int64_t lines = args->outer * args->inner, line = work->index % lines,
                butterfly = work->index / lines, span = args->block / radix;
  const int64_t j = butterfly % span, first = butterfly / span * args->block + j;
  tws_complex x[5] = {{0, 0}};
  // One load and one store serve all radices: Mesa 22 miscompiles a store in each of their
  // branches.
  TWS_UNROLL
  for (int64_t i = 0; i < 5; i++)
    if (i < radix)
      tws_fft_input(args, work, first + i * span, line, line % args->inner, 1, &x[i].re, &x[i].im);
  TWS_UNROLL
  for (int32_t known = 2; known <= 5; known++)
    if (known == radix)
      tws_butterfly(known, x, span > 1,
                    tws_fft_twiddles(args, work, args->block) + 2 * j * (radix - 1));
  TWS_UNROLL
  for (int64_t i = 0; i < 5; i++) {
    if (i >= radix) continue;
    TWS_BUFFER(tws_scalar, 0)[(first + i * span) * lines + line] = x[i].re;
    TWS_BUFFER(tws_scalar, 1)[(first + i * span) * lines + line] = x[i].im;
  }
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
