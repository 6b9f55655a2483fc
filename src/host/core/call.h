// One public call. It owns every temporary, so the code between begin and end just returns on
// failure, and it moves the streams only if all went well:
//
//   tws_call call;
//   tws_call_begin(&call, context);
//   return tws_call_end(&call, work(&call, ...));
#ifndef TWS_HOST_CORE_CALL_H
#define TWS_HOST_CORE_CALL_H

#include "handles.h"

typedef struct tws_resource tws_resource;

typedef struct {
  tws_context *context;
  tws_backend *backend;
  tws_resource *resources;
  tws_streams *streams; // those that the call draws from; see tws_call_states
  int64_t streams_used;
  double progress_from, progress_to; // the share of the call that the present stage makes up
  double reported;                   // the latest fraction of the whole call
  uint64_t saved_mode;
} tws_call;

// With a NULL context, the call can only hold temporaries on the host.
void tws_call_begin(tws_call *call, tws_context *context);
tws_status tws_call_end(tws_call *call, tws_status status);

// Begins a call within another, at its stage of progress, so that its temporaries end sooner. It
// must not draw from streams.
void tws_call_nest(const tws_call *outer, tws_call *call);

// Moves the call's temporaries so far to a list, for an object that outlives the call. The second
// function frees such a list.
void tws_call_keep(tws_call *call, tws_resource **list);
void tws_resources_release(tws_context *context, tws_resource *list);

// Zeroed host memory, or NULL with the message set.
void *tws_call_allocate(tws_call *call, int64_t count, size_t size);
#define TWS_TEMPORARY(call, pointer, count)                                                        \
  do {                                                                                             \
    (pointer) = tws_call_allocate(call, count, sizeof *(pointer));                                 \
    if (!(pointer)) return TWS_ERROR_MEMORY;                                                       \
  } while (0)

tws_status tws_call_buffer(tws_call *call, double bytes, tws_address *buffer);

// Makes host memory, which must last as long as the call, readable by kernels.
tws_status tws_call_upload(tws_call *call, const void *values, int64_t bytes, tws_address *buffer);

// A dense copy of an array's values on the host.
tws_status tws_call_download(tws_call *call, const tws_array *array, void **values);

typedef enum { TWS_READ = 1, TWS_WRITE = 2, TWS_READ_WRITE = 3 } tws_access;

// An array as kernels see it. Wrapped memory is mirrored on a device until the call ends.
tws_status tws_call_view(tws_call *call, const tws_array *array, tws_access access, tws_view *view);

// Gives the states for kernels to draw from; they may move only the first `used`. A failed call
// must leave its streams as they were, so these are a copy, which replaces the originals when the
// call succeeds. Pass `cannot_fail` if nothing later in the call can fail. Then the CPU skips the
// copy, unless a progress function could still cancel the call.
tws_status tws_call_states(tws_call *call, tws_streams *streams, int64_t used, bool cannot_fail,
                           tws_address *states);

// Runs a kernel, in pieces that a display's watchdog allows.
tws_status tws_launch_on(tws_backend *backend, const tws_launch *launch);

// Runs a kernel in pieces, and reports progress between them, where the call can be cancelled.
tws_status tws_call_launch(tws_call *call, const tws_launch *launch);

// The same for one of many launches in a stage: it can be cancelled, but leaves the progress as it
// is.
tws_status tws_call_launch_part(tws_call *call, const tws_launch *launch);

// Makes the work that follows count for the share of the call from `from` to `to`.
static inline void tws_call_stage(tws_call *call, double from, double to) {
  call->progress_from = from;
  call->progress_to = to;
}

// Reports that the present stage has come this far.
tws_status tws_call_report(tws_call *call, double fraction);

// Repeats the latest report, so that the call can be cancelled here.
tws_status tws_call_poll(tws_call *call);

// The threads for a loop on the host.
int tws_host_threads(const tws_call *call);

// Declares one of the library's kernels, in both precisions, as an array indexed by tws_type.
#define TWS_REAL_KERNELS(variable, name)                                                           \
  TWS_DECLARE_KERNEL(name, 64);                                                                    \
  TWS_DECLARE_KERNEL(name, 32);                                                                    \
  static const tws_kernel variable[2] = {TWS_KERNEL_OF(name, 64, NULL),                            \
                                         TWS_KERNEL_OF(name, 32, NULL)}

#define TWS_ONE_KERNEL(variable, name, bits)                                                       \
  TWS_DECLARE_KERNEL(name, bits);                                                                  \
  static const tws_kernel variable = TWS_KERNEL_OF(name, bits, NULL)

#define TWS_ARGUMENTS(variable) .arguments = &(variable), .argument_size = sizeof(variable)

// How many neighbouring values one work item should take: one on a GPU, `usual` on a CPU.
static inline int64_t tws_span(const tws_backend *backend, int64_t usual) {
  return backend->group_side ? 1 : usual;
}

#endif
