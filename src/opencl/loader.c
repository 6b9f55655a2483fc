#include "loader.h"

#include <pthread.h>
#include <string.h>

#include "check.h"
#include "system/system.h"

#define DEFINE(result, name, ...) result (*name)(__VA_ARGS__); // NOLINT(bugprone-macro-parentheses)
TWS_OPENCL_FUNCTIONS(DEFINE)

static bool loaded;

// ISO C has no cast from an object's pointer to a function's, so it is copied.
static bool find(void *library, const char *name, void *function) {
  void *found = tws_library_function(library, name);
  memcpy(function, &found, sizeof found);
  return found != NULL;
}

static void load(void) {
  void *library = tws_library_open(tws_opencl_library);
#define FIND(result, name, ...) &&find(library, #name, &(name))
  loaded = library TWS_OPENCL_FUNCTIONS(FIND);
}

tws_status tws_opencl_load(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, load);
  if (loaded) return TWS_OK;
  return TWS_FAIL(TWS_ERROR_UNAVAILABLE,
                  "no OpenCL device: this machine has no %s for OpenCL 1.2; %s", tws_opencl_library,
                  tws_opencl_advice);
}
