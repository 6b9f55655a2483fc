#include "call.h"

#include "system/system.h"
#include "kernels/core/stream.h"

// Host memory follows the struct; backend memory is in `buffer`.
struct tws_resource {
  tws_resource *next;
  tws_buffer buffer;
  const tws_array *mirrored; // copied back when the call ends
};

// Nanoseconds of one core's work in a launch. A slow GPU does this in well under a second.
#define LAUNCH_BUDGET 2e9
// Nanoseconds of each core's work between two reports of progress.
#define REPORT_BUDGET 1e8

void tws_call_begin(tws_call *call, tws_context *context) {
  *call = (tws_call){.context = context,
                     .backend = context ? context->backend : NULL,
                     .progress_to = 1,
                     .saved_mode = tws_ieee_begin()};
}

void tws_call_nest(const tws_call *outer, tws_call *call) {
  tws_call_begin(call, outer->context);
  tws_call_stage(call, outer->progress_from, outer->progress_to);
  call->reported = outer->reported;
}

void tws_call_keep(tws_call *call, tws_resource **list) {
  while (call->resources) {
    tws_resource *resource = call->resources;
    call->resources = resource->next;
    resource->next = *list;
    *list = resource;
  }
}

void tws_resources_release(tws_context *context, tws_resource *list) {
  while (list) {
    tws_resource *resource = list;
    list = resource->next;
    if (resource->buffer.memory) tws_pool_return(context, resource->buffer);
    free(resource);
  }
}

static tws_transfer mirror_transfer(tws_shape shape) {
  const int64_t size = tws_size_of(shape.type);
  return (tws_transfer){shape.batch * shape.rows, shape.columns * size, shape.columns * size,
                        shape.row_stride * size};
}

static tws_status copy_states(tws_backend *backend, const tws_streams *streams, void *to,
                              void *from, int64_t first, int64_t end) {
  const int64_t row = tws_state_pitch(streams->count) * 4;
  if (end - first == streams->count)
    return backend->calls->copy(backend, tws_start_of(to), tws_start_of(from), 6 * row);
  for (int64_t term = 0; term < 6; term++)
    TWS_TRY(backend->calls->copy(backend, (tws_address){to, term * row + first * 4},
                                 (tws_address){from, term * row + first * 4}, (end - first) * 4));
  return TWS_OK;
}

static tws_status deliver(tws_call *call) {
  tws_backend *backend = call->backend;
  for (const tws_resource *resource = call->resources; resource; resource = resource->next) {
    const tws_array *array = resource->mirrored;
    if (array)
      TWS_TRY(backend->calls->read(backend, tws_start_of(resource->buffer.memory), array->memory,
                                   mirror_transfer(array->shape)));
  }
  return backend->calls->finish(backend);
}

static tws_status commit(tws_call *call) {
  tws_streams *streams = call->streams;
  // If the call copied only some of the states, those are copied back. That happens on the CPU
  // alone, where a copy cannot fail.
  if (call->streams_used < streams->count)
    return copy_states(call->backend, streams, streams->states, streams->spare, 0,
                       call->streams_used);
  void *moved = streams->spare;
  streams->spare = streams->states;
  streams->states = moved;
  return TWS_OK;
}

// Waits for the backend, and moves the streams if all went well.
static tws_status settle(tws_call *call, tws_status status) {
  // A batch with a matrix that is not positive definite still has results.
  if (status == TWS_OK || status == TWS_ERROR_NOT_POSITIVE_DEFINITE) {
    const tws_status delivered = deliver(call);
    if (delivered != TWS_OK) status = delivered;
  }
  // A call that failed may have left work in flight. If that failed too, it is the likelier cause.
  if (status != TWS_OK) {
    const tws_status finished = call->backend->calls->finish(call->backend);
    if (finished != TWS_OK) status = finished;
  }
  return status == TWS_OK && call->streams ? commit(call) : status;
}

tws_status tws_call_end(tws_call *call, tws_status status) {
  if (call->context) status = settle(call, status);
  tws_resources_release(call->context, call->resources);
  tws_ieee_end(call->saved_mode);
  return status;
}

void *tws_call_allocate(tws_call *call, int64_t count, size_t size) {
  const double bytes = fmin((double)count * (double)size, 1e18);
  tws_resource *resource = tws_allocate((int64_t)bytes + (int64_t)sizeof *resource, 1);
  if (!resource) return NULL;
  resource->next = call->resources;
  call->resources = resource;
  return resource + 1;
}

tws_status tws_call_buffer(tws_call *call, double bytes, tws_address *buffer) {
  if (!tws_call_allocate(call, 0, 1)) return TWS_ERROR_MEMORY;
  TWS_TRY(tws_pool_take(call->context, bytes, &call->resources->buffer));
  *buffer = tws_start_of(call->resources->buffer.memory);
  return TWS_OK;
}

tws_status tws_call_upload(tws_call *call, const void *values, int64_t bytes, tws_address *buffer) {
  *buffer = tws_start_of((void *)values);
  if (call->backend->is_host) return TWS_OK;
  TWS_TRY(tws_call_buffer(call, (double)bytes, buffer));
  return call->backend->calls->write(call->backend, *buffer, values, tws_whole(bytes));
}

tws_status tws_call_download(tws_call *call, const tws_array *array, void **values) {
  *values = array->memory;
  if (tws_array_home(array)->is_host && tws_is_dense(array->shape)) return TWS_OK;
  *values =
      tws_call_allocate(call, tws_value_count(array->shape), tws_type_size(array->shape.type));
  return *values ? tws_array_read(array, *values) : TWS_ERROR_MEMORY;
}

tws_status tws_call_view(tws_call *call, const tws_array *array, tws_access access,
                         tws_view *view) {
  TWS_REQUIRE(array->context == call->context,
              "an array lives on another context than the rest of the call");
  const tws_shape shape = array->shape;
  const bool mirrored = tws_array_home(array) != call->backend;
  const int64_t row = mirrored ? shape.columns : shape.row_stride;
  *view =
      (tws_view){tws_start_of(array->memory), shape.type, shape.batch, shape.rows, shape.columns,
                 {shape.rows * row, row, 1}};
  if (!mirrored) return TWS_OK;
  TWS_TRY(
      tws_call_buffer(call, (double)(tws_value_count(shape) * tws_size_of(shape.type)), &view->at));
  if (access & TWS_WRITE) call->resources->mirrored = array;
  if (!(access & TWS_READ)) return TWS_OK;
  return call->backend->calls->write(call->backend, view->at, array->memory,
                                     mirror_transfer(shape));
}

tws_status tws_states_allocate(const tws_streams *streams, void **memory) {
  tws_backend *backend = streams->context->backend;
  const int64_t words = 6 * tws_state_pitch(streams->count);
  TWS_TRY(tws_backend_allocate(backend, 4 * (double)(words + 1), memory));
  if (backend->is_host) ((uint32_t *)*memory)[words] = (uint32_t)streams->creator.generator;
  return TWS_OK;
}

tws_status tws_call_states(tws_call *call, tws_streams *streams, int64_t used, bool cannot_fail,
                           tws_address *states) {
  tws_backend *backend = call->backend;
  *states = tws_start_of(streams->states);
  if (cannot_fail && !call->streams && backend->is_host && !call->context->progress) return TWS_OK;
  if (!streams->spare) TWS_TRY(tws_states_allocate(streams, &streams->spare));
  call->streams = streams;
  *states = tws_start_of(streams->spare);
  // States that an earlier fill of this call copied have moved since, and must not be copied again.
  const int64_t copied = call->streams_used;
  call->streams_used =
      backend->is_host ? tws_imin(tws_imax(used, copied), streams->count) : streams->count;
  if (call->streams_used == copied) return TWS_OK;
  return copy_states(backend, streams, streams->spare, streams->states, copied, call->streams_used);
}

static tws_status launch_items(tws_backend *backend, const tws_launch *launch, int64_t first,
                               int64_t end) {
  if (launch->kernel->type == TWS_F64 && !backend->info.has_f64)
    return TWS_REFUSE(TWS_ERROR_UNAVAILABLE, NO_FP64,
                      TWS_TEXT("%s (%s) has no double precision (fp64), which this needs",
                               backend->info.backend, backend->info.name),
                      "use f32 where it is offered, or another backend", {0});
  // Fewer work items than a device can hold at once would not end a launch any sooner.
  const int64_t piece = backend->is_host
                            ? launch->items
                            : tws_imax((int64_t)(LAUNCH_BUDGET / fmax(launch->cost, 1)), 256);
  for (; first < end; first += piece)
    TWS_TRY(backend->calls->run(backend, launch, first, tws_imin(first + piece, end)));
  return TWS_OK;
}

tws_status tws_launch_on(tws_backend *backend, const tws_launch *launch) {
  return launch_items(backend, launch, 0, launch->items);
}

// The work items between two reports.
static int64_t report_piece(const tws_backend *backend, const tws_launch *launch) {
  return backend->info.units *
         tws_imax((int64_t)(REPORT_BUDGET / fmax(launch->cost, 1)), backend->group_side ? 256 : 1);
}

tws_status tws_call_launch(tws_call *call, const tws_launch *launch) {
  const int64_t piece = report_piece(call->backend, launch);
  for (int64_t first = 0; first < launch->items; first += piece) {
    const int64_t end = tws_imin(first + piece, launch->items);
    TWS_TRY(launch_items(call->backend, launch, first, end));
    TWS_TRY(tws_call_report(call, (double)end / (double)launch->items));
  }
  return TWS_OK;
}

tws_status tws_call_launch_part(tws_call *call, const tws_launch *launch) {
  if (!call->context->progress) return tws_launch_on(call->backend, launch);
  const int64_t piece = report_piece(call->backend, launch);
  for (int64_t first = 0; first < launch->items; first += piece) {
    TWS_TRY(launch_items(call->backend, launch, first, tws_imin(first + piece, launch->items)));
    if (launch->cost * (double)launch->items > REPORT_BUDGET / 100) TWS_TRY(tws_call_poll(call));
  }
  return TWS_OK;
}

tws_status tws_call_report(tws_call *call, double fraction) {
  // The queue is kept short, so the work that is queued is a fair measure of the work that is done.
  call->reported = call->progress_from + fraction * (call->progress_to - call->progress_from);
  return tws_call_poll(call);
}

tws_status tws_call_poll(tws_call *call) {
  if (!call->context || !call->context->progress) return TWS_OK;
  tws_ieee_end(call->saved_mode);
  const tws_status status =
      tws_context_report(call->context, fmax(call->reported, call->progress_from));
  tws_ieee_begin();
  return status;
}

int tws_host_threads(const tws_call *call) {
  return tws_threads_allowed(call->context->host->info.units);
}

uint64_t tws_kernel_number(tws_type type, double value) {
  union {
    uint64_t bits;
    double f64;
    float f32;
  } number = {0};
  tws_value_set(type, &number, 0, value);
  return number.bits;
}
