// A layer over the OpenCL driver, to be preloaded. Variables tell it how to misbehave:
//
//   FLIP_SIZE, FLIP_AT  in reads of that many bytes, flip the lowest bit of that byte
//   LOSE_LAUNCH         lose that launch, counted from 1, and say so on its event and to the
//                       context's callback alone, as AMD's runtime does
//   FAKE_GPUS           show the first device twice: as an integrated Intel GPU with many compute
//                       units, and as an NVIDIA card with few
//   BAD_DEVICE          with FAKE_GPUS, the integrated GPU fails a query
//   NO_FLOCK, NO_FCNTL  a file system without such locks
//   COUNTS              write what was asked of the driver to this file, as JSON
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
#define LAYER __attribute__((visibility("default")))
#define REAL(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))
#define EVENTS cl_uint waits, const cl_event *wait, cl_event *event

static size_t setting(const char *name) {
  const char *text = getenv(name);
  return text ? strtoul(text, NULL, 10) : 0;
}

static struct {
  size_t launches, threads, waits, buffers;
  size_t in_flight, max_in_flight; // launches that the host has not yet seen end
  size_t reads_beside;             // reads that did not have to wait for such launches
} seen;

static cl_command_queue launch_queue;
static cl_event launched[4096]; // a ring
static cl_context context;
static void(CL_CALLBACK *callback)(const char *, const void *, size_t, void *);
static void *callback_data;

__attribute__((destructor)) static void write_counts(void) {
  FILE *file = getenv("COUNTS") ? fopen(getenv("COUNTS"), "w") : NULL;
  if (!file) return;
  fprintf(file,
          "{\"launches\": %zu, \"threads\": %zu, \"waits\": %zu, \"buffers\": %zu, "
          "\"max_in_flight\": %zu, \"reads_beside\": %zu}\n",
          seen.launches, seen.threads, seen.waits, seen.buffers, seen.max_in_flight,
          seen.reads_beside);
  fclose(file);
}

// Python and R call this between their jobs.
LAYER void count_launches(int *count);
void count_launches(int *count) {
  *count = (int)seen.launches;
}

// The packages open the loader by name. They get the whole program instead, with this layer first.
LAYER void *dlopen(const char *name, int flags) {
  if (!name || strcmp(name, "libOpenCL.so.1") != 0) return REAL(dlopen)(name, flags);
  return REAL(dlopen)(name, RTLD_NOW | RTLD_GLOBAL) ? REAL(dlopen)(NULL, RTLD_NOW) : NULL;
}

// Counts a wait that leaves the device with nothing to do.
static void drain(void) {
  seen.waits++;
  seen.in_flight = 0;
}

// A second device is the address of this.
static char twin;
static cl_device_id first_device;

static cl_device_id real_device(cl_device_id device) {
  return device == (cl_device_id)&twin ? first_device : device;
}

LAYER cl_int clGetDeviceIDs(cl_platform_id platform, cl_device_type type, cl_uint room,
                            cl_device_id *ids, cl_uint *count) {
  const cl_int error = REAL(clGetDeviceIDs)(platform, type, room, ids, count);
  if (!setting("FAKE_GPUS") || error != CL_SUCCESS || room < 2 || !count) return error;
  if (first_device && ids[0] != first_device) return CL_DEVICE_NOT_FOUND;
  first_device = ids[0];
  ids[1] = (cl_device_id)&twin;
  *count = 2;
  return error;
}

LAYER cl_int clGetDeviceInfo(cl_device_id device, cl_device_info what, size_t size, void *value,
                             size_t *returned) {
  const cl_int error = REAL(clGetDeviceInfo)(real_device(device), what, size, value, returned);
  const cl_bool card = device == (cl_device_id)&twin;
  if (!setting("FAKE_GPUS") || !value) return error;
  if (what == CL_DEVICE_MAX_CLOCK_FREQUENCY && !card && setting("BAD_DEVICE"))
    return CL_INVALID_VALUE;
  if (what == CL_DEVICE_TYPE) *(cl_device_type *)value = CL_DEVICE_TYPE_GPU;
  if (what == CL_DEVICE_VENDOR_ID) *(cl_uint *)value = card ? 0x10de : 0x8086;
  if (what == CL_DEVICE_MAX_COMPUTE_UNITS) *(cl_uint *)value = card ? 14 : 96;
  if (what == CL_DEVICE_HOST_UNIFIED_MEMORY) *(cl_bool *)value = !card;
  return error;
}

LAYER cl_context clCreateContext(const cl_context_properties *how, cl_uint count,
                                 const cl_device_id *ids,
                                 void(CL_CALLBACK *notify)(const char *, const void *, size_t,
                                                           void *),
                                 void *user, cl_int *error) {
  callback = notify;
  callback_data = user;
  return context = REAL(clCreateContext)(how, 1, (const cl_device_id[]){real_device(*ids)}, notify,
                                         user, error);
}

LAYER cl_command_queue clCreateCommandQueue(cl_context id, cl_device_id device,
                                            cl_command_queue_properties how, cl_int *error) {
  return REAL(clCreateCommandQueue)(id, real_device(device), how, error);
}

LAYER cl_program clCreateProgramWithBinary(cl_context id, cl_uint count, const cl_device_id *ids,
                                           const size_t *sizes, const unsigned char **binaries,
                                           cl_int *errors, cl_int *error) {
  return REAL(clCreateProgramWithBinary)(id, 1, (const cl_device_id[]){real_device(*ids)}, sizes,
                                         binaries, errors, error);
}

LAYER cl_int clBuildProgram(cl_program id, cl_uint count, const cl_device_id *ids,
                            const char *options, void(CL_CALLBACK *notify)(cl_program, void *),
                            void *user) {
  return REAL(clBuildProgram)(id, 1, (const cl_device_id[]){real_device(*ids)}, options, notify,
                              user);
}

LAYER cl_int clGetKernelWorkGroupInfo(cl_kernel id, cl_device_id device,
                                      cl_kernel_work_group_info what, size_t size, void *value,
                                      size_t *returned) {
  return REAL(clGetKernelWorkGroupInfo)(id, real_device(device), what, size, value, returned);
}

LAYER cl_mem clCreateBuffer(cl_context id, cl_mem_flags how, size_t size, void *from,
                            cl_int *error) {
  seen.buffers++;
  return REAL(clCreateBuffer)(id, how, size, from, error);
}

LAYER cl_int clEnqueueNDRangeKernel(cl_command_queue queue, cl_kernel id, cl_uint rank,
                                    const size_t *from, const size_t *global, const size_t *local,
                                    EVENTS) {
  launch_queue = queue;
  seen.threads += *global;
  if (++seen.in_flight > seen.max_in_flight) seen.max_in_flight = seen.in_flight;
  if (++seen.launches != setting("LOSE_LAUNCH")) {
    const cl_int error =
        REAL(clEnqueueNDRangeKernel)(queue, id, rank, from, global, local, waits, wait, event);
    launched[seen.launches % 4096] = event ? *event : NULL;
    return error;
  }
  if (callback) callback("the GPU fell off the bus", NULL, 0, callback_data);
  if (!event) return CL_SUCCESS;
  *event = clCreateUserEvent(context, NULL);
  return clSetUserEventStatus(*event, CL_OUT_OF_RESOURCES);
}

LAYER cl_int clGetEventInfo(cl_event id, cl_event_info what, size_t size, void *value,
                            size_t *returned) {
  const cl_int error = REAL(clGetEventInfo)(id, what, size, value, returned);
  for (size_t later = 0; *(cl_int *)value <= CL_COMPLETE && later < seen.in_flight; later++) {
    if (launched[(seen.launches - later) % 4096] != id) continue;
    launched[(seen.launches - later) % 4096] = NULL;
    seen.in_flight = later;
    if (later == 0) drain();
  }
  return error;
}

LAYER cl_int clFinish(cl_command_queue queue) {
  if (seen.in_flight) drain();
  return REAL(clFinish)(queue);
}

LAYER cl_int clEnqueueWriteBuffer(cl_command_queue queue, cl_mem id, cl_bool blocks, size_t at,
                                  size_t size, const void *from, EVENTS) {
  drain();
  return REAL(clEnqueueWriteBuffer)(queue, id, blocks, at, size, from, waits, wait, event);
}

LAYER cl_int clEnqueueReadBuffer(cl_command_queue queue, cl_mem id, cl_bool blocks, size_t at,
                                 size_t size, void *to, EVENTS) {
  if (queue == launch_queue || !seen.in_flight)
    drain();
  else
    seen.reads_beside++;
  const cl_int error =
      REAL(clEnqueueReadBuffer)(queue, id, blocks, at, size, to, waits, wait, event);
  if (size == setting("FLIP_SIZE")) ((unsigned char *)to)[setting("FLIP_AT")] ^= 1;
  return error;
}

LAYER int flock(int file, int operation) {
  if (!setting("NO_FLOCK")) return REAL(flock)(file, operation);
  errno = ENOSYS;
  return -1;
}

LAYER int fcntl(int file, int operation, ...) {
  va_list arguments;
  va_start(arguments, operation);
  void *argument = va_arg(arguments, void *);
  va_end(arguments);
  if (!setting("NO_FCNTL") || operation != F_SETLK) return REAL(fcntl)(file, operation, argument);
  errno = ENOLCK;
  return -1;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
