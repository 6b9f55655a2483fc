// Jobs that borrow the process's GPU from a context that lives on the CPU.
#include <stdatomic.h>

#include "system/system.h"
#include "weigh.h"

// All contexts share one GPU, because it is slow to open and keeps its compiled kernels. It stays
// open until the process ends. A job that finds it taken runs on the CPU, with the same values.
static atomic_flag is_taken = ATOMIC_FLAG_INIT;
static tws_context *shared; // on the CPU if there is no GPU; NULL until the first large job

// A driver does not work in a forked child, so the child finds the GPU taken for ever.
static void take_for_ever(void) {
  atomic_flag_test_and_set(&is_taken);
}

static bool take_gpu(const tws_context *home) {
  if (atomic_flag_test_and_set(&is_taken)) return false;
  if (!shared) {
    const tws_context_options options = {.threads = home->host->info.units, .cache = home->cache};
    if (tws_context_create("auto", &options, &shared) == TWS_OK) tws_after_fork(take_for_ever);
  }
  if (shared && !shared->backend->is_host) return true;
  atomic_flag_clear(&is_taken);
  return false;
}

tws_job tws_job_begin(tws_context *context, tws_streams *streams, tws_cost cost) {
  tws_job job = {.context = context, .streams = streams};
  if (!context || !context->weighs_jobs || cost.seconds == 0 || !tws_repays_a_gpu(context, cost) ||
      !take_gpu(context))
    return job;
  tws_streams *copy = NULL;
  if (streams && tws_streams_slice(streams, 0, streams->count, shared, &copy) != TWS_OK) {
    atomic_flag_clear(&is_taken);
    return job;
  }
  return (tws_job){shared, copy, .is_borrowed = true, .home_streams = streams};
}

tws_status tws_job_end(tws_job *job, tws_status status) {
  TWS_GIVEN(job);
  if (job->is_borrowed) {
    if (status == TWS_OK && job->streams)
      status = tws_streams_assign(job->home_streams, 0, job->streams);
    tws_streams_destroy(job->streams);
    tws_context_set_progress(shared, NULL, NULL);
    atomic_flag_clear(&is_taken);
  }
  *job = (tws_job){0};
  return status;
}
