// The processes that share a command: one in twinstream, and MPI's ranks in twinstream-mpi.
// Rank 0 alone touches files. Every rank makes the same calls here, in the same order.
#ifndef TWS_CLI_RANKS_H
#define TWS_CLI_RANKS_H

#include "basics.h"

void ranks_begin(void);
void ranks_end(void);
int own_rank(void);
int rank_count(void);

// Whether what is written there is known to reach a terminal.
bool reaches_terminal(FILE *file);

// From here on rank 0 works alone, and the others go straight to the end.
void ranks_keep_first(void);

// Waits for all ranks. If one has failed, this one ends too, without a word.
void ranks_barrier(void);

// Tells the others of a failure. True if this rank is the one to report it.
bool ranks_fail(int status);

void ranks_broadcast(void *bytes, int64_t size, int from);

typedef struct {
  int64_t first, count;
} share;

static inline share share_of(int rank, int64_t count) {
  const int64_t first = count * rank / rank_count();
  return (share){first, count * (rank + 1) / rank_count() - first};
}

// Each rank has filled its share of `count` things of `size` bytes. This gives it the others' too.
static inline void ranks_allgather(void *things, int64_t count, int64_t size) {
  for (int rank = 0; rank < rank_count(); rank++)
    ranks_broadcast((char *)things + share_of(rank, count).first * size,
                    share_of(rank, count).count * size, rank);
}

#endif
