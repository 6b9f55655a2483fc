// Built programs on disk. An entry is its key, the driver's binary and a checksum: some drivers
// crash on a damaged binary.
#include "host/core/files.h"
#include "opencl.h"

void tws_cache_locate(tws_opencl *opencl, const char *wanted) {
  char room[TWS_PATH_SIZE];
  const char *variable = tws_environment("TWINSTREAM_CACHE", room),
             *own = variable ? variable : wanted;
  if ((!own && !tws_cache_home(room)) ||
      snprintf(opencl->cache, TWS_PATH_SIZE, "%s%s", own ? own : room, own ? "" : "/twinstream") >=
          TWS_PATH_SIZE)
    opencl->cache[0] = 0;
}

static bool path_of(const tws_opencl *opencl, uint64_t key, char path[TWS_PATH_SIZE]) {
  return opencl->cache[0] &&
         snprintf(path, TWS_PATH_SIZE, "%s/%016" PRIx64 ".bin", opencl->cache, key) < TWS_PATH_SIZE;
}

cl_program tws_cache_load(const tws_opencl *opencl, uint64_t key) {
  char path[TWS_PATH_SIZE], *bytes;
  size_t size;
  if (!path_of(opencl, key, path) || tws_file_read(path, NULL, &bytes, &size) != TWS_OK)
    return NULL;
  cl_program program = NULL;
  if (size > 2 * sizeof key && memcmp(bytes, &key, sizeof key) == 0 &&
      tws_file_is_whole(bytes, size)) {
    const unsigned char *binary = (const unsigned char *)bytes + sizeof key;
    size -= 2 * sizeof key;
    program =
        clCreateProgramWithBinary(opencl->context, 1, &opencl->device, &size, &binary, NULL, NULL);
  }
  free(bytes);
  if (!program || clBuildProgram(program, 1, &opencl->device, "", NULL, NULL) == CL_SUCCESS)
    return program;
  clReleaseProgram(program);
  return NULL;
}

void tws_cache_store(const tws_opencl *opencl, cl_program program, uint64_t key) {
  char path[TWS_PATH_SIZE];
  size_t size = 0;
  if (!path_of(opencl, key, path)) return;
  // An adopted context with several devices fails this query, and goes without the cache.
  if (clGetProgramInfo(program, CL_PROGRAM_BINARY_SIZES, sizeof size, &size, NULL) != CL_SUCCESS ||
      size == 0)
    return;
  unsigned char *binary = malloc(size);
  if (binary &&
      clGetProgramInfo(program, CL_PROGRAM_BINARIES, sizeof binary, &binary, NULL) == CL_SUCCESS) {
    tws_make_folders(opencl->cache);
    tws_file_replace(path, &key, sizeof key, binary, size);
  }
  free(binary);
}
