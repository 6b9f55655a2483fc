// The OpenCL backend: opening and closing a device.
#include <stdio.h>

#include "opencl.h"

static void close_backend(tws_backend *backend) {
  tws_opencl *opencl = (tws_opencl *)backend;
  while (opencl->programs) {
    tws_program *program = opencl->programs;
    opencl->programs = program->next;
    clReleaseKernel(program->kernel);
    free(program);
  }
  if (opencl->scratch) clReleaseMemObject(opencl->scratch);
  if (opencl->reader) clReleaseCommandQueue(opencl->reader);
  if (opencl->queue) clReleaseCommandQueue(opencl->queue);
  if (opencl->context) clReleaseContext(opencl->context);
  free(opencl);
}

static int64_t mark(tws_backend *backend) {
  return ((tws_opencl *)backend)->queued;
}

static tws_status finish(tws_backend *backend) {
  return tws_queue_wait((tws_opencl *)backend, mark(backend));
}

static tws_backend_calls calls = {.close = close_backend,
                                  .allocate = tws_opencl_allocate,
                                  .release = tws_opencl_release,
                                  .write = tws_opencl_write,
                                  .read = tws_opencl_read,
                                  .copy = tws_opencl_copy,
                                  .run = tws_opencl_run,
                                  .finish = finish,
                                  .mark = mark,
                                  .read_at_mark = tws_opencl_read_at_mark};

// A CPU device gets the CPU's vector kernels; any other gets one lane a thread, and work-groups.
static tws_status choose_kernel_form(tws_opencl *opencl, const tws_context_options *options) {
  tws_backend *base = &opencl->base;
  cl_uint width;
  size_t group;
  cl_ulong local;
  TWS_CL(clGetDeviceInfo, opencl->device, CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT, sizeof width, &width,
         NULL);
  TWS_CL(clGetDeviceInfo, opencl->device, CL_DEVICE_MAX_WORK_GROUP_SIZE, sizeof group, &group,
         NULL);
  TWS_CL(clGetDeviceInfo, opencl->device, CL_DEVICE_LOCAL_MEM_SIZE, sizeof local, &local, NULL);
  if (!options->gpu_kernels && strcmp(base->info.kind, "cpu") == 0 &&
      (width == 4 || width == 8 || width == 16)) {
    base->lanes = width;
    return TWS_OK;
  }
  base->lanes = 1;
  // The product stages 32 rows of 4 side + 1 doubles in local memory.
  int64_t side = 16;
  while (side > 1 && (side * side > (int64_t)group || 256 * (4 * side + 1) > (int64_t)local))
    side /= 2;
  base->group_side = side;
  return TWS_OK;
}

static tws_status connect_device(tws_opencl *opencl, int64_t index) {
  TWS_TRY(tws_opencl_device(index, &opencl->device));
  cl_int error;
  opencl->context = clCreateContext(NULL, 1, &opencl->device, tws_opencl_notice, opencl, &error);
  TWS_TRY(tws_opencl_status(error, "clCreateContext"));
  opencl->queue = clCreateCommandQueue(opencl->context, opencl->device, 0, &error);
  return tws_opencl_status(error, "clCreateCommandQueue");
}

static tws_status connect_queue(tws_opencl *opencl, cl_command_queue queue) {
  cl_command_queue_properties properties;
  cl_context context;
  TWS_CL(clGetCommandQueueInfo, queue, CL_QUEUE_PROPERTIES, sizeof properties, &properties, NULL);
  TWS_REQUIRE(!(properties & CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE),
              "the queue runs out of order; it must be in order");
  TWS_CL(clGetCommandQueueInfo, queue, CL_QUEUE_DEVICE, sizeof(cl_device_id), &opencl->device,
         NULL);
  TWS_CL(clGetCommandQueueInfo, queue, CL_QUEUE_CONTEXT, sizeof(cl_context), &context, NULL);
  TWS_CL(clRetainContext, context);
  opencl->context = context;
  TWS_CL(clRetainCommandQueue, queue);
  opencl->queue = queue;
  return TWS_OK;
}

static tws_status populate(tws_opencl *opencl, int64_t index, cl_command_queue queue,
                           const tws_context_options *options) {
  tws_device_info *info = &opencl->base.info;
  TWS_TRY(queue ? connect_queue(opencl, queue) : connect_device(opencl, index));
  TWS_TRY(tws_opencl_describe(opencl->device, info));
  if (!queue) snprintf(info->backend, sizeof info->backend, "opencl:%d", (int)index);
  return choose_kernel_form(opencl, options);
}

static tws_status open_backend(int64_t index, cl_command_queue queue,
                               const tws_context_options *options, tws_backend **backend) {
  TWS_TRY(tws_opencl_enter(&calls));
  tws_opencl *opencl;
  TWS_ALLOCATE(opencl, 1);
  opencl->base.calls = &calls;
  opencl->saves_programs = !options->no_cache_writes;
  tws_cache_locate(opencl, options->cache);
  const tws_status status = populate(opencl, index, queue, options);
  if (status == TWS_OK)
    *backend = &opencl->base;
  else
    close_backend(&opencl->base);
  return status;
}

tws_status tws_opencl_open(int64_t index, const tws_context_options *options,
                           tws_backend **backend) {
  return open_backend(index, NULL, options, backend);
}

tws_status tws_opencl_adopt(cl_command_queue queue, const tws_context_options *options,
                            tws_backend **backend) {
  return open_backend(-1, queue, options, backend);
}

tws_opencl_handles tws_opencl_handles_of(const tws_backend *backend) {
  const tws_opencl *opencl = (const tws_opencl *)backend;
  return (tws_opencl_handles){opencl->context, opencl->device, opencl->queue};
}
