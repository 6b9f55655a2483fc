// Allocating on the host and on a backend, with a message that gives the size.
#include "handles.h"

void *tws_allocate(int64_t count, size_t size) {
  const double bytes = (double)count * (double)size;
  void *memory = bytes < 1e12 ? calloc((size_t)tws_imax(count, 1), size) : NULL;
  if (!memory) tws_error_set(TWS_ERROR_MEMORY, "cannot allocate %.4g MB on the host", bytes / 1e6);
  return memory;
}

tws_status tws_backend_allocate(tws_backend *backend, double bytes, void **memory) {
  if (bytes > (double)backend->info.largest_buffer)
    return TWS_FAIL(TWS_ERROR_MEMORY, "a buffer of %.6g MB is needed, and %s allows %.6g MB",
                    bytes / 1e6, backend->info.backend, (double)backend->info.largest_buffer / 1e6);
  return backend->calls->allocate(backend, tws_imax((int64_t)bytes, 8), memory);
}
