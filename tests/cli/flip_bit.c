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
clEnqueueReadBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocks, size_t offset,
                    size_t size, void *to, cl_uint waits, const cl_event *wait, cl_event *event) {
  __typeof__(&clEnqueueReadBuffer) real = (__typeof__(real))dlsym(RTLD_NEXT, "clEnqueueReadBuffer");
  const cl_int error = real(queue, buffer, blocks, offset, size, to, waits, wait, event);
  if (size == setting("FLIP_SIZE")) ((unsigned char *)to)[setting("FLIP_AT")] ^= 1;
  return error;
}
