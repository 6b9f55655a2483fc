// Parallel regions on OpenMP's threads.
#include "threads.h"

#ifdef _OPENMP
#include <omp.h>

int32_t tws_default_threads(void) {
  return omp_get_max_threads();
}

void tws_in_parallel(int threads, void (*work)(int thread, void *user), void *user) {
#pragma omp parallel num_threads(threads) if (threads > 1)
  work(omp_get_thread_num(), user);
}

// After a fork, GNU OpenMP waits for the parent's idle threads in the first parallel loop of any
// library. The parent starts new threads when it needs them.
#ifdef __ELF__
// A runtime from before OpenMP 5 lacks this function, and its header lacks the declaration.
extern int pause_resources(int kind) __asm__("omp_pause_resource_all") __attribute__((weak));

void tws_end_idle_threads(void) {
  enum { SOFT_PAUSE = 1 };
  if (pause_resources) pause_resources(SOFT_PAUSE);
}
#else
void tws_end_idle_threads(void) {}
#endif

#endif
