// What the library needs of the operating system. The files named posix_ serve Linux and macOS, and
// those named windows_ serve Windows. Each file is empty on the other systems, so a build may
// compile them all.
#ifndef TWS_SYSTEM_SYSTEM_H
#define TWS_SYSTEM_SYSTEM_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

// Paths and the values of variables are in UTF-8 on Windows. This is room for one, in bytes.
enum { TWS_PATH_SIZE = 4096 };

// An environment variable's value, which may be written to `room`; NULL if it is not set.
const char *tws_environment(const char *name, char room[TWS_PATH_SIZE]);

int32_t tws_online_cores(void);

// The share of the machine that this process may use. `cores` is infinite outside a container.
typedef struct {
  double cores, memory;
} tws_limits;
tws_limits tws_machine_limits(void);

// False only if the machine surely has no GPU or accelerator. Loading drivers is slow.
bool tws_may_have_gpu(void);

// A clock that stops while this thread waits for a core, where the system has a fine one.
double tws_thread_seconds(void);

// `alignment` is a power of two. NULL if there is no memory.
void *tws_aligned_allocate(size_t alignment, size_t bytes);
void tws_aligned_free(void *memory);

// Asks for huge pages, as touching small pages for the first time costs more than filling them.
enum { TWS_HUGE_PAGE = 2 << 20 };
void tws_advise_huge_pages(void *memory, size_t bytes);

// `wanted`, or 1 in a forked process whose parent had threads. Those threads are gone in the child,
// which would wait for them for ever.
int tws_threads_allowed(int wanted);
// Has each forked child call the function. Windows has no fork.
void tws_after_fork(void (*in_child)(void));

// The OpenCL loader's file, and how a user gets it.
extern const char tws_opencl_library[], tws_opencl_advice[];
// Each gives NULL if there is no such library or function.
void *tws_library_open(const char *name);
void *tws_library_function(void *library, const char *name);

// The functions below return NULL, or the reason why they failed.

// Opens a regular file for reading its bytes.
const char *tws_open_regular_file(const char *path, FILE **file, int64_t *size);

typedef struct {
  const void *bytes;
  size_t size;
} tws_file_part;

// Writes the parts under another name, and then gives the file this name in one step. An existing
// file's permissions are kept. Through a link, it is the linked file that is replaced.
const char *tws_replace_file(const char *path, const tws_file_part *parts, int32_t count);

// Makes a folder for this user alone, and any that are missing above it. Failures are ignored.
void tws_make_folders(const char *path);

// The folder under which this user's programs keep their caches; false if there is none.
bool tws_cache_home(char path[TWS_PATH_SIZE]);

#endif
