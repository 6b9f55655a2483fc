// The caller's own kernels, and the handles that they need.
#include "host/core/call.h"
#include "generators.h"

static tws_status require_opencl(const tws_context *context) {
  TWS_REQUIRE(!context->backend->is_host,
              "the context is the CPU backend, which has no OpenCL objects");
  return TWS_OK;
}

static tws_status require_generator(const char *owner, tws_generator built_for,
                                    const tws_streams *streams) {
  return tws_generators_agree(owner, built_for, "the streams are for", streams->creator.generator);
}

tws_status tws_streams_cpu_states(tws_streams *streams, uint32_t **states) {
  return tws_streams_cpu_states_for(streams, TWS_MRG31K3P, states);
}

tws_status tws_streams_cpu_states_for(tws_streams *streams, tws_generator generator,
                                      uint32_t **states) {
  TWS_GIVEN(streams);
  TWS_GIVEN(states);
  if (generator != TWS_ANY_GENERATOR) TWS_TRY(require_generator("your code", generator, streams));
  TWS_REQUIRE(streams->context->backend->is_host, "the streams are on %s, not on the CPU backend",
              streams->context->backend->info.backend);
  *states = streams->states;
  return TWS_OK;
}

tws_status tws_context_opencl(const tws_context *context, tws_opencl_handles *handles) {
  TWS_GIVEN(context);
  TWS_GIVEN(handles);
  TWS_TRY(require_opencl(context));
  *handles = tws_opencl_handles_of(context->backend);
  return TWS_OK;
}

tws_status tws_streams_opencl_buffer(tws_streams *streams, tws_opencl_buffer *buffer) {
  return tws_streams_opencl_buffer_for(streams, TWS_MRG31K3P, buffer);
}

tws_status tws_streams_opencl_buffer_for(tws_streams *streams, tws_generator generator,
                                         tws_opencl_buffer *buffer) {
  TWS_GIVEN(streams);
  TWS_GIVEN(buffer);
  TWS_TRY(require_generator("your code", generator, streams));
  TWS_TRY(require_opencl(streams->context));
  *buffer = streams->states;
  return TWS_OK;
}

tws_status tws_array_opencl_buffer(tws_array *array, tws_opencl_buffer *buffer) {
  TWS_GIVEN(array);
  TWS_GIVEN(buffer);
  TWS_TRY(require_opencl(array->context));
  TWS_REQUIRE(!array->wrapped, "the array wraps host memory, so it has no buffer");
  *buffer = array->memory;
  return TWS_OK;
}

const char *tws_opencl_source(void) {
  return tws_kernel_source;
}

// A kernel tells its generator through cpu[0]. One from release 1.0.0 has none, and is MRG31k3p's.
static tws_generator generator_of(const tws_kernel *kernel) {
  int32_t number = TWS_MRG31K3P;
  if (kernel->cpu[0]) kernel->cpu[0](NULL, &(tws_work){.buffers = {(char *)&number}});
  return (tws_generator)number;
}

static tws_status run_job(tws_call *call, const tws_kernel *kernel, const tws_kernel_job *job) {
  const int64_t lanes = call->backend->lanes;
  tws_launch launch = {.kernel = kernel,
                       .generator = job->streams ? job->streams->creator.generator : TWS_MRG31K3P,
                       .arguments = job->arguments,
                       .argument_size = job->argument_size,
                       .items = tws_pieces(job->lanes, lanes),
                       .scratch = job->scratch * lanes * tws_size_of(kernel->type),
                       .cost = job->cost * (double)lanes};
  for (int64_t i = 0; i < TWS_LENGTH(job->arrays); i++) {
    const tws_array *array = job->arrays[i];
    if (!array) continue;
    TWS_REQUIRE(!array->wrapped || tws_is_dense(array->shape),
                "arrays[%" PRId64 "] wraps padded rows", i);
    tws_view view;
    TWS_TRY(tws_call_view(call, array, TWS_READ_WRITE, &view));
    launch.buffers[i + 1] = view.at;
  }
  // A launch fails on the CPU before any work item runs, or not at all.
  if (job->streams)
    TWS_TRY(tws_call_states(call, job->streams, job->streams->count, true, &launch.buffers[0]));
  return tws_launch_on(call->backend, &launch);
}

tws_status tws_kernel_run(tws_context *context, const tws_kernel *kernel,
                          const tws_kernel_job *job) {
  TWS_GIVEN(context);
  TWS_GIVEN(kernel);
  TWS_GIVEN(job);
  TWS_GIVEN(kernel->name);
  TWS_GIVEN(kernel->source);
  TWS_GIVEN(job->arguments);
  TWS_REQUIRE((uint32_t)kernel->type <= TWS_F32, "kernel.type must be TWS_F64 or TWS_F32");
  TWS_REQUIRE(tws_all_zero(job->reserved, sizeof job->reserved), "job.reserved is not zero");
  TWS_REQUIRE(job->lanes >= 0 && job->scratch >= 0 && job->scratch < INT32_MAX,
              "job.lanes is %" PRId64 " and job.scratch %" PRId64, job->lanes, job->scratch);
  TWS_REQUIRE(!job->streams || job->streams->context == context,
              "the streams live on another context");
  if (job->streams && generator_of(kernel) != TWS_ANY_GENERATOR)
    TWS_TRY(require_generator("the kernel", generator_of(kernel), job->streams));
  tws_call call;
  tws_call_begin(&call, context);
  return tws_call_end(&call, run_job(&call, kernel, job));
}
