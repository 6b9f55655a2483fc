// A build without OpenCL has no devices.
#include "host/core/handles.h"

static tws_status refuse(void) {
  return TWS_FAIL(TWS_ERROR_UNAVAILABLE, "no OpenCL device: this build has no OpenCL");
}

tws_status tws_opencl_list(int64_t capacity, tws_device_info *devices, int64_t *count) {
  return refuse();
}

tws_status tws_opencl_open(int64_t index, const tws_context_options *options,
                           tws_backend **backend) {
  return refuse();
}

tws_status tws_opencl_adopt(struct _cl_command_queue *queue, const tws_context_options *options,
                            tws_backend **backend) {
  return refuse();
}

tws_opencl_handles tws_opencl_handles_of(const tws_backend *backend) {
  return (tws_opencl_handles){0};
}
