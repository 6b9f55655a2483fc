// A driver's threads do not survive fork, so in the child of a process that has loaded drivers,
// OpenCL would hang. There every call is refused instead, also on devices that are open already.
#include <pthread.h>

#include "opencl.h"

static bool drivers_inherited;

static tws_status refuse(tws_backend *backend) {
  return TWS_FAIL(TWS_ERROR_UNAVAILABLE,
                  "OpenCL cannot work in a process that was forked after its parent had used it; "
                  "use the backend \"cpu\" here, or start workers that are not forks");
}

// What the parent opened is left as it is, since releasing it needs the driver too.
static void leave_device(tws_backend *backend) {}

static void leave_memory(void *memory) {}

static tws_status refuse_allocate(tws_backend *backend, int64_t bytes, void **memory) {
  return refuse(backend);
}

static tws_status refuse_write(tws_backend *backend, tws_address to, const void *from,
                               tws_transfer size) {
  return refuse(backend);
}

static tws_status refuse_read(tws_backend *backend, tws_address from, void *to, tws_transfer size) {
  return refuse(backend);
}

static tws_status refuse_copy(tws_backend *backend, tws_address to, tws_address from,
                              int64_t bytes) {
  return refuse(backend);
}

static tws_status refuse_run(tws_backend *backend, const tws_launch *launch, int64_t first,
                             int64_t end) {
  return refuse(backend);
}

static tws_backend_calls *_Atomic device_calls;

// Reading at a mark needs no refusal: the launch before it has been refused already.
static void in_child(void) {
  drivers_inherited = true;
  if (!device_calls) return;
  *device_calls = (tws_backend_calls){.close = leave_device,
                                      .allocate = refuse_allocate,
                                      .release = leave_memory,
                                      .write = refuse_write,
                                      .read = refuse_read,
                                      .copy = refuse_copy,
                                      .run = refuse_run,
                                      .finish = refuse};
}

static void watch_forks(void) {
  tws_after_fork(in_child);
}

tws_status tws_opencl_enter(tws_backend_calls *calls) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  if (drivers_inherited) return refuse(NULL);
  TWS_TRY(tws_opencl_load());
  if (calls) device_calls = calls;
  pthread_once(&once, watch_forks);
  return TWS_OK;
}
