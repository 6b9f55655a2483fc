#include "loader.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

#include "check.h"

#ifdef __APPLE__
#define LIBRARY "/System/Library/Frameworks/OpenCL.framework/OpenCL"
#else
#define LIBRARY "libOpenCL.so.1"
#endif

#define DEFINE(result, name, ...) result (*name)(__VA_ARGS__); // NOLINT(bugprone-macro-parentheses)
TWS_OPENCL_FUNCTIONS(DEFINE)

static bool loaded;

// ISO C has no cast from dlsym's pointer to a function's, so it is copied.
static bool find(void *library, const char *name, void *function) {
  void *found = dlsym(library, name);
  memcpy(function, &found, sizeof found);
  return found != NULL;
}

static void load(void) {
  void *library = dlopen(LIBRARY, RTLD_NOW | RTLD_LOCAL);
#define FIND(result, name, ...) &&find(library, #name, &(name))
  loaded = library TWS_OPENCL_FUNCTIONS(FIND);
}

tws_status tws_opencl_load(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, load);
  if (loaded) return TWS_OK;
  return TWS_FAIL(TWS_ERROR_UNAVAILABLE,
                  "no OpenCL device: this machine has no " LIBRARY
                  " for OpenCL 1.2; install that loader (ocl-icd-libopencl1), and your GPU's "
                  "driver or PoCL (pocl-opencl-icd), which runs on a CPU");
}
