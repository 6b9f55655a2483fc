// How many threads to use while other programs share the cores.
//
// A parallel region ends when its last thread does. A thread that has lost its core comes back
// after milliseconds, which is far longer than most regions take. So when threads are seen to
// stall, short regions get half as many for a while. Our kernels' bits do not depend on the number.
#include <stdatomic.h>

#include "clock.h"
#include "cpu.h"
#include "system/system.h"

// In seconds: a wait that shows a lost core, the work for each thread that makes such a wait matter
// little, and the first and the longest time for which fewer threads are used.
#define STALL 1e-3
#define LONG_WORK 2e-2
#define FIRST_HOLD 0.1
#define LONGEST_HOLD 1.6

// All contexts share the machine, and so these. A race between them costs only time.
static _Atomic int ceiling;      // on threads, or 0
static _Atomic int most_started; // threads in a region so far
static _Atomic double held_until, hold = FIRST_HOLD;

int tws_threads_for(int wanted, double seconds) {
  wanted = tws_threads_allowed(wanted);
  if (wanted == 1 || ceiling == 0 || seconds > LONG_WORK * wanted) return wanted;
  const double now = seconds_now();
  int limit = ceiling;
  if (now > held_until) {
    limit *= 2;
    ceiling = limit > 1024 ? 0 : limit;
    held_until = now + hold;
    // No thread has stalled since the limit was last raised, so the machine has calmed down.
    if (limit > 2 * wanted) hold = FIRST_HOLD;
  }
  return limit > 0 && limit < wanted ? limit : wanted;
}

void tws_threads_review(int threads, double elapsed, double busiest) {
  // A new thread can take milliseconds to start, which says nothing of other programs.
  if (threads > most_started) {
    most_started = threads;
    return;
  }
  if (threads == 1 || elapsed - busiest < STALL || elapsed < 1.4 * busiest) return;
  ceiling = threads / 2;
  held_until = seconds_now() + hold;
  hold = fmin(2 * hold, LONGEST_HOLD);
}
