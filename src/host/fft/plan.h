// A Fourier transform of up to three axes, as a few of the stages of kernels/fft/stage.h.
#ifndef TWS_HOST_FFT_PLAN_H
#define TWS_HOST_FFT_PLAN_H

#include "host/core/call.h"
#include "kernels/fft/stage.h"

typedef struct {
  tws_address real, imaginary;
} tws_planes;

typedef struct {
  tws_type type;
  int32_t count;
  tws_fft_arguments stages[6];
  tws_address tables[6];
  tws_planes spare; // for what the first, third and fifth stages write, unless they are the last
} tws_fft_plan;

// Only the first kept[axis] results along each axis are wanted. One size must be above 1.
tws_status tws_fft_plan_open(tws_call *call, tws_type type, const int64_t sizes[3],
                             const int64_t kept[3], tws_fft_plan *plan);

tws_status tws_planes_reserve(tws_call *call, tws_type type, int64_t count, tws_planes *planes);

// Whether the results can go where the input was.
static inline bool tws_fft_ends_in_place(const tws_fft_plan *plan) {
  return plan->count % 2 == 0;
}

typedef struct {
  tws_address scale; // if given, the input is first multiplied by these
  bool real_in;      // its imaginary plane is then only room to work in
  bool real_out;
} tws_fft_form;

// Spoils the input.
tws_status tws_fft_run(tws_call *call, const tws_fft_plan *plan, tws_fft_form form, tws_planes in,
                       tws_planes out);

#endif
