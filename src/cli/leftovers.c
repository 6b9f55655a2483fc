#include "leftovers.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <unistd.h>

static const char *paths[16];
static _Atomic int count, held;

void add_leftover(const char *path) {
  paths[count] = path;
  count++;
}

// Each is removed once only: a lock file of that name may be another command's by the next time.
void remove_leftovers(void) {
  for (int left = atomic_exchange(&count, 0); left > 0; left--)
    unlink(paths[left - 1]);
}

static sigset_t watched;

// A thread waits for the signals, as an OpenCL driver's compiler would replace any handlers.
static void *await_signal(void *unused) {
  int number;
  while (sigwait(&watched, &number) != 0 || held) {
  }
  remove_leftovers();
  signal(number, SIG_DFL);
  pthread_sigmask(SIG_UNBLOCK, &watched, NULL);
  raise(number);
  return NULL;
}

void watch_signals(void) {
  // Batch schedulers warn with SIGUSR1, SIGUSR2 or SIGXCPU, which end a program that has no
  // handler.
  const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGUSR1, SIGUSR2, SIGALRM};
  sigemptyset(&watched);
  for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
    struct sigaction inherited;
    if (sigaction(endings[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
      sigaddset(&watched, endings[i]);
  }
  pthread_t thread;
  pthread_sigmask(SIG_BLOCK, &watched, NULL);
  if (pthread_create(&thread, NULL, await_signal, NULL) == 0)
    pthread_detach(thread);
  else
    pthread_sigmask(SIG_UNBLOCK, &watched, NULL);
  // These become errors of the write that caused them.
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
}

void hold_signals(void) {
  held = 1;
}
