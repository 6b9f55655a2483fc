// One stage of a Fourier transform: many lines of one length, a line in each lane.
//
// The input is length x outer x inner, so neighbouring lines are neighbours in memory. The output
// is outer x length x inner, which brings the next axis to the front for the next stage.
//
// A line is transformed in place by decimation in frequency (Gentleman and Sande, 1966): each pass
// cuts blocks into 2, 3, 4 or 5 smaller ones, and the results end in digit-reversed order. CPUs and
// GPUs move the data differently, but do the same butterflies, and so get the same bits.
//
// Buffers: the input's real and imaginary parts, the output's, the table, and any scale factors.
// The table holds each pass's twiddle factors, and then the place of each frequency.
#ifndef TWS_KERNELS_FFT_STAGE_H
#define TWS_KERNELS_FFT_STAGE_H

#include "../core/strides.h"
#include "../math/sincos.h"
#include "butterfly.h"

typedef struct {
  int64_t length, outer;
  int64_t inner;    // above 1 in the second stage of an axis that is split: the first one's length
  uint64_t turn;    // 1 / (length inner)
  int64_t kept;     // of the length x inner results for each outer index; the rest are not written
  int64_t scaled;   // whether the input is first multiplied by the scale factors
  int64_t real_in;  // whether the input's imaginary parts count as zero
  int64_t real_out; // whether those of the output are not written
  int64_t block;    // the size of the blocks that the next pass cuts
  int64_t vectors;  // of lines, for each work item of a CPU
  int64_t nontemporal; // whether the CPU backend's rows of output are aligned, and bypass the cache
} tws_fft_arguments;

// Into how many parts a pass cuts a block.
TWS_INLINE int32_t tws_fft_radix(int64_t block) {
  return block % 5 == 0 ? 5 : block % 3 == 0 ? 3 : block & 0x55555555 ? 4 : 2;
}

// A pass has radix - 1 factors for each of block / radix butterflies, so the earlier passes have
// length - block in all.
TWS_INLINE TWS_GLOBAL const tws_scalar *tws_fft_twiddles(const tws_fft_arguments *args,
                                                         const tws_work *work, int64_t block) {
  return TWS_BUFFER(const tws_scalar, 4) + 2 * (args->length - block);
}

TWS_INLINE int64_t tws_fft_place(const tws_fft_arguments *args, const tws_work *work,
                                 int64_t frequency) {
  return ((TWS_GLOBAL const uint32_t *)tws_fft_twiddles(args, work, 0))[frequency];
}

// Value n of the lines from `line` on, which the first pass also scales. `inner` is that line's
// index.
TWS_INLINE void tws_fft_input(const tws_fft_arguments *args, const tws_work *work, int64_t n,
                              int64_t line, int64_t inner, int64_t live, tws_real *re,
                              tws_real *im) {
  const int64_t at = n * args->outer * args->inner + line;
  const bool first = args->block == args->length;
  *re = tws_load_some(TWS_BUFFER(const tws_scalar, 0) + at, live);
  *im = first && args->real_in ? TWS_REAL(0)
                               : tws_load_some(TWS_BUFFER(const tws_scalar, 1) + at, live);
  if (first && args->scaled) {
    const tws_real scale = tws_load_some(TWS_BUFFER(const tws_scalar, 5) + at, live);
    *re = tws_times(*re, scale);
    *im = tws_times(*im, scale);
  }
  if (!first || args->inner == 1) return;
  // The factors between the two halves of a split axis (Bailey, 1990) are too many for a table.
  const tws_real steps = tws_times(tws_lane_number() + (tws_scalar)inner, (tws_scalar)n);
  tws_real sine, cosine;
  tws_sincos_turns(tws_times(steps, tws_argument(args->turn)), &sine, &cosine);
  const tws_real real = *re;
  *re = tws_fma(real, cosine, *im * sine);
  *im = tws_fma(-real, sine, *im * cosine);
}

#endif
