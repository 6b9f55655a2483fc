// A job on a Matérn field as its user stated it, and the review that comes before the work. The
// command and both packages review every job, so all three refuse and warn alike.
#ifndef TWINSTREAM_FIELD_JOB_H
#define TWINSTREAM_FIELD_JOB_H

#include "fit.h"

TWS_BEGIN

typedef enum tws_field_task {
  TWS_TASK_COVARIANCE, // between `points` and `data`, or within `points`
  TWS_TASK_SAMPLE,
  TWS_TASK_KRIGE,
  TWS_TASK_LOGLIK,
  TWS_TASK_FIT,
  TWS_TASK_PREDICT
} tws_field_task;

// A list of points or a grid, before any vertical ratio is applied.
typedef struct tws_locations {
  int64_t axes;             // how many coordinates the user gave; 0 if the job has no such points
  tws_points points;        // a list; not used if there is a grid
  const tws_grid *grid;     // may be NULL
  const char *const *names; // of the coordinates; may be NULL
  int64_t default_origin;   // if not 0, the user did not say where the grid lies
  int64_t reserved[3];
} tws_locations;

typedef struct tws_field_job {
  int64_t task;               // a tws_field_task
  tws_locations points, data; // where results are wanted, and where values were measured
  int64_t lonlat;             // if not 0, the coordinates are degrees
  const tws_matern *sets;     // for the tasks whose parameters are known
  int64_t set_count;
  const tws_fit *fit; // for a prediction
  int64_t draws;
  int64_t method;     // a tws_field_method
  int64_t neighbours; // as in the options of the task's own call
  double jitter, tolerance, vertical_ratio;
  // The data's values, if the field's mean was left at 0 because the user stated none; else NULL.
  const double *values_without_mean;
  int64_t reserved[8];
} tws_field_job;

// Refuses options that do not go together, such as the FFT without a grid. Warns of a map that the
// data cannot reach, of degrees that are taken as a plane, of a forgotten mean, and of slow dense
// work. It needs no context, so that `cost`, unless NULL, can help to choose one.
TWS_API tws_status tws_field_review(const tws_field_job *job, tws_listener listener,
                                    tws_cost *cost);

// The cost alone, of a job that has been reviewed or that needs no review.
TWS_API tws_cost tws_field_cost(const tws_field_job *job);

// The cost of a fit, or of one end of its profile. `neighbours` is as in tws_fit_options.
TWS_API tws_cost tws_fit_cost(const tws_survey *data, int64_t neighbours);

TWS_END

#endif
