// What the files of the OpenCL backend share.
#ifndef TWS_OPENCL_OPENCL_H
#define TWS_OPENCL_OPENCL_H

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

#include "host/handles.h"

// A kernel that has been built.
typedef struct tws_program {
  struct tws_program *next;
  uint64_t key;
  cl_kernel kernel;
  int64_t most_group;
  int64_t side; // of its work-group, if it is grouped
} tws_program;

typedef struct {
  tws_backend base;
  cl_context context;
  cl_device_id device;
  cl_command_queue queue;
  tws_program *programs;
  bool saves_programs;
  void *scratch;
  int64_t scratch_bytes;
} tws_opencl;

// TWS_OK, or a message that names the call and its error.
tws_status tws_opencl_status(cl_int error, const char *call);
#define TWS_CL(function, ...) TWS_TRY(tws_opencl_status(function(__VA_ARGS__), #function))

tws_status tws_opencl_device(int64_t index, cl_device_id *device);
tws_status tws_opencl_describe(cl_device_id device, tws_device_info *info);

// The kernel's program: already in memory, from the cache on disk, or compiled.
tws_status tws_opencl_program(tws_opencl *opencl, const tws_launch *launch,
                              const tws_program **program);

// The cache only saves time, so these cannot fail. Loading gives NULL for a missing or damaged
// entry.
cl_program tws_cache_load(const tws_opencl *opencl, uint64_t key);
void tws_cache_store(cl_program program, uint64_t key);

tws_status tws_opencl_run(tws_backend *backend, const tws_launch *launch, int64_t first,
                          int64_t end);

#endif
