// For your own OpenMP loops and OpenCL kernels, which draw with <twinstream/draw.h>.
#ifndef TWINSTREAM_INTEROP_H
#define TWINSTREAM_INTEROP_H

#include "array.h"
#include "streams.h"

TWS_BEGIN

// The states of a set on the CPU backend, for tws_stream_load and tws_stream_store. Valid until
// the next call that moves the set. `generator` is the TWS_GENERATOR that your code was built with,
// and streams of another are refused. The short form is for the default, MRG31k3p.
TWS_API tws_status tws_streams_cpu_states_for(tws_streams *streams, tws_generator generator,
                                              uint32_t **states);
TWS_API tws_status tws_streams_cpu_states(tws_streams *streams, uint32_t **states);

// These are the types behind cl_context, cl_device_id, cl_command_queue and cl_mem, so this header
// needs none of OpenCL's. Handles stay the library's: do not release them.
// NOLINTBEGIN(bugprone-reserved-identifier)
typedef struct tws_opencl_handles {
  struct _cl_context *context;
  struct _cl_device_id *device;
  struct _cl_command_queue *queue;
} tws_opencl_handles;
typedef struct _cl_mem *tws_opencl_buffer;
// NOLINTEND(bugprone-reserved-identifier)

// Opens a context on an in-order queue of yours, which it retains.
TWS_API tws_status tws_context_adopt(struct _cl_command_queue *queue,
                                     const tws_context_options *options, tws_context **context);
TWS_API tws_status tws_context_opencl(const tws_context *context, tws_opencl_handles *handles);

// The buffer of a set's states, likewise. OpenCL code must be built for one generator.
TWS_API tws_status tws_streams_opencl_buffer_for(tws_streams *streams, tws_generator generator,
                                                 tws_opencl_buffer *buffer);
TWS_API tws_status tws_streams_opencl_buffer(tws_streams *streams, tws_opencl_buffer *buffer);

// The buffer of an array from tws_array_create.
TWS_API tws_status tws_array_opencl_buffer(tws_array *array, tws_opencl_buffer *buffer);

// <twinstream/draw.h> as OpenCL C, to put before your own source.
TWS_API const char *tws_opencl_source(void);

TWS_END

#endif
