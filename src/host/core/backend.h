// All that the host knows of a backend. The host has checked every argument.
#ifndef TWS_HOST_CORE_BACKEND_H
#define TWS_HOST_CORE_BACKEND_H

#include <stdbool.h>
#include <twinstream/twinstream.h>

#include "kernels/core/strides.h"

// A place in a backend's memory: a pointer on the CPU, a cl_mem on OpenCL.
typedef struct {
  void *memory;
  int64_t offset; // bytes
} tws_address;

// `rows` runs of `bytes`, which start `pitch` bytes apart on each side.
typedef struct {
  int64_t rows, bytes, backend_pitch, host_pitch;
} tws_transfer;

typedef struct {
  const tws_kernel *kernel; // a NULL source means one of the library's own
  const void *arguments;
  size_t argument_size;
  tws_address buffers[TWS_MAX_BUFFERS];
  int64_t items;
  int64_t scratch;         // bytes for each work item
  double cost;             // rough nanoseconds for each work item on one core
  tws_generator generator; // of its streams, for a device to compile the kernel for
  bool grouped;            // a work-group shares each work item
} tws_launch;

// A batch of real matrices.
typedef struct {
  tws_address at;
  tws_type type;
  int64_t batch, rows, columns;
  tws_strides strides;
} tws_view;

// What a product C = A B' does with C.
typedef struct {
  bool subtract; // C = C - A B'
  bool lower;    // only the lower triangle is needed
} tws_product;

typedef struct tws_backend tws_backend;

typedef struct {
  void (*close)(tws_backend *backend);
  tws_status (*allocate)(tws_backend *backend, int64_t bytes, void **memory);
  void (*release)(void *memory);
  tws_status (*write)(tws_backend *backend, tws_address to, const void *from, tws_transfer size);
  tws_status (*read)(tws_backend *backend, tws_address from, void *to, tws_transfer size);
  tws_status (*copy)(tws_backend *backend, tws_address to, tws_address from, int64_t bytes);
  // Starts the work items from `first` up to `end`, after all that was started before.
  tws_status (*run)(tws_backend *backend, const tws_launch *launch, int64_t first, int64_t end);
  // Waits for all that was started, and fails if any of it did.
  tws_status (*finish)(tws_backend *backend);
  // Devices only. `mark` records a point in the queue, as an OpenCL marker does. A read at a mark
  // waits only for the work before that point, so it overlaps the work after it.
  int64_t (*mark)(tws_backend *backend);
  tws_status (*read_at_mark)(tws_backend *backend, int64_t mark, tws_address from, void *to,
                             int64_t bytes);

  // A tuned library, for calls that need not be exact; NULL if there is none. See dense.h.
  void (*multiply)(tws_backend *backend, tws_view c, tws_view a, tws_view b, tws_product how);
  void (*solve)(tws_backend *backend, tws_view x, tws_view l, bool backward);
  void (*cholesky)(tws_backend *backend, tws_view a, uint32_t *pivots);
} tws_backend_calls;

struct tws_backend {
  const tws_backend_calls *calls;
  tws_device_info info;
  bool is_host; // its memory is the host's
  int64_t lanes;
  int64_t group_side; // of the largest square work-group, if it runs the kernels for GPUs, else 0
};

tws_status tws_cpu_open(const tws_context_options *options, tws_backend **backend);

// The text of kernels/, which the build embeds.
extern const char tws_kernel_source[];

// TWS_ERROR_UNAVAILABLE means that this process cannot use OpenCL at all.
tws_status tws_opencl_list(int64_t capacity, tws_device_info *devices, int64_t *count);
tws_status tws_opencl_open(int64_t index, const tws_context_options *options,
                           tws_backend **backend);
tws_status tws_opencl_adopt(struct _cl_command_queue *queue, const tws_context_options *options,
                            tws_backend **backend);
tws_opencl_handles tws_opencl_handles_of(const tws_backend *backend);

#endif
