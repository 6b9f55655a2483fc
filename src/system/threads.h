// Parallel regions. openmp_threads.c runs them wherever the compiler has OpenMP, and otherwise
// plain_threads.c does.
#ifndef TWS_SYSTEM_THREADS_H
#define TWS_SYSTEM_THREADS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

// A thread for each core, or as many as the variable OMP_NUM_THREADS says.
int32_t tws_default_threads(void);

// Calls `work` on up to so many threads, of which the caller's is number 0, and waits for them.
// There may be fewer threads, so `work` takes its share from a tws_chunks.
void tws_in_parallel(int threads, void (*work)(int thread, void *user), void *user);

// Ends the threads that wait for the next region, if they would harm a forked child.
void tws_end_idle_threads(void);

// The indices from `next` up to `end`, which threads take `size` at a time.
typedef struct {
  _Atomic int64_t next;
  int64_t end, size;
} tws_chunks;

// False once no index is left.
static inline bool tws_take_chunk(tws_chunks *chunks, int64_t *first, int64_t *end) {
  *first = atomic_fetch_add_explicit(&chunks->next, chunks->size, memory_order_relaxed);
  *end = chunks->end - *first < chunks->size ? chunks->end : *first + chunks->size;
  return *first < chunks->end;
}

#endif
