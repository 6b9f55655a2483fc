// The machine, its memory and its libraries, on Linux and macOS.
#include "system.h"

#ifndef _WIN32
#include <dirent.h>
#include <dlfcn.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "cgroup.h"
#include "check.h"

const char *tws_environment(const char *name, char room[TWS_PATH_SIZE]) {
  return getenv(name);
}

int32_t tws_online_cores(void) {
  const int32_t cores = (int32_t)sysconf(_SC_NPROCESSORS_ONLN);
  return cores > 1 ? cores : 1;
}

tws_limits tws_machine_limits(void) {
  tws_limits limits = tws_cgroup_limits("/proc/self/cgroup", "/sys/fs/cgroup");
  limits.memory =
      fmin(limits.memory, (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE));
  return limits;
}

// Loading drivers takes a tenth of a second, which a Linux machine with no such device can save.
// Variables that redirect the loader may bring a device that has no file here.
bool tws_may_have_gpu(void) {
  static const char *const names[] = {"dri",   "nvidia", "nvhost", "nvgpu",   "kfd", "dxg",
                                      "accel", "mali",   "kgsl",   "galcore", "pvr", "xcl",
                                      "acl",   "fpga",   "dfl",    "intel"};
  if (getenv("OCL_ICD_VENDORS") || getenv("OCL_ICD_FILENAMES") || getenv("LD_PRELOAD") ||
      access("/proc/self", F_OK) != 0)
    return true;
  DIR *folder = opendir("/dev");
  if (!folder) return true;
  bool found = false;
  for (const struct dirent *entry; !found && (entry = readdir(folder)) != NULL;)
    for (int64_t i = 0; i < TWS_LENGTH(names); i++)
      found = found || strncmp(entry->d_name, names[i], strlen(names[i])) == 0;
  closedir(folder);
  return found;
}

double tws_thread_seconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

void *tws_aligned_allocate(size_t alignment, size_t bytes) {
  void *memory;
  return posix_memalign(&memory, alignment, bytes) == 0 ? memory : NULL;
}

void tws_aligned_free(void *memory) {
  free(memory);
}

void tws_advise_huge_pages(void *memory, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t before = -(uintptr_t)memory % TWS_HUGE_PAGE;
  if (bytes >= before + TWS_HUGE_PAGE)
    madvise((char *)memory + before, bytes - before, MADV_HUGEPAGE);
#endif
}

#ifdef __APPLE__
const char tws_opencl_library[] = "/System/Library/Frameworks/OpenCL.framework/OpenCL",
           tws_opencl_advice[] = "use the backend \"cpu\"";
#else
const char tws_opencl_library[] = "libOpenCL.so.1",
           tws_opencl_advice[] =
               "install the loader (ocl-icd-libopencl1), and your GPU's driver or "
               "PoCL (pocl-opencl-icd), which runs on a CPU";
#endif

void *tws_library_open(const char *name) {
  return dlopen(name, RTLD_NOW | RTLD_LOCAL);
}

void *tws_library_function(void *library, const char *name) {
  return dlsym(library, name);
}

#endif
