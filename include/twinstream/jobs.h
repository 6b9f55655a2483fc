// Choosing a backend for each job. A program with many jobs of different sizes keeps its streams on
// the CPU, and a large job borrows a GPU. The values are the same in either place.
//
//   tws_context_create("auto", &(tws_context_options){.weighs_jobs = 1}, &context);
//   ...
//   tws_job job = tws_job_begin(context, streams, tws_fisher_cost(count, table, replicates));
//   status = tws_job_end(&job, tws_fisher_test(job.streams, table, replicates, NULL, &result));
#ifndef TWINSTREAM_JOBS_H
#define TWINSTREAM_JOBS_H

#include "streams.h"

TWS_BEGIN

typedef struct tws_job {
  // What the job's calls must use. Destroy all that you make on this context before the job ends.
  tws_context *context;
  tws_streams *streams;
  int64_t is_borrowed;       // if not 0, those two are on the GPU
  tws_streams *home_streams; // the library's own
  int64_t reserved[2];
} tws_job;

// `streams` may be NULL. The job gets `context` and `streams` themselves, unless the context weighs
// its jobs, the cost repays a GPU, and a GPU is free. A forked child of a process that has used
// OpenCL has no GPU.
TWS_API tws_job tws_job_begin(tws_context *context, tws_streams *streams, tws_cost cost);

// `status` is that of the job's work. If it is TWS_OK, the caller's streams move as far as the
// job's did. Returns `status`, or the failure of that move. A job that has ended may end again.
TWS_API tws_status tws_job_end(tws_job *job, tws_status status);

TWS_END

#endif
