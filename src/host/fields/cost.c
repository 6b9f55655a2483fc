// The rough cost of a job on a field. It decides whether `auto` opens a GPU, and whether to warn
// that dense work will be slow. Times are for one core.
#include "host/vecchia/vecchia.h"
#include "review.h"

static const double slow_seconds = 60, likelihoods_in_a_fit = 100;

// Factoring the covariance of `points` for each set, and applying each factor to `vectors`.
typedef struct {
  double sets, points, vectors;
  int64_t neighbours; // 0 for dense work
} factoring;

// A prediction works on the fit's stations, if the fit pooled its data.
static double data_count(const tws_field_job *job) {
  const double rows = tws_location_count(&job->data);
  return job->fit && job->fit->stations > 0 ? fmin(rows, (double)job->fit->stations) : rows;
}

// The neighbours that the cost of a fit or a prediction assumes. A small dense fit is costed as a
// Vecchia fit, because a GPU cannot speed up its many short steps.
static int64_t neighbours_for_cost(const tws_field_job *job) {
  const int64_t by_default = tws_neighbours_for(0, (int64_t)data_count(job));
  if (job->neighbours > 0) return job->neighbours;
  return job->neighbours < 0 && by_default > 0 ? 0 : tws_neighbours_for(0, INT64_MAX);
}

static factoring factoring_of(const tws_field_job *job) {
  const double points = tws_location_count(&job->points), data = data_count(job),
               sets = (double)job->set_count;
  if (job->task == TWS_TASK_FIT)
    return (factoring){likelihoods_in_a_fit, data, 0, neighbours_for_cost(job)};
  if (job->task == TWS_TASK_PREDICT)
    return neighbours_for_cost(job) ? (factoring){1, data + points, 1, neighbours_for_cost(job)}
                                    : (factoring){1, data, points, 0};
  // Dense kriging factors the data alone, and applies the factor to each new point.
  if (job->draws == 0 && !job->neighbours) return (factoring){sets, data, points, 0};
  return (factoring){sets, data + points, (double)job->draws, job->neighbours};
}

// A matrix that cannot fit in memory is refused at once, so a warning about its time would mislead.
static tws_status warn_of_slow_work(double points, double seconds, const char *finding,
                                    const char *advice, tws_listener listener) {
  tws_context *cpu;
  TWS_TRY(tws_context_create("cpu", NULL, &cpu));
  const bool fits = 8 * points * points < (double)tws_context_device(cpu)->memory;
  tws_context_destroy(cpu);
  if (fits)
    TWS_WARN(listener, SLOW_DENSE, finding, advice, {"points", points}, {"seconds", seconds});
  return TWS_OK;
}

static tws_status review_fft(const tws_field_job *job, tws_listener listener, tws_cost *cost) {
  const double cells = tws_location_count(&job->points), data = tws_location_count(&job->data),
               draws = (double)job->set_count * (double)job->draws;
  const double kriging =
      job->neighbours ? 0 : cells * data * (2e-9 + 1e-10 * draws) + 1e-11 * data * data * data;
  *cost = tws_cost_of(cells, 2e-8 * cells * (draws + 2) + kriging);
  if (kriging <= slow_seconds) return TWS_OK;
  return warn_of_slow_work(data, kriging,
                           TWS_TEXT("kriging from all %.0f data takes minutes or more", data),
                           "`neighbours` 30 is far faster", listener);
}

tws_status tws_review_cost(const tws_field_job *job, tws_listener listener, tws_cost *cost) {
  const bool draws_fields = job->task == TWS_TASK_SAMPLE && job->draws > 0;
  if (job->task == TWS_TASK_COVARIANCE) {
    const double entries = (double)job->set_count * tws_location_count(&job->points) *
                           tws_location_count(job->data.axes ? &job->data : &job->points);
    *cost = tws_cost_of(entries, 3e-9 * entries);
    return TWS_OK;
  }
  if (draws_fields && job->method == TWS_FIELD_FFT) return review_fft(job, listener, cost);
  const factoring work = factoring_of(job);
  if (work.neighbours) {
    const double order = (double)work.neighbours + 1;
    *cost =
        tws_cost_of(work.points, 3e-9 * work.sets * work.points * order * (order + work.vectors));
    return TWS_OK;
  }
  *cost = tws_dense_cost(work.sets, work.points, work.vectors);
  // Large matrices run faster than tws_dense_cost assumes. For small ones, neighbours save little.
  const double seconds =
      2e-11 * work.sets * work.points * work.points * (work.points / 3 + work.vectors);
  if (seconds <= slow_seconds || work.points <= 2000) return TWS_OK;
  return warn_of_slow_work(work.points, seconds,
                           TWS_TEXT("dense work on %.0f points takes minutes or more", work.points),
                           draws_fields && job->points.grid && !job->lonlat
                               ? "`method` fft or `neighbours` 30 is far faster"
                               : "`neighbours` 30 is far faster",
                           listener);
}

tws_cost tws_field_cost(const tws_field_job *job) {
  tws_cost cost = {0};
  if (job) tws_review_cost(job, (tws_listener){0}, &cost);
  return cost;
}

tws_cost tws_fit_cost(const tws_survey *data, int64_t neighbours) {
  if (!data) return (tws_cost){0};
  return tws_field_cost(&(tws_field_job){TWS_TASK_FIT, .data = {.axes = 2, .points = data->points},
                                         .neighbours = neighbours});
}
