// Estimates pi in an OpenMP loop and in an OpenCL kernel of our own, with the same result.
// Usage: pi [OPENCL BACKEND]
#define CL_TARGET_OPENCL_VERSION 120
#ifdef __APPLE__
#include <OpenCL/cl.h>
#else
#include <CL/cl.h>
#endif

#include "../must.h"
#include "hits.h"

enum { STREAMS = 4096 };
static const int64_t darts = 5000;
extern const char hits_source[]; // the text of hits.h

static void must_cl(cl_int error) {
  if (error != CL_SUCCESS) must(tws_error_set(TWS_ERROR_DEVICE, "OpenCL error %d", error));
}

static void throw_on_cpu(tws_context *context, tws_streams *streams, int64_t *hits) {
  uint32_t *states;
  must(tws_streams_cpu_states(streams, &states));
#pragma omp parallel for
  for (int64_t i = 0; i < STREAMS; i++)
    hits[i] = count_hits(states, STREAMS, i, darts);
}

static void throw_on_device(tws_context *context, tws_streams *streams, int64_t *hits) {
  tws_opencl_handles cl;
  tws_array *counts;
  tws_opencl_buffer states, buffer;
  must(tws_context_opencl(context, &cl));
  must(tws_streams_opencl_buffer(streams, &states));
  must(tws_array_create(context, tws_vector(TWS_I64, STREAMS), &counts));
  must(tws_array_opencl_buffer(counts, &buffer));

  cl_int error;
  cl_program program = clCreateProgramWithSource(
      cl.context, 2, (const char *[]){tws_opencl_source(), hits_source}, NULL, &error);
  must_cl(error);
  must_cl(clBuildProgram(program, 1, &cl.device, "", NULL, NULL));
  cl_kernel kernel = clCreateKernel(program, "throw_darts", &error);
  must_cl(error);
  must_cl(clSetKernelArg(kernel, 0, sizeof(cl_mem), &states));
  must_cl(clSetKernelArg(kernel, 1, sizeof darts, &darts));
  must_cl(clSetKernelArg(kernel, 2, sizeof(cl_mem), &buffer));
  must_cl(
      clEnqueueNDRangeKernel(cl.queue, kernel, 1, NULL, &(size_t){STREAMS}, NULL, 0, NULL, NULL));
  must(tws_array_read(counts, hits));
  clReleaseKernel(kernel);
  clReleaseProgram(program);
  tws_array_destroy(counts);
}

static void estimate(const char *backend,
                     void (*throw_darts)(tws_context *, tws_streams *, int64_t *)) {
  tws_context *context;
  tws_streams *streams;
  int64_t hits[STREAMS], total = 0;
  must(tws_context_create(backend, NULL, &context));
  must(tws_streams_create(context, NULL, STREAMS, &streams));
  throw_darts(context, streams, hits);
  for (int32_t i = 0; i < STREAMS; i++)
    total += hits[i];
  printf("%s: pi is about %.9f\n", tws_context_device(context)->backend,
         4 * (double)total / (double)(STREAMS * darts));
  tws_streams_destroy(streams);
  tws_context_destroy(context);
}

int main(int count, char **words) {
  estimate("cpu", throw_on_cpu);
  estimate(count > 1 ? words[1] : "opencl", throw_on_device);
  return 0;
}
