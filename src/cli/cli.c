#include "cli.h"

#include "leftovers.h"
#include "progress.h"
#include "ranks.h"

void fail(int status, const char *format, ...) {
  progress_clear();
  remove_leftovers();
  if (ranks_fail(status)) {
    va_list arguments;
    va_start(arguments, format);
    fputs("twinstream: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
  }
  ranks_end();
  exit(status);
}

void note(const char *format, ...) {
  if (own_rank() != 0) return;
  progress_clear();
  va_list arguments;
  va_start(arguments, format);
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
  va_end(arguments);
}

void *allocate(int64_t count, size_t size) {
  // The chain keeps every block reachable, so that leak checkers see only the library's leaks.
  static void **latest;
  const double bytes = (double)count * (double)size;
  void **block = bytes < 1e12 ? calloc((size_t)bytes + 2 * sizeof *block, 1) : NULL;
  if (!block) refuse("this needs %.4g GB of memory at once, which is not to be had", bytes / 1e9);
  *block = latest;
  latest = block;
  return block + 2;
}
