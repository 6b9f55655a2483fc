// Running a kernel of your own on either backend, vectorised and threaded as the library's are.
// Write it with TWS_KERNEL from <twinstream/draw.h>; docs/own-code.md shows how to build it.
#ifndef TWINSTREAM_KERNEL_H
#define TWINSTREAM_KERNEL_H

#include "array.h"
#include "streams.h"

TWS_BEGIN

struct tws_work;
typedef void (*tws_kernel_function)(const void *arguments, const struct tws_work *work);

typedef struct tws_kernel {
  const char *name;           // as given to TWS_KERNEL
  const char *source;         // OpenCL C, which is compiled after tws_opencl_source()
  tws_type type;              // of tws_real
  tws_kernel_function cpu[8]; // by tws_isa; the first, if not NULL, tells the generator
} tws_kernel;

// TWS_DECLARE_KERNEL(name, 64) declares the functions that twinstream_add_kernels built, and
// TWS_KERNEL_OF(name, 64, source) initialises a tws_kernel with them.
#define TWS_DECLARE_FOR(name, bits, isa)                                                           \
  void name##_##bits##_##isa(const void *, const struct tws_work *)
#if defined(__x86_64__)
#define TWS_DECLARE_KERNEL(name, bits)                                                             \
  TWS_DECLARE_FOR(name, bits, generator);                                                          \
  TWS_DECLARE_FOR(name, bits, scalar);                                                             \
  TWS_DECLARE_FOR(name, bits, avx2);                                                               \
  TWS_DECLARE_FOR(name, bits, avx512)
#define TWS_VECTOR_FUNCTIONS(name, bits) name##_##bits##_avx2, name##_##bits##_avx512, NULL
#elif defined(__aarch64__)
#define TWS_DECLARE_KERNEL(name, bits)                                                             \
  TWS_DECLARE_FOR(name, bits, generator);                                                          \
  TWS_DECLARE_FOR(name, bits, scalar);                                                             \
  TWS_DECLARE_FOR(name, bits, neon)
#define TWS_VECTOR_FUNCTIONS(name, bits) NULL, NULL, name##_##bits##_neon
#else
#define TWS_DECLARE_KERNEL(name, bits)                                                             \
  TWS_DECLARE_FOR(name, bits, generator);                                                          \
  TWS_DECLARE_FOR(name, bits, scalar)
#define TWS_VECTOR_FUNCTIONS(name, bits) NULL
#endif
#define TWS_KERNEL_OF(name, bits, source)                                                          \
  {                                                                                                \
#name, source, TWS_F##bits, {                                                                  \
      name##_##bits##_generator, name##_##bits##_scalar, TWS_VECTOR_FUNCTIONS(name, bits)          \
    }                                                                                              \
  }

typedef struct tws_kernel_job {
  const void *arguments;
  size_t argument_size;
  tws_streams *streams; // buffer 0, or NULL
  tws_array *arrays[5]; // buffers 1 to 5, or NULL; wrapped ones must have no padding
  int64_t lanes;        // in all: work item i takes lanes i * TWS_LANES and up
  int64_t scratch;      // reals for each lane
  double cost;          // rough nanoseconds for each lane on one core; guides threads and launches
  int64_t reserved[4];
} tws_kernel_job;

// Runs the job and waits for it. It reports no progress: use tws_context_report between jobs.
TWS_API tws_status tws_kernel_run(tws_context *context, const tws_kernel *kernel,
                                  const tws_kernel_job *job);

// The bits of `value` in `type`, for tws_argument.
TWS_API uint64_t tws_kernel_number(tws_type type, double value);

// Kernels run with IEEE defaults, whatever rounding and flushing the thread has set. Host code
// that feeds them can do the same between these two calls.
TWS_API uint64_t tws_ieee_begin(void);
TWS_API void tws_ieee_end(uint64_t saved);

TWS_END

#endif
