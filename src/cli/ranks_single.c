// The one rank of the plain command.
#include <unistd.h>

#include "ranks.h"

void ranks_begin(void) {}
void ranks_end(void) {}
void ranks_keep_first(void) {}
void ranks_barrier(void) {}
void ranks_broadcast(void *bytes, int64_t size, int from) {}

bool reaches_terminal(FILE *file) {
  return isatty(fileno(file));
}

int own_rank(void) {
  return 0;
}

int rank_count(void) {
  return 1;
}

bool ranks_fail(int status) {
  return true;
}
