// A team of one process.
#include <unistd.h>

#include "team.h"

void team_begin(void) {}
void team_end(void) {}
void team_narrow(void) {}
void team_meet(void) {}
void team_broadcast(void *bytes, int64_t size, int from) {}

bool team_sees_terminal(FILE *file) {
  return isatty(fileno(file));
}

int team_rank(void) {
  return 0;
}

int team_size(void) {
  return 1;
}

bool team_fail(int status) {
  return true;
}
