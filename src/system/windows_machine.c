// The machine, its memory and its libraries, on Windows.
#include "system.h"

#ifdef _WIN32
#include <malloc.h>
#include <math.h>
#include <string.h>
#include <windows.h>

#include "clock.h"

// getenv would miss what Python or R has set since it started, as each has its own C library.
const char *tws_environment(const char *name, char room[TWS_PATH_SIZE]) {
  wchar_t wide_name[64], value[TWS_PATH_SIZE] = L"";
  if (!MultiByteToWideChar(CP_UTF8, 0, name, -1, wide_name, ARRAYSIZE(wide_name))) return NULL;
  SetLastError(ERROR_SUCCESS);
  if (GetEnvironmentVariableW(wide_name, value, ARRAYSIZE(value)) >= ARRAYSIZE(value) ||
      GetLastError() == ERROR_ENVVAR_NOT_FOUND)
    return NULL;
  return WideCharToMultiByte(CP_UTF8, 0, value, -1, room, TWS_PATH_SIZE, NULL, NULL) ? room : NULL;
}

int32_t tws_online_cores(void) {
  SYSTEM_INFO facts;
  GetSystemInfo(&facts);
  return (int32_t)facts.dwNumberOfProcessors;
}

tws_limits tws_machine_limits(void) {
  MEMORYSTATUSEX facts = {.dwLength = sizeof facts};
  GlobalMemoryStatusEx(&facts);
  return (tws_limits){HUGE_VAL, (double)facts.ullTotalPhys};
}

bool tws_may_have_gpu(void) {
  return true;
}

// Windows counts a thread's own time in steps of 16 ms, which is too coarse.
double tws_thread_seconds(void) {
  return seconds_now();
}

void *tws_aligned_allocate(size_t alignment, size_t bytes) {
  return _aligned_malloc(bytes, alignment);
}

void tws_aligned_free(void *memory) {
  _aligned_free(memory);
}

// Large pages need a privilege that users seldom have.
void tws_advise_huge_pages(void *memory, size_t bytes) {}

int tws_threads_allowed(int wanted) {
  return wanted;
}

void tws_after_fork(void (*in_child)(void)) {}

const char tws_opencl_library[] = "OpenCL.dll",
           tws_opencl_advice[] = "install your GPU's driver, or Intel's runtime for CPUs";

// The working folder is not searched.
void *tws_library_open(const char *name) {
  return LoadLibraryExA(name, NULL, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
}

void *tws_library_function(void *library, const char *name) {
  const FARPROC function = GetProcAddress(library, name);
  void *address;
  memcpy(&address, &function, sizeof address);
  return address;
}

#endif
