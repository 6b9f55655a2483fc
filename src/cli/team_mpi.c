// A team of MPI ranks. Every exchange starts with a vote, which a failing rank also joins from
// wherever it is, so no rank waits for ever and all end together.
#include <mpi.h>
#include <unistd.h>

#include "leftovers.h"
#include "team.h"

enum { PIECE = 1 << 30, STATUSES = 4 };

static int rank, ranks;
static bool launched;

void team_begin(void) {
  launched = getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK");
  int provided;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
}

void team_end(void) {
  // mpirun kills the rest once one rank exits with an error, so all must have spoken and tidied.
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Finalize();
}

int team_rank(void) {
  return rank;
}

int team_size(void) {
  return ranks;
}

// Open MPI gives each rank a pseudo-terminal, wherever the launcher's own output goes.
bool team_sees_terminal(FILE *file) {
  return !launched && isatty(fileno(file));
}

void team_narrow(void) {
  ranks = 1;
}

// The lowest failing rank and its status, as one number; INT32_MAX if none has failed.
static int vote(int status) {
  const int own = status == EXIT_DONE ? INT32_MAX : rank * STATUSES + status;
  int lowest;
  MPI_Allreduce(&own, &lowest, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  return lowest;
}

void team_meet(void) {
  const int failure = vote(EXIT_DONE);
  if (failure == INT32_MAX) return;
  remove_leftovers();
  team_end();
  exit(failure % STATUSES);
}

bool team_fail(int status) {
  return vote(status) / STATUSES == rank;
}

void team_broadcast(void *bytes, int64_t size, int from) {
  if (ranks == 1) return;
  team_meet();
  for (int64_t done = 0; done < size; done += PIECE)
    MPI_Bcast((char *)bytes + done, (int)least(size - done, PIECE), MPI_BYTE, from, MPI_COMM_WORLD);
}
