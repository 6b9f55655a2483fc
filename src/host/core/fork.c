#include "fork.h"

#include <fcntl.h>
#include <omp.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

// A runtime from before OpenMP 5 lacks this function.
#pragma weak omp_pause_resource_all

static void before_fork(void) {
  parent_has_threads = process_field(THREADS_FIELD) != 1;
  // This ends the idle threads of our last loop. Otherwise the child would hang in the first
  // parallel loop of any other library. The parent starts new threads when it needs them.
  if (omp_pause_resource_all) omp_pause_resource_all(omp_pause_soft);
}

static void in_child(void) {
  one_thread_only = one_thread_only || parent_has_threads;
}

// If the library is first loaded in a child, nothing is known of the parent's threads.
__attribute__((constructor)) static void watch_forks(void) {
  one_thread_only = process_field(FLAGS_FIELD) & FORKED_WITHOUT_EXEC;
  pthread_atfork(before_fork, NULL, in_child);
}

int tws_threads_allowed(int wanted) {
  return one_thread_only ? 1 : wanted;
}
