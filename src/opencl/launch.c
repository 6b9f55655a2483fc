// Launching a kernel.
#include "opencl.h"

enum {
  USUAL_GROUP = 64,
  MAX_THREADS = 1 << 22,
  SCRATCH_BUDGET = 256 << 20,
  THREADS_PER_CORE = 4 // on a CPU device; few enough that their scratch stays in cache
};

// The device's copy of this struct is in entry.cl.
typedef struct {
  int64_t first, end, scratch_bytes;
  int64_t offsets[TWS_MAX_BUFFERS];
} frame;

static tws_status reserve_scratch(tws_opencl *opencl, int64_t bytes) {
  if (bytes <= opencl->scratch_bytes) return TWS_OK;
  if (opencl->scratch) clReleaseMemObject(opencl->scratch);
  opencl->scratch = NULL;
  opencl->scratch_bytes = 0;
  TWS_TRY(tws_backend_allocate(&opencl->base, (double)bytes, &opencl->scratch));
  opencl->scratch_bytes = bytes;
  return TWS_OK;
}

// Threads loop over the work items, so there may be fewer of them than items.
static void choose_threads(const tws_backend *backend, const tws_program *program, int64_t items,
                           int64_t scratch, int64_t *threads, int64_t *group) {
  int64_t limit =
      backend->group_side ? MAX_THREADS : (int64_t)THREADS_PER_CORE * backend->info.units;
  if (scratch)
    limit = tws_imin(limit,
                     tws_imax(tws_imin(SCRATCH_BUDGET, backend->info.largest_buffer) / scratch, 1));
  *group = backend->group_side ? tws_imin(USUAL_GROUP, program->max_group) : 1;
  if (*group > limit) *group = 1;
  *threads = tws_imin(tws_pieces(items, *group), limit / *group) * *group;
}

tws_status tws_opencl_run(tws_backend *backend, const tws_launch *launch, int64_t first,
                          int64_t end) {
  tws_opencl *opencl = (tws_opencl *)backend;
  const tws_program *program;
  TWS_TRY(tws_opencl_program(opencl, launch, &program));
  frame shape = {first, end, tws_pieces(launch->scratch, 128) * 128, {0}};
  int64_t group = program->side * program->side, threads = (end - first) * group;
  if (!launch->grouped)
    choose_threads(backend, program, end - first, shape.scratch_bytes, &threads, &group);
  TWS_TRY(reserve_scratch(opencl, threads * shape.scratch_bytes));

  for (cl_uint i = 0; i < TWS_MAX_BUFFERS; i++) {
    shape.offsets[i] = launch->buffers[i].offset;
    TWS_CL(clSetKernelArg, program->kernel, 2 + i, sizeof(cl_mem), &launch->buffers[i].memory);
  }
  TWS_CL(clSetKernelArg, program->kernel, 0, launch->argument_size, launch->arguments);
  TWS_CL(clSetKernelArg, program->kernel, 1, sizeof shape, &shape);
  TWS_CL(clSetKernelArg, program->kernel, 2 + TWS_MAX_BUFFERS, sizeof(cl_mem), &opencl->scratch);
  const size_t global = (size_t)threads, local = (size_t)group;
  const double cost = launch->cost * (double)(end - first);
  cl_event *event;
  TWS_TRY(tws_queue_make_room(opencl, cost, &event));
  const cl_int error = clEnqueueNDRangeKernel(opencl->queue, program->kernel, 1, NULL, &global,
                                              &local, 0, NULL, event);
  TWS_TRY(tws_queue_add(opencl, error, "clEnqueueNDRangeKernel", launch->kernel->name, cost));
  // Otherwise a driver may join launches into one batch, which its watchdog times as a whole.
  TWS_CL(clFlush, opencl->queue);
  return TWS_OK;
}
