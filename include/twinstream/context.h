// Contexts: open backends.
#ifndef TWINSTREAM_CONTEXT_H
#define TWINSTREAM_CONTEXT_H

#include "messages.h"

TWS_BEGIN

typedef struct tws_context tws_context;

typedef enum tws_isa {
  TWS_ISA_AUTO = 0,
  TWS_ISA_SCALAR = 1,
  TWS_ISA_AVX2 = 2,
  TWS_ISA_AVX512 = 3,
  TWS_ISA_NEON = 4
} tws_isa;

// A job's rough size. The functions whose names end in _cost give it, and so does tws_field_review.
typedef struct tws_cost {
  int64_t lanes;  // how many streams, chains or points can work side by side
  double seconds; // on one core
} tws_cost;

static inline tws_cost tws_cost_of(double lanes, double seconds) {
  const tws_cost cost = {lanes > 1e18 ? INT64_MAX : lanes > 1 ? (int64_t)lanes : 1, seconds};
  return cost;
}

// None of these changes a result, except in LAPACK mode.
typedef struct tws_context_options {
  int32_t threads;        // CPU; by default one for each core, or OMP_NUM_THREADS
  tws_isa isa;            // CPU; one that the machine lacks is an error
  int64_t gpu_kernels;    // OpenCL; if not 0, a CPU device runs the kernels in their form for GPUs
  int64_t largest_buffer; // bytes; lowers the device's own limit
  // OpenCL; if not 0, new programs are not saved. On PoCL that spares one compilation.
  int64_t no_cache_writes;
  // For "auto": the job's tws_cost, or 0 if it is unknown. A job that is short or nearly serial
  // stays on the CPU.
  int64_t job_lanes;
  double job_seconds;
  const char *cache; // OpenCL; the folder for built programs, unless TWINSTREAM_CACHE names one
  // For "auto": if not 0, the context is on the CPU, and jobs.h lets a large job borrow a GPU.
  int32_t weighs_jobs;
  int32_t reserved[1];
} tws_context_options;

typedef struct tws_device_info {
  char backend[32]; // the string that opens it: "cpu", "opencl:0"
  char name[128];
  char platform[128]; // for the CPU backend, OpenBLAS and the kernels that it chose
  char driver[64];    // for the CPU backend, the instruction set
  char kind[16];      // "cpu", "gpu" or "accelerator"
  int32_t units;      // threads, or compute units
  int32_t has_f64;
  int64_t memory, largest_buffer; // bytes
  int64_t integrated;             // whether it works in the host's memory
  double gigaflops;               // an OpenCL device's peak in f32, as estimated for ranking them
  int64_t reserved[6];
} tws_device_info;

// Describes the CPU backend and then each OpenCL device, up to `capacity` of them. *count receives
// how many there are. A machine without a driver has one.
TWS_API tws_status tws_device_list(int64_t capacity, tws_device_info *devices, int64_t *count);

// Opens "cpu", "opencl" (the best device), "opencl:N", "opencl:NAME" or "auto". NULL and "auto"
// obey the variable TWINSTREAM_BACKEND; without it they take the best GPU or accelerator that has
// fp64 and passes the self-check, else the CPU. A card comes before an integrated GPU. A backend
// asked for by name never falls back.
TWS_API tws_status tws_context_create(const char *backend, const tws_context_options *options,
                                      tws_context **context);
TWS_API void tws_context_destroy(tws_context *context);

// Valid as long as the context is.
TWS_API const tws_device_info *tws_context_device(const tws_context *context);

// Long calls report a fraction from 0 to 1 on the calling thread. Returning anything but 0
// cancels the call. The function must not use the context.
typedef int (*tws_progress)(double fraction, void *user);

// Keeps both pointers. NULL ends the reports.
TWS_API void tws_context_set_progress(tws_context *context, tws_progress progress, void *user);

// Reports progress for a long call of your own; TWS_ERROR_CANCELLED if it should stop.
TWS_API tws_status tws_context_report(tws_context *context, double fraction);

TWS_END

#endif
