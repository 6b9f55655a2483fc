// The ranks of twinstream-mpi. Every exchange starts with a vote, which a failing rank also joins
// from wherever it is, so no rank waits for ever and all end together.
#include <mpi.h>
#include <unistd.h>

#include "leftovers.h"
#include "ranks.h"

enum { PIECE = 1 << 30, STATUSES = 4 };

static int rank, ranks;
static bool launched;

void ranks_begin(void) {
  launched = getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK");
  int provided;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
}

void ranks_end(void) {
  // mpirun kills the rest once one rank exits with an error, so all must have spoken and tidied.
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Finalize();
}

int own_rank(void) {
  return rank;
}

int rank_count(void) {
  return ranks;
}

// Open MPI gives each rank a pseudo-terminal, wherever the launcher's own output goes.
bool reaches_terminal(FILE *file) {
  return !launched && isatty(fileno(file));
}

void ranks_keep_first(void) {
  ranks = 1;
}

// The lowest failing rank and its status, as one number; INT32_MAX if none has failed.
static int vote(int status) {
  const int own = status == EXIT_DONE ? INT32_MAX : rank * STATUSES + status;
  int lowest;
  MPI_Allreduce(&own, &lowest, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  return lowest;
}

void ranks_barrier(void) {
  const int failure = vote(EXIT_DONE);
  if (failure == INT32_MAX) return;
  remove_leftovers();
  ranks_end();
  exit(failure % STATUSES);
}

bool ranks_fail(int status) {
  return vote(status) / STATUSES == rank;
}

void ranks_broadcast(void *bytes, int64_t size, int from) {
  if (ranks == 1) return;
  ranks_barrier();
  for (int64_t done = 0; done < size; done += PIECE)
    MPI_Bcast((char *)bytes + done, (int)imin(size - done, PIECE), MPI_BYTE, from, MPI_COMM_WORLD);
}
