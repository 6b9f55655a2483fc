// What the files of the OpenCL backend share.
#ifndef TWS_OPENCL_OPENCL_H
#define TWS_OPENCL_OPENCL_H

#include "host/core/handles.h"
#include "system/system.h"

#ifdef TWS_OPENCL_AT_RUN_TIME
#include "loader.h"
#else
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

static inline tws_status tws_opencl_load(void) {
  return TWS_OK;
}
#endif

// A kernel that has been built.
typedef struct tws_program {
  struct tws_program *next;
  uint64_t key;
  tws_generator generator;
  cl_kernel kernel;
  int64_t max_group;
  int64_t side; // of its work-group, if it is grouped
} tws_program;

enum { TWS_MAX_IN_FLIGHT = 8 };

// A command that is queued, and whose outcome has not been checked.
typedef struct {
  cl_event event;
  double cost;   // rough nanoseconds on one core
  char name[48]; // for the message
} tws_command;

typedef struct {
  tws_backend base;
  cl_context context;
  cl_device_id device;
  cl_command_queue queue;
  cl_command_queue reader;                  // reads beside the kernels; made when first needed
  tws_command in_flight[TWS_MAX_IN_FLIGHT]; // a ring
  int64_t queued, checked;                  // commands so far
  tws_program *programs;
  bool saves_programs;
  char cache[TWS_PATH_SIZE]; // the folder of built programs, or empty
  void *scratch;
  int64_t scratch_bytes;
} tws_opencl;

// Comes before any use of OpenCL. A forked child replaces `calls`, unless NULL, with refusals.
tws_status tws_opencl_enter(tws_backend_calls *calls);

// TWS_OK, or a message that names the call and its error.
tws_status tws_opencl_status(cl_int error, const char *call);
#define TWS_CL(function, ...) TWS_TRY(tws_opencl_status(function(__VA_ARGS__), #function))

// Keeps the text that a driver gives to a context's callback. `owner` is the tws_opencl.
void CL_CALLBACK tws_opencl_notice(const char *text, const void *details, size_t size, void *owner);

// Every command is queued between these two calls. The first waits until few are in flight, and
// gives the place for the new one's event. The second takes what the clEnqueue call returned.
tws_status tws_queue_make_room(tws_opencl *opencl, double cost, cl_event **event);
tws_status tws_queue_add(tws_opencl *opencl, cl_int error, const char *call, const char *name,
                         double cost);

// Waits for the first `count` commands, and fails if one of them did. Then none is left in flight.
tws_status tws_queue_wait(tws_opencl *opencl, int64_t count);

tws_status tws_opencl_device(int64_t index, cl_device_id *device);
tws_status tws_opencl_describe(cl_device_id device, tws_device_info *info);

// The kernel's program: already in memory, from the cache on disk, or compiled.
tws_status tws_opencl_program(tws_opencl *opencl, const tws_launch *launch,
                              const tws_program **program);

// The cache only saves time, so these cannot fail. Loading gives NULL for a missing or damaged
// entry.
void tws_cache_locate(tws_opencl *opencl, const char *wanted);
cl_program tws_cache_load(const tws_opencl *opencl, uint64_t key);
void tws_cache_store(const tws_opencl *opencl, cl_program program, uint64_t key);

// The entries of tws_backend_calls.
tws_status tws_opencl_allocate(tws_backend *backend, int64_t bytes, void **memory);
void tws_opencl_release(void *memory);
tws_status tws_opencl_write(tws_backend *backend, tws_address to, const void *from,
                            tws_transfer size);
tws_status tws_opencl_read(tws_backend *backend, tws_address from, void *to, tws_transfer size);
tws_status tws_opencl_read_at_mark(tws_backend *backend, int64_t mark, tws_address from, void *to,
                                   int64_t bytes);
tws_status tws_opencl_copy(tws_backend *backend, tws_address to, tws_address from, int64_t bytes);
tws_status tws_opencl_run(tws_backend *backend, const tws_launch *launch, int64_t first,
                          int64_t end);

#endif
