// The commands in flight. A command can fail after it was queued, and some drivers then say so on
// its event alone: clFinish and blocking reads still succeed. So every event is checked.
#include <pthread.h>
#include <stdio.h>

#include "opencl.h"

// Nanoseconds of one core's work in flight. Intel's Linux driver ends a launch 20 s after it was
// queued, however long it had to wait.
#define MAX_COST_IN_FLIGHT 4e9

// A driver may call from any thread, and after our context is gone, so its text is kept here.
static pthread_mutex_t notice_lock = PTHREAD_MUTEX_INITIALIZER;
static const void *notice_owner;
static char notice[256];

void CL_CALLBACK tws_opencl_notice(const char *text, const void *details, size_t size,
                                   void *owner) {
  pthread_mutex_lock(&notice_lock);
  notice_owner = owner;
  snprintf(notice, sizeof notice, "%.*s", (int)strcspn(text, "\n"), text);
  pthread_mutex_unlock(&notice_lock);
}

static tws_status with_notice(const tws_opencl *opencl, tws_status status) {
  if (status == TWS_OK) return TWS_OK;
  pthread_mutex_lock(&notice_lock);
  if (notice_owner == opencl) {
    tws_error_set(status, "%s; the driver says: %s", tws_error_message(), notice);
    notice_owner = NULL;
  }
  pthread_mutex_unlock(&notice_lock);
  return status;
}

// Returns the oldest command's error, if it has one.
static cl_int retire_oldest(tws_opencl *opencl) {
  cl_event event = opencl->in_flight[opencl->checked++ % TWS_MAX_IN_FLIGHT].event;
  cl_int outcome = CL_QUEUED, waited = CL_SUCCESS;
  cl_int asked =
      clGetEventInfo(event, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof outcome, &outcome, NULL);
  if (asked != CL_SUCCESS || outcome > CL_COMPLETE) {
    waited = clWaitForEvents(1, &event);
    if (asked == CL_SUCCESS)
      asked =
          clGetEventInfo(event, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof outcome, &outcome, NULL);
  }
  clReleaseEvent(event);
  return asked != CL_SUCCESS ? asked : outcome < 0 ? outcome : waited;
}

tws_status tws_queue_wait(tws_opencl *opencl, int64_t count) {
  while (opencl->checked < count) {
    const char *name = opencl->in_flight[opencl->checked % TWS_MAX_IN_FLIGHT].name;
    const cl_int error = retire_oldest(opencl);
    if (error == CL_SUCCESS) continue;
    // What came after the failure is void, and must not be blamed on the next call.
    while (opencl->checked < opencl->queued)
      retire_oldest(opencl);
    return with_notice(
        opencl,
        TWS_FAIL(error == CL_MEM_OBJECT_ALLOCATION_FAILURE ? TWS_ERROR_MEMORY : TWS_ERROR_DEVICE,
                 "%s failed on %s after it was queued (OpenCL error %d)", name,
                 opencl->base.info.name, error));
  }
  return TWS_OK;
}

tws_status tws_queue_make_room(tws_opencl *opencl, double cost, cl_event **event) {
  int64_t kept = 0;
  while (kept < tws_imin(opencl->queued - opencl->checked, TWS_MAX_IN_FLIGHT - 1)) {
    cost += opencl->in_flight[(opencl->queued - kept - 1) % TWS_MAX_IN_FLIGHT].cost;
    // At least one command stays queued, so that the device does not idle.
    if (kept > 0 && cost > MAX_COST_IN_FLIGHT) break;
    kept++;
  }
  *event = &opencl->in_flight[opencl->queued % TWS_MAX_IN_FLIGHT].event;
  return tws_queue_wait(opencl, opencl->queued - kept);
}

tws_status tws_queue_add(tws_opencl *opencl, cl_int error, const char *call, const char *name,
                         double cost) {
  TWS_TRY(with_notice(opencl, tws_opencl_status(error, call)));
  tws_command *added = &opencl->in_flight[opencl->queued++ % TWS_MAX_IN_FLIGHT];
  added->cost = cost;
  snprintf(added->name, sizeof added->name, "%s", name);
  return TWS_OK;
}
