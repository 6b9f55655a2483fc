#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)
#include <sys/mman.h>
#include <twinstream/twinstream.h>
#include <unistd.h>

#include "fuzzer.h"
#include "host/files.h"

// The checksum is mended, or hardly any change would get past it.
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  static tws_context *context;
  if (!context) HOLDS(tws_context_create("cpu", NULL, &context) == TWS_OK);
  const size_t body = size < 8 ? size : size - 8;
  const uint64_t sum = tws_checksum(0, bytes, body);
  const int file = memfd_create("state", 0);
  HOLDS(write(file, bytes, body) == (ssize_t)body && write(file, &sum, size - body) >= 0);
  char path[32];
  snprintf(path, sizeof path, "/proc/self/fd/%d", file);
  tws_streams *streams;
  double u;
  if (tws_streams_load(context, path, &streams, NULL) == TWS_OK)
    HOLDS(tws_streams_next_substream(streams) == TWS_OK &&
          tws_sample_f64(streams, tws_uniform(0, 1), 1, &u) == TWS_OK && u > 0 && u < 1);
  tws_streams_destroy(streams);
  close(file);
  return 0;
}
