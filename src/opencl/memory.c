// A device's buffers, and moving data to and from them.
#include "opencl.h"

tws_status tws_opencl_allocate(tws_backend *backend, int64_t bytes, void **memory) {
  cl_int error;
  *memory = clCreateBuffer(((tws_opencl *)backend)->context, CL_MEM_READ_WRITE, (size_t)bytes, NULL,
                           &error);
  return tws_opencl_status(error, "clCreateBuffer");
}

void tws_opencl_release(void *memory) {
  clReleaseMemObject(memory);
}

static bool is_one_run(tws_transfer size) {
  return size.rows == 1 || (size.backend_pitch == size.bytes && size.host_pitch == size.bytes);
}

// A blocking transfer has ended, and so has all before it. This checks that they went well.
static tws_status check_transfer(tws_opencl *opencl, cl_int error, const char *call) {
  TWS_TRY(tws_queue_add(opencl, error, call, call, 0));
  return tws_queue_wait(opencl, opencl->queued);
}

tws_status tws_opencl_write(tws_backend *backend, tws_address to, const void *from,
                            tws_transfer size) {
  if (size.rows * size.bytes == 0) return TWS_OK;
  tws_opencl *opencl = (tws_opencl *)backend;
  const size_t origin[3] = {(size_t)to.offset}, zero[3] = {0},
               region[3] = {(size_t)size.bytes, (size_t)size.rows, 1};
  cl_event *event;
  TWS_TRY(tws_queue_make_room(opencl, 0, &event));
  const cl_int error =
      is_one_run(size) ? clEnqueueWriteBuffer(opencl->queue, to.memory, CL_TRUE, origin[0],
                                              region[0] * region[1], from, 0, NULL, event)
                       : clEnqueueWriteBufferRect(opencl->queue, to.memory, CL_TRUE, origin, zero,
                                                  region, (size_t)size.backend_pitch, 0,
                                                  (size_t)size.host_pitch, 0, from, 0, NULL, event);
  return check_transfer(opencl, error, "clEnqueueWriteBuffer");
}

tws_status tws_opencl_read(tws_backend *backend, tws_address from, void *to, tws_transfer size) {
  if (size.rows * size.bytes == 0) return TWS_OK;
  tws_opencl *opencl = (tws_opencl *)backend;
  const size_t origin[3] = {(size_t)from.offset}, zero[3] = {0},
               region[3] = {(size_t)size.bytes, (size_t)size.rows, 1};
  cl_event *event;
  TWS_TRY(tws_queue_make_room(opencl, 0, &event));
  const cl_int error =
      is_one_run(size) ? clEnqueueReadBuffer(opencl->queue, from.memory, CL_TRUE, origin[0],
                                             region[0] * region[1], to, 0, NULL, event)
                       : clEnqueueReadBufferRect(opencl->queue, from.memory, CL_TRUE, origin, zero,
                                                 region, (size_t)size.backend_pitch, 0,
                                                 (size_t)size.host_pitch, 0, to, 0, NULL, event);
  return check_transfer(opencl, error, "clEnqueueReadBuffer");
}

// A queue keeps its order, so this read needs one of its own to pass the later kernels.
tws_status tws_opencl_read_at_mark(tws_backend *backend, int64_t mark, tws_address from, void *to,
                                   int64_t bytes) {
  tws_opencl *opencl = (tws_opencl *)backend;
  cl_int error = CL_SUCCESS;
  if (!opencl->reader)
    opencl->reader = clCreateCommandQueue(opencl->context, opencl->device, 0, &error);
  TWS_TRY(tws_opencl_status(error, "clCreateCommandQueue"));
  TWS_TRY(tws_queue_wait(opencl, mark));
  cl_event *event;
  TWS_TRY(tws_queue_make_room(opencl, 0, &event));
  error = clEnqueueReadBuffer(opencl->reader, from.memory, CL_TRUE, (size_t)from.offset,
                              (size_t)bytes, to, 0, NULL, event);
  // Its event is checked in its turn, at the latest when the call ends.
  return tws_queue_add(opencl, error, "clEnqueueReadBuffer", "clEnqueueReadBuffer", 0);
}

tws_status tws_opencl_copy(tws_backend *backend, tws_address to, tws_address from, int64_t bytes) {
  tws_opencl *opencl = (tws_opencl *)backend;
  cl_event *event;
  TWS_TRY(tws_queue_make_room(opencl, 0, &event));
  const cl_int error =
      clEnqueueCopyBuffer(opencl->queue, from.memory, to.memory, (size_t)from.offset,
                          (size_t)to.offset, (size_t)bytes, 0, NULL, event);
  return tws_queue_add(opencl, error, "clEnqueueCopyBuffer", "clEnqueueCopyBuffer", 0);
}
