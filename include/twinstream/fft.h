// The fast Fourier transform, with the same bits on every backend.
#ifndef TWINSTREAM_FFT_H
#define TWINSTREAM_FFT_H

#include "array.h"

TWS_BEGIN

// The least length, from `length` on, that the transform takes: a product of 2, 3 and 5.
TWS_API int64_t tws_fft_length(int64_t length);

// Replaces two arrays of one shape, without padding, with the sums of x[n] exp(-2 pi i n k / N)
// along all three axes: batch, rows and columns. For the inverse, swap the arguments and divide by
// the number of values. A call that fails on a device, or is cancelled, leaves the values
// undefined.
TWS_API tws_status tws_fft(tws_array *real, tws_array *imaginary);

TWS_END

#endif
