// Temporary buffers, kept from one call for the next. A driver maps and clears each new buffer, and
// so does the host's system with a large one. That can take longer than a piece of a job. The pool
// lists the buffers in the order in which they were given back.
#include "handles.h"

enum { MAX_POOLED_BYTES = 256 << 20, MAX_POOLED_ON_HOST = 96 << 20, ROUNDED_BELOW = 1 << 20 };

static tws_buffer remove_from_pool(tws_context *context, int32_t index) {
  const tws_buffer buffer = context->pool[index];
  memmove(context->pool + index, context->pool + index + 1,
          (size_t)(--context->pooled - index) * sizeof buffer);
  return buffer;
}

tws_status tws_pool_take(tws_context *context, double bytes, tws_buffer *buffer) {
  tws_backend *backend = context->backend;
  // Small sizes are rounded up, so that more of them match.
  double size = 8;
  while (size < bytes && size < ROUNDED_BELOW)
    size *= 2;
  if (!backend->is_host && size <= (double)backend->info.largest_buffer) bytes = fmax(bytes, size);
  const double most = backend->is_host ? 2 * bytes : bytes;
  for (int32_t i = context->pooled - 1; i >= 0; i--) {
    if ((double)context->pool[i].bytes < bytes || (double)context->pool[i].bytes > most) continue;
    *buffer = remove_from_pool(context, i);
    return TWS_OK;
  }
  // Idle buffers should not add to the peak of a job that needs others.
  if (bytes > (backend->is_host ? MAX_POOLED_ON_HOST / 8 : MAX_POOLED_BYTES))
    tws_pool_empty(context);
  TWS_TRY(tws_backend_allocate(backend, bytes, &buffer->memory));
  buffer->bytes = (int64_t)bytes;
  return TWS_OK;
}

void tws_pool_return(tws_context *context, tws_buffer buffer) {
  const tws_backend *backend = context->backend;
  const int64_t limit =
      tws_imin(backend->is_host ? MAX_POOLED_ON_HOST : MAX_POOLED_BYTES, backend->info.memory / 8);
  if ((backend->is_host && buffer.bytes < ROUNDED_BELOW) || buffer.bytes > limit) {
    backend->calls->release(buffer.memory);
    return;
  }
  int64_t total = buffer.bytes;
  for (int32_t i = 0; i < context->pooled; i++)
    total += context->pool[i].bytes;
  while (context->pooled == TWS_POOLED_BUFFERS || total > limit) {
    total -= context->pool[0].bytes;
    backend->calls->release(remove_from_pool(context, 0).memory);
  }
  context->pool[context->pooled++] = buffer;
}

void tws_pool_empty(tws_context *context) {
  while (context->pooled > 0)
    context->backend->calls->release(remove_from_pool(context, 0).memory);
}
