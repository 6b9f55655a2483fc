// Threads in a forked process.
#include "system.h"

#ifndef _WIN32
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "threads.h"

// Fields of Linux's /proc/self/stat, and the flag of a process that has forked but not run exec.
enum { FLAGS_FIELD = 9, THREADS_FIELD = 20, FORKED_WITHOUT_EXEC = 0x40 };

static _Atomic bool parent_has_threads;
static bool one_thread_only;

// 0 where the system does not tell.
static long process_field(int field) {
  char text[1024];
  const int file = open("/proc/self/stat", O_RDONLY | O_CLOEXEC);
  if (file < 0) return 0;
  const ssize_t size = read(file, text, sizeof text - 1);
  close(file);
  text[size > 0 ? size : 0] = 0;
  // The second field is the program's name in brackets, which may hold spaces.
  const char *at = strrchr(text, ')');
  for (int passed = 2; at && passed < field; passed++)
    at = strchr(at + 1, ' ');
  return at ? strtol(at, NULL, 10) : 0;
}

static void before_fork(void) {
  parent_has_threads = process_field(THREADS_FIELD) != 1;
  tws_end_idle_threads();
}

static void note_child(void) {
  one_thread_only = one_thread_only || parent_has_threads;
}

// If the library is first loaded in a child, nothing is known of the parent's threads.
__attribute__((constructor)) static void watch_forks(void) {
  one_thread_only = process_field(FLAGS_FIELD) & FORKED_WITHOUT_EXEC;
  pthread_atfork(before_fork, NULL, note_child);
}

int tws_threads_allowed(int wanted) {
  return one_thread_only ? 1 : wanted;
}

void tws_after_fork(void (*in_child)(void)) {
  pthread_atfork(NULL, NULL, in_child);
}

#endif
