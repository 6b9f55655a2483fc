// Parallel regions on POSIX threads, for compilers without OpenMP, such as Apple's.
//
// A region borrows idle workers, and starts new ones if there are too few. So the regions of
// several contexts run side by side. Workers live as long as the process.
#include "threads.h"

#ifndef _OPENMP
#include <pthread.h>
#include <stdlib.h>

#include "clock.h"
#include "system.h"

// macOS gives a new thread only 512 KB.
enum { STACK_BYTES = 8 << 20 };

// Regions often follow each other closely, and waking a thread is slow. So a thread that waits
// stays awake for this many seconds.
#define SPIN_SECONDS 5e-5

typedef struct worker {
  struct worker *next; // among the idle workers, or among a region's
  void (*work)(int thread, void *user);
  void *user;
  int number;
  _Atomic bool is_busy;
  pthread_mutex_t lock;
  pthread_cond_t changed;
} worker;

static pthread_mutex_t idle_lock = PTHREAD_MUTEX_INITIALIZER;
static worker *idle;

static void set_busy(worker *own, bool is_busy) {
  pthread_mutex_lock(&own->lock);
  own->is_busy = is_busy;
  pthread_cond_broadcast(&own->changed);
  pthread_mutex_unlock(&own->lock);
}

static void wait_until_busy_is(worker *own, bool is_busy) {
  for (const double end = seconds_now() + SPIN_SECONDS; seconds_now() < end;)
    if (own->is_busy == is_busy) return;
  pthread_mutex_lock(&own->lock);
  while (own->is_busy != is_busy)
    pthread_cond_wait(&own->changed, &own->lock);
  pthread_mutex_unlock(&own->lock);
}

static void *serve(void *self) {
  for (worker *own = self;; set_busy(own, false)) {
    wait_until_busy_is(own, true);
    own->work(own->number, own->user);
  }
  return NULL;
}

// NULL if the system allows no more threads.
static worker *start_worker(void) {
  worker *own = calloc(1, sizeof *own);
  if (!own) return NULL;
  pthread_attr_t attributes;
  pthread_t thread;
  pthread_mutex_init(&own->lock, NULL);
  pthread_cond_init(&own->changed, NULL);
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  const bool started = pthread_create(&thread, &attributes, serve, own) == 0;
  pthread_attr_destroy(&attributes);
  if (!started) free(own);
  return started ? own : NULL;
}

static worker *borrow_worker(void) {
  pthread_mutex_lock(&idle_lock);
  worker *own = idle;
  if (own) idle = own->next;
  pthread_mutex_unlock(&idle_lock);
  return own ? own : start_worker();
}

static void return_worker(worker *own) {
  pthread_mutex_lock(&idle_lock);
  own->next = idle;
  idle = own;
  pthread_mutex_unlock(&idle_lock);
}

void tws_in_parallel(int threads, void (*work)(int thread, void *user), void *user) {
  worker *team = NULL, *own;
  for (int number = 1; number < threads && (own = borrow_worker()) != NULL; number++) {
    own->next = team;
    own->work = work;
    own->user = user;
    own->number = number;
    team = own;
    set_busy(own, true);
  }
  work(0, user);
  while ((own = team) != NULL) {
    team = own->next;
    wait_until_busy_is(own, false);
    return_worker(own);
  }
}

int32_t tws_default_threads(void) {
  char room[TWS_PATH_SIZE];
  const char *setting = tws_environment("OMP_NUM_THREADS", room);
  const int64_t wanted = setting ? strtoll(setting, NULL, 10) : 0;
  return wanted >= 1 && wanted <= 1024 ? (int32_t)wanted : tws_online_cores();
}

// A forked child never asks for these workers, and no other library knows of them.
void tws_end_idle_threads(void) {}

#endif
