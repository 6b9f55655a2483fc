// The processes that share a command: one in twinstream, and MPI's ranks in twinstream-mpi.
// Rank 0 alone touches files. Every rank makes the same calls here, in the same order.
#ifndef TWS_CLI_TEAM_H
#define TWS_CLI_TEAM_H

#include "cli.h"

void team_begin(void);
void team_end(void);
int team_rank(void);
int team_size(void);

// Whether what is written there is known to reach a terminal.
bool team_sees_terminal(FILE *file);

// From here on rank 0 works alone, and the others go straight to the end.
void team_narrow(void);

// Waits for all ranks. If one has failed, this one ends too, without a word.
void team_meet(void);

// Tells the others of a failure. True if this rank is the one to report it.
bool team_fail(int status);

void team_broadcast(void *bytes, int64_t size, int from);

typedef struct {
  int64_t first, count;
} share;

static inline share share_of(int rank, int64_t count) {
  const int64_t first = count * rank / team_size();
  return (share){first, count * (rank + 1) / team_size() - first};
}

// Each rank has filled its share of `count` things; afterwards all have all.
static inline void team_collect(void *things, int64_t count, int64_t size) {
  for (int rank = 0; rank < team_size(); rank++)
    team_broadcast((char *)things + share_of(rank, count).first * size,
                   share_of(rank, count).count * size, rank);
}

#endif
