// Threads and state files on each system. Like the digests, this needs no test library, so it also
// runs on Windows and macOS. It writes in the working folder.
#include <stdlib.h>
#include <string.h>
#include <twinstream/twinstream.h>

#include "clock.h"
#include "system/system.h"
#include "system/threads.h"

#define EXPECT(condition)                                                                          \
  do {                                                                                             \
    if (condition) break;                                                                          \
    printf("line %d: %s is false; %s\n", __LINE__, #condition, tws_error_message());               \
    exit(1);                                                                                       \
  } while (0)

enum { THREADS = 3 };

// Each thread waits for all the others, so they must run at the same time.
static void meet(int thread, void *user) {
  _Atomic int *arrived = user;
  *arrived |= 1 << thread;
  for (const double end = seconds_now() + 60; *arrived != (1 << THREADS) - 1;)
    EXPECT(seconds_now() < end);
}

static void threads_run_side_by_side(void) {
  for (int32_t round = 0; round < 20; round++) {
    _Atomic int arrived = 0;
    tws_in_parallel(THREADS, meet, &arrived);
  }
}

static double next_value(tws_streams *streams) {
  double value;
  EXPECT(tws_sample_f64(streams, tws_uniform(0, 1), 1, &value) == TWS_OK);
  return value;
}

// The second save replaces the first.
static void round_trip(tws_streams *streams, const char *path) {
  tws_streams *loaded;
  for (int32_t save = 0; save < 2; save++) {
    EXPECT(tws_streams_save(streams, NULL, path) == TWS_OK);
    EXPECT(tws_streams_load(tws_streams_context(streams), path, &loaded, NULL) == TWS_OK);
    EXPECT(next_value(loaded) == next_value(streams));
    tws_streams_destroy(loaded);
  }
}

static void state_files_take_any_name(tws_streams *streams) {
  char folder[400] = "state files", path[500];
  while (strlen(folder) < 300)
    strncat(folder, "/a long name", sizeof folder - strlen(folder) - 1);
  tws_make_folders(folder);
  snprintf(path, sizeof path, "%s/deep.tws", folder);
  round_trip(streams, path);
  snprintf(path, sizeof path, "state files/%0250d", 0);
  round_trip(streams, path);
  // A code page would give these two the same name, or none.
  round_trip(streams, "state files/größe 水.tws");
  tws_streams *loaded;
  tws_context *context = tws_streams_context(streams);
  EXPECT(tws_streams_load(context, "state files/größe 火.tws", &loaded, NULL) == TWS_ERROR_IO);
  EXPECT(tws_streams_load(context, "state files", &loaded, NULL) == TWS_ERROR_IO);
  EXPECT(tws_streams_save(streams, NULL, "state files") == TWS_ERROR_IO);
  EXPECT(strstr(tws_error_message(), "not a regular file"));
  EXPECT(tws_streams_save(streams, NULL, "state files/no folder/a.tws") == TWS_ERROR_IO);
}

int main(void) {
  tws_context *context;
  tws_streams *streams;
  EXPECT(tws_context_create("cpu", NULL, &context) == TWS_OK);
  EXPECT(tws_context_device(context)->units >= 1 && tws_context_device(context)->memory > 1 << 27);
  // So many states hold every byte, such as those that a text mode would change.
  EXPECT(tws_streams_create(context, NULL, 1000, &streams) == TWS_OK);
  threads_run_side_by_side();
  state_files_take_any_name(streams);
  printf("passed, with %d threads by default\n", tws_context_device(context)->units);
  tws_streams_destroy(streams);
  tws_context_destroy(context);
  return 0;
}
