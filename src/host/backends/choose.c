// Listing the backends, and choosing and opening one for a new context.
#include <ctype.h>

#include "host/core/handles.h"
#include "system/system.h"
#include "weigh.h"

enum { MAX_DEVICES = 64 };

tws_status tws_device_list(int64_t capacity, tws_device_info *devices, int64_t *count) {
  TWS_GIVEN(count);
  TWS_REQUIRE(capacity == 0 || (capacity > 0 && devices),
              "capacity is %" PRId64 " without that many devices", capacity);
  if (capacity > 0) {
    tws_backend *cpu;
    TWS_TRY(tws_cpu_open(&(tws_context_options){0}, &cpu));
    devices[0] = cpu->info;
    cpu->calls->close(cpu);
  }
  const tws_status status =
      tws_opencl_list(tws_imax(capacity - 1, 0), capacity > 1 ? devices + 1 : NULL, count);
  *count = status == TWS_OK ? *count + 1 : 1;
  return status == TWS_ERROR_UNAVAILABLE ? TWS_OK : status;
}

static bool is_cpu(const tws_device_info *device) {
  return strcmp(device->kind, "cpu") == 0;
}

// Ranks devices: each term of the score outweighs all that follow it.
static double merit(const tws_device_info *device) {
  return (is_cpu(device) ? 0 : 4e9) + (device->has_f64 ? 2e9 : 0) + (device->integrated ? 0 : 1e9) +
         device->gigaflops;
}

// The best device that is not yet ruled out, or -1.
static int64_t best_device(const tws_device_info *devices, int64_t count, const bool *ruled_out) {
  int64_t best = -1;
  for (int64_t i = 0; i < count; i++)
    if (!ruled_out[i] && (best < 0 || merit(&devices[i]) > merit(&devices[best]))) best = i;
  return best;
}

static bool contains(const char *text, const char *part) {
  for (; *text; text++) {
    size_t i = 0;
    while (part[i] && tolower((unsigned char)text[i]) == tolower((unsigned char)part[i]))
      i++;
    if (!part[i]) return true;
  }
  return false;
}

// Takes over a device that has just been opened.
static tws_status attach(tws_context *context, tws_backend *device) {
  context->backend = device;
  const tws_status status = tws_self_check(context);
  if (status == TWS_OK) return TWS_OK;
  tws_pool_empty(context);
  device->calls->close(device);
  context->backend = context->host;
  return status;
}

static tws_status open_device(tws_context *context, int64_t index,
                              const tws_context_options *options) {
  tws_backend *device;
  TWS_TRY(tws_opencl_open(index, options, &device));
  return attach(context, device);
}

// `which` is empty, a number, or part of a name.
static tws_status open_named(tws_context *context, const char *which,
                             const tws_context_options *options) {
  tws_device_info devices[MAX_DEVICES];
  int64_t count;
  TWS_TRY(tws_opencl_list(MAX_DEVICES, devices, &count));
  count = tws_imin(count, MAX_DEVICES);
  if (count == 0)
    return TWS_FAIL(TWS_ERROR_UNAVAILABLE, "no OpenCL device: no driver offers one; %s",
                    tws_opencl_advice);
  const bool numbered = *which && strspn(which, "0123456789") == strlen(which);
  bool ruled_out[MAX_DEVICES];
  for (int64_t i = 0; i < count; i++)
    ruled_out[i] = numbered
                       ? strtoll(which, NULL, 10) != i
                       : !contains(devices[i].name, which) && !contains(devices[i].platform, which);
  const int64_t index = best_device(devices, count, ruled_out);
  if (index < 0)
    return TWS_FAIL(TWS_ERROR_UNAVAILABLE,
                    "no OpenCL device matches 'opencl:%s'; of the %" PRId64 " here, opencl:0 is %s",
                    which, count, devices[0].name);
  return open_device(context, index, options);
}

static void open_best_gpu(tws_context *context, const tws_context_options *options) {
  tws_device_info devices[MAX_DEVICES];
  int64_t count;
  if (!tws_repays_a_gpu(context, (tws_cost){options->job_lanes, options->job_seconds}) ||
      !tws_may_have_gpu() || tws_opencl_list(MAX_DEVICES, devices, &count) != TWS_OK)
    return;
  count = tws_imin(count, MAX_DEVICES);
  bool ruled_out[MAX_DEVICES];
  for (int64_t i = 0; i < count; i++)
    ruled_out[i] = is_cpu(&devices[i]) || !devices[i].has_f64;
  for (int64_t index; (index = best_device(devices, count, ruled_out)) >= 0;
       ruled_out[index] = true)
    if (open_device(context, index, options) == TWS_OK) return;
}

static tws_status choose(tws_context *context, const char *backend,
                         const tws_context_options *options) {
  char room[TWS_PATH_SIZE];
  const char *variable = tws_environment("TWINSTREAM_BACKEND", room);
  if (!backend || strcmp(backend, "auto") == 0) backend = variable && *variable ? variable : "auto";
  if (strcmp(backend, "opencl") == 0) return open_named(context, "", options);
  if (strncmp(backend, "opencl:", 7) == 0) return open_named(context, backend + 7, options);
  const bool is_auto = strcmp(backend, "auto") == 0;
  TWS_REQUIRE(is_auto || strcmp(backend, "cpu") == 0,
              "%s is '%s'; it must be auto, cpu, opencl, opencl:N or opencl:NAME",
              backend == variable ? "TWINSTREAM_BACKEND" : "backend", backend);
  context->weighs_jobs = is_auto && options->weighs_jobs;
  if (context->weighs_jobs && options->cache) {
    TWS_ALLOCATE(context->cache, (int64_t)strlen(options->cache) + 1);
    memcpy(context->cache, options->cache, strlen(options->cache));
  }
  if (is_auto && !context->weighs_jobs) open_best_gpu(context, options);
  return TWS_OK;
}

static tws_status populate(tws_context *context, const char *backend,
                           struct _cl_command_queue *queue, const tws_context_options *options) {
  TWS_TRY(tws_cpu_open(options, &context->host));
  context->backend = context->host;
  if (queue) {
    tws_backend *device;
    TWS_TRY(tws_opencl_adopt(queue, options, &device));
    TWS_TRY(attach(context, device));
  } else {
    TWS_TRY(choose(context, backend, options));
  }
  int64_t *largest = &context->backend->info.largest_buffer;
  if (options->largest_buffer) *largest = tws_imin(*largest, options->largest_buffer);
  return TWS_OK;
}

static tws_status create(const char *backend, struct _cl_command_queue *queue,
                         const tws_context_options *options, tws_context **context) {
  TWS_GIVEN(context);
  *context = NULL;
  TWS_OPTIONS(tws_context_options, options);
  TWS_REQUIRE(options->threads >= 0 && options->threads <= 1024,
              "threads is %d; it must be from 1 to 1024", options->threads);
  TWS_REQUIRE((uint32_t)options->isa <= TWS_ISA_NEON, "isa is %d, which is no tws_isa",
              (int)options->isa);
  TWS_REQUIRE(options->largest_buffer >= 0, "largest_buffer is %" PRId64, options->largest_buffer);
  TWS_REQUIRE(options->job_lanes >= 0 && options->job_seconds >= 0,
              "job_lanes is %" PRId64 " and job_seconds %g", options->job_lanes,
              options->job_seconds);
  tws_context *made;
  TWS_ALLOCATE(made, 1);
  made->users = 1;
  const tws_status status = populate(made, backend, queue, options);
  if (status == TWS_OK)
    *context = made;
  else
    tws_context_destroy(made);
  return status;
}

tws_status tws_context_create(const char *backend, const tws_context_options *options,
                              tws_context **context) {
  return create(backend, NULL, options, context);
}

tws_status tws_context_adopt(struct _cl_command_queue *queue, const tws_context_options *options,
                             tws_context **context) {
  TWS_GIVEN(queue);
  return create(NULL, queue, options, context);
}
