#include "leftovers.h"

#include <signal.h>
#include <stddef.h>
#include <unistd.h>

static const char *volatile paths[16];
static volatile sig_atomic_t count, held;

void add_leftover(const char *path) {
  paths[count] = path;
  count++;
}

// Each is removed once only: a lock file of that name may be another command's by the next time.
void remove_leftovers(void) {
  while (count > 0)
    unlink(paths[--count]);
}

static void interrupt(int number) {
  if (held) return;
  remove_leftovers();
  signal(number, SIG_DFL);
  raise(number);
}

void watch_signals(void) {
  // Batch schedulers warn with SIGUSR1, SIGUSR2 or SIGXCPU, which end a program that has no
  // handler.
  const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGUSR1, SIGUSR2, SIGALRM};
  for (size_t i = 0; i < sizeof endings / sizeof *endings; i++)
    if (signal(endings[i], interrupt) == SIG_IGN) signal(endings[i], SIG_IGN);
  // These become errors of the write that caused them.
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
}

void hold_signals(void) {
  held = 1;
}
