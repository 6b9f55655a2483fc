#include "injection.h"

#include <errno.h>
#include <stddef.h>

injection inject;

static bool fails(const char *name) {
  if (inject.countdown <= 0 || --inject.countdown > 0) return false;
  inject.failed = name;
  return true;
}

static void *counted(void *object) {
  inject.held += object != NULL;
  return object;
}

// The build wraps every function that is named in a line that starts with one of these macros.
// NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses)
#define WRAP(type, name, parameters)                                                               \
  type __real_##name parameters;                                                                   \
  type __wrap_##name parameters;                                                                   \
  type __wrap_##name parameters

// clang-format off
WRAP(void *, malloc, (size_t size)) {
  return fails("malloc") ? NULL : counted(__real_malloc(size));
}

WRAP(void *, calloc, (size_t count, size_t size)) {
  return fails("calloc") ? NULL : counted(__real_calloc(count, size));
}

WRAP(void *, realloc, (void *old, size_t size)) {
  if (fails("realloc")) return NULL;
  return old ? __real_realloc(old, size) : counted(__real_realloc(old, size));
}

WRAP(int, posix_memalign, (void **memory, size_t alignment, size_t size)) {
  const int error = fails("posix_memalign") ? ENOMEM : __real_posix_memalign(memory, alignment, size);
  inject.held += error == 0;
  return error;
}

WRAP(void, free, (void *memory)) {
  inject.held -= memory != NULL;
  __real_free(memory);
}

#if TWS_HAVE_OPENCL
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

static cl_int queued(cl_int error, cl_event *event) {
  inject.held += error == CL_SUCCESS && event;
  return error;
}

#define CALL(type, name, parameters, arguments) \
  WRAP(type, name, parameters) { return fails(#name) ? CL_OUT_OF_RESOURCES : __real_##name arguments; }
#define ENQUEUE(type, name, parameters, arguments) \
  WRAP(type, name, parameters) { return fails(#name) ? CL_OUT_OF_RESOURCES : queued(__real_##name arguments, event); }
#define CREATE(type, name, parameters, arguments) \
  WRAP(type, name, parameters) { \
    if (!fails(#name)) return counted(__real_##name arguments); \
    if (error) *error = CL_OUT_OF_HOST_MEMORY; \
    return NULL; \
  }
#define RETAIN(type, name, object_type) \
  WRAP(type, name, (object_type object)) { return fails(#name) ? CL_OUT_OF_RESOURCES : __real_##name(counted(object)); }
#define RELEASE(type, name, object_type) \
  WRAP(type, name, (object_type object)) { inject.held--; return __real_##name(object); }
#define INFO cl_uint what, size_t size, void *value, size_t *returned
#define EVENTS cl_uint waits, const cl_event *wait, cl_event *event
#define RECTANGLE const size_t *origin, const size_t *host, const size_t *region, size_t row, size_t slice, size_t host_row, size_t host_slice

CALL(cl_int, clGetPlatformIDs, (cl_uint room, cl_platform_id *ids, cl_uint *count), (room, ids, count))
CALL(cl_int, clGetDeviceIDs, (cl_platform_id id, cl_device_type type, cl_uint room, cl_device_id *ids, cl_uint *count), (id, type, room, ids, count))
CALL(cl_int, clGetPlatformInfo, (cl_platform_id id, INFO), (id, what, size, value, returned))
CALL(cl_int, clGetCommandQueueInfo, (cl_command_queue id, INFO), (id, what, size, value, returned))
CALL(cl_int, clGetProgramInfo, (cl_program id, INFO), (id, what, size, value, returned))
CALL(cl_int, clGetKernelWorkGroupInfo, (cl_kernel id, cl_device_id device, INFO), (id, device, what, size, value, returned))
CALL(cl_int, clBuildProgram, (cl_program id, cl_uint count, const cl_device_id *ids, const char *options, void (*notify)(cl_program, void *), void *user), (id, count, ids, options, notify, user))
CALL(cl_int, clSetKernelArg, (cl_kernel id, cl_uint index, size_t size, const void *value), (id, index, size, value))
ENQUEUE(cl_int, clEnqueueNDRangeKernel, (cl_command_queue queue, cl_kernel id, cl_uint rank, const size_t *from, const size_t *global, const size_t *local, EVENTS), (queue, id, rank, from, global, local, waits, wait, event))
ENQUEUE(cl_int, clEnqueueWriteBuffer, (cl_command_queue queue, cl_mem id, cl_bool blocks, size_t at, size_t size, const void *from, EVENTS), (queue, id, blocks, at, size, from, waits, wait, event))
ENQUEUE(cl_int, clEnqueueCopyBuffer, (cl_command_queue queue, cl_mem from, cl_mem to, size_t from_at, size_t to_at, size_t size, EVENTS), (queue, from, to, from_at, to_at, size, waits, wait, event))
ENQUEUE(cl_int, clEnqueueReadBufferRect, (cl_command_queue queue, cl_mem id, cl_bool blocks, RECTANGLE, void *to, EVENTS), (queue, id, blocks, origin, host, region, row, slice, host_row, host_slice, to, waits, wait, event))
ENQUEUE(cl_int, clEnqueueWriteBufferRect, (cl_command_queue queue, cl_mem id, cl_bool blocks, RECTANGLE, const void *from, EVENTS), (queue, id, blocks, origin, host, region, row, slice, host_row, host_slice, from, waits, wait, event))
CALL(cl_int, clFlush, (cl_command_queue queue), (queue))
CREATE(cl_context, clCreateContext, (const cl_context_properties *how, cl_uint count, const cl_device_id *ids, void (*notify)(const char *, const void *, size_t, void *), void *user, cl_int *error), (how, count, ids, notify, user, error))
CREATE(cl_command_queue, clCreateCommandQueue, (cl_context id, cl_device_id device, cl_command_queue_properties how, cl_int *error), (id, device, how, error))
CREATE(cl_mem, clCreateBuffer, (cl_context id, cl_mem_flags how, size_t size, void *from, cl_int *error), (id, how, size, from, error))
CREATE(cl_program, clCreateProgramWithSource, (cl_context id, cl_uint count, const char **texts, const size_t *sizes, cl_int *error), ((inject.compiled++, id), count, texts, sizes, error))
CREATE(cl_program, clCreateProgramWithBinary, (cl_context id, cl_uint count, const cl_device_id *ids, const size_t *sizes, const unsigned char **binaries, cl_int *errors, cl_int *error), (id, count, ids, sizes, binaries, errors, error))
CREATE(cl_kernel, clCreateKernel, (cl_program id, const char *name, cl_int *error), (id, name, error))
RETAIN(cl_int, clRetainContext, cl_context)
RETAIN(cl_int, clRetainCommandQueue, cl_command_queue)
RELEASE(cl_int, clReleaseContext, cl_context)
RELEASE(cl_int, clReleaseCommandQueue, cl_command_queue)
RELEASE(cl_int, clReleaseMemObject, cl_mem)
RELEASE(cl_int, clReleaseProgram, cl_program)
RELEASE(cl_int, clReleaseKernel, cl_kernel)
RELEASE(cl_int, clReleaseEvent, cl_event)

// As on AMD's runtime, a command that failed after it was queued shows on its event alone.
WRAP(cl_int, clGetEventInfo, (cl_event id, INFO)) {
  const cl_int error = __real_clGetEventInfo(id, what, size, value, returned);
  if (*(cl_int *)value == CL_COMPLETE && fails("a queued command")) *(cl_int *)value = CL_OUT_OF_RESOURCES;
  return error;
}

WRAP(cl_int, clGetDeviceInfo, (cl_device_id id, INFO)) {
  if (fails("clGetDeviceInfo")) return CL_OUT_OF_RESOURCES;
  const cl_int error = __real_clGetDeviceInfo(id, what, size, value, returned);
  if (what == CL_DEVICE_TYPE && inject.claims_to_be_gpu) *(cl_device_type *)value = CL_DEVICE_TYPE_GPU;
  return error;
}

WRAP(cl_int, clEnqueueReadBuffer, (cl_command_queue queue, cl_mem id, cl_bool blocks, size_t at, size_t size, void *to, EVENTS)) {
  if (fails("clEnqueueReadBuffer")) return CL_OUT_OF_RESOURCES;
  const cl_int error = queued(__real_clEnqueueReadBuffer(queue, id, blocks, at, size, to, waits, wait, event), event);
  if (inject.flips_bits) *(unsigned char *)to ^= 1;
  return error;
}
#endif
// clang-format on
// NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses)
