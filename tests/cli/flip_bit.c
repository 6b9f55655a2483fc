// A faulty driver, to be preloaded: in reads of FLIP_SIZE bytes, it flips the lowest bit of byte
// FLIP_AT.
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <dlfcn.h>
#include <stdlib.h>

static size_t setting(const char *name) {
  const char *text = getenv(name);
  return text ? strtoul(text, NULL, 10) : 0;
}

__attribute__((visibility("default"))) cl_int
clEnqueueReadBuffer(cl_command_queue command_queue, cl_mem buffer, cl_bool blocking_read,
                    size_t offset, size_t size, void *ptr, cl_uint num_events_in_wait_list,
                    const cl_event *event_wait_list, cl_event *event) {
  __typeof__(&clEnqueueReadBuffer) real = (__typeof__(real))dlsym(RTLD_NEXT, "clEnqueueReadBuffer");
  const cl_int error = real(command_queue, buffer, blocking_read, offset, size, ptr,
                            num_events_in_wait_list, event_wait_list, event);
  if (size == setting("FLIP_SIZE")) ((unsigned char *)ptr)[setting("FLIP_AT")] ^= 1;
  return error;
}
