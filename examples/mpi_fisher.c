// Fisher's test over MPI ranks, with the same count for any number of them: each rank takes a run
// of the streams, and the replicates that are theirs. Usage: mpirun -n 3 mpi_fisher
#include <inttypes.h>
#include <mpi.h>

#include "must.h"

enum { STREAMS = TWS_DEFAULT_STREAMS, ROUNDS = 4 };

int main(int count, char **words) {
  int rank, ranks;
  MPI_Init(&count, &words);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const int64_t first = (int64_t)STREAMS * rank / ranks,
                own = (int64_t)STREAMS * (rank + 1) / ranks - first;

  // Seeking is quick, so no rank makes another's streams.
  tws_context *context;
  tws_creator *creator;
  tws_streams *streams;
  must(tws_context_create(NULL, NULL, &context));
  must(tws_creator_create(NULL, NULL, &creator));
  must(tws_creator_seek(creator, first));
  must(tws_streams_create(context, creator, own, &streams));

  tws_fisher_result result;
  must(tws_fisher_test(streams, (tws_counts){(const int64_t[]){3, 1, 1, 3}, 2, 2}, own * ROUNDS,
                       NULL, &result));
  MPI_Allreduce(MPI_IN_PLACE, &result.count, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
  result.replicates = (int64_t)STREAMS * ROUNDS;
  must(tws_fisher_summarise(&result, NULL));
  if (rank == 0)
    printf("count %" PRId64 " of %" PRId64 ", p = %.6f\n", result.count, result.replicates,
           result.p_value);

  tws_streams_destroy(streams);
  tws_creator_destroy(creator);
  tws_context_destroy(context);
  MPI_Finalize();
  return 0;
}
