// Matérn fields with known parameters, and grids.
#include "extension.h"

static PyObject *matern_check(PyObject *module, PyObject *arguments) {
  tws_matern set;
  if (!PyArg_ParseTuple(arguments, "O&", to_matern, &set) ||
      !succeeded(tws_matern_check(&set, 1, TWS_F64)))
    return NULL;
  Py_RETURN_NONE;
}

static PyObject *grid_cover(PyObject *module, PyObject *arguments) {
  locations points;
  tws_grid grid;
  if (!PyArg_ParseTuple(arguments, "O&O&", to_locations, &points, to_grid, &grid) ||
      !succeeded(tws_grid_cover(&points.stated.points, &grid)))
    return NULL;
  return Py_BuildValue("((LLL)d(ddd))", (long long)grid.layers, (long long)grid.rows,
                       (long long)grid.columns, grid.cell, grid.west, grid.south, grid.bottom);
}

static PyObject *grid_cells(PyObject *module, PyObject *arguments) {
  tws_grid grid;
  buffer out;
  if (!PyArg_ParseTuple(arguments, "O&O&", to_grid, &grid, to_buffer, &out) ||
      !succeeded(tws_grid_cells(&grid, out.memory)))
    return NULL;
  Py_RETURN_NONE;
}

// A job from Matern._job, as the library's review and its calls take it.
typedef struct {
  tws_field_job job;
  tws_matern set;
  locations points, data;
  tws_observations given;
  tws_field_options options;
  tws_cost cost;
} field_call;

// Also reviews the job.
static int to_job(PyObject *object, field_call *field) {
  tws_field_job *job = &field->job;
  buffer values;
  double mean;
  *job = (tws_field_job){.sets = &field->set, .set_count = 1};
  if (!PyArg_Parse(object, "(LO&dO&O&O&dLLLdd)", &job->task, to_matern, &field->set,
                   &job->vertical_ratio, to_locations, &field->points, to_locations, &field->data,
                   to_buffer, &values, &mean, &job->neighbours, &job->draws, &job->method,
                   &job->jitter, &job->tolerance))
    return 0;
  field->given = (tws_observations){field->data.stated.points, values.memory};
  field->options = (tws_field_options){.mean = mean,
                                       .given = values.memory ? &field->given : NULL,
                                       .jitter = job->jitter,
                                       .neighbours = job->neighbours,
                                       .vertical_ratio = job->vertical_ratio};
  return review_job(*job, &field->points, &field->data, NULL, &field->cost) &&
         succeeded(tws_survey_review(
             &(tws_survey){.points = field->given.points, .values = values.memory},
             warning_listener(NULL)));
}

static tws_status embed(tws_context *context, const field_call *field, tws_type type,
                        tws_embedding **embedding) {
  const tws_embedding_options options = {type,
                                         field->job.tolerance,
                                         field->options.mean,
                                         field->options.given,
                                         field->job.neighbours,
                                         .vertical_ratio = field->job.vertical_ratio};
  return tws_embedding_create(context, &field->points.grid, &field->set, &options, embedding);
}

static tws_status sample_by_fft(const tws_job *job, const field_call *field, tws_type type,
                                tws_array *out) {
  tws_embedding *embedding;
  TWS_TRY(embed(job->context, field, type, &embedding));
  const tws_status status = tws_embedding_sample(embedding, job->streams, out);
  tws_embedding_destroy(embedding);
  return status;
}

// Fills `out` with covariances, fields, kriged means or a log-likelihood, as the job's task says.
static PyObject *field_run(PyObject *module, PyObject *arguments) {
  guarded_context *home;
  handle *streams;
  field_call field;
  buffer out, variance;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&O&O&", to_context, &home, to_handle_or_none, &streams,
                        to_job, &field, to_buffer, &out, to_buffer, &variance) ||
      !call_begin_job(&call, home, streams, field.cost))
    return NULL;
  const tws_points *points = &field.points.stated.points, *others = &field.given.points;
  const tws_matern *set = &field.set;
  const tws_field_options *options = &field.options;
  tws_array *array = call_wrap(&call, out);
  const int64_t task = field.job.task;
  if (!call_end(&call,
                task == TWS_TASK_SAMPLE && field.job.method == TWS_FIELD_FFT
                    ? sample_by_fft(&call.job, &field, out.shape.type, array)
                : task == TWS_TASK_SAMPLE
                    ? tws_field_sample(call.job.streams, points, set, options, array)
                : task == TWS_TASK_KRIGE
                    ? tws_field_krige(points, set, options, array, call_wrap(&call, variance))
                : task == TWS_TASK_LOGLIK
                    ? tws_field_loglik(call.job.context, &field.given, set, 1, options, out.memory)
                    : tws_field_covariance(points, others->x ? others : NULL, set, options, array)))
    return NULL;
  Py_RETURN_NONE;
}

static void destroy_embedding(void *embedding) {
  tws_embedding_destroy(embedding);
}

static PyObject *embedding_create(PyObject *module, PyObject *arguments) {
  handle *streams;
  field_call field;
  int narrow;
  tws_embedding *embedding;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&p", to_handle, &streams, to_job, &field, &narrow) ||
      !call_begin(&call, streams->home))
    return NULL;
  if (!call_end(&call,
                embed(streams->home->context, &field, narrow ? TWS_F32 : TWS_F64, &embedding)))
    return NULL;
  const tws_embedding_info info = *tws_embedding_describe(embedding);
  return Py_BuildValue("(N(LLL)d)",
                       handle_capsule(streams->home_capsule, embedding, destroy_embedding),
                       (long long)info.torus[0], (long long)info.torus[1], (long long)info.torus[2],
                       info.covariance_error);
}

static PyObject *embedding_sample(PyObject *module, PyObject *arguments) {
  handle *embedding, *streams;
  buffer out;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&", to_handle, &embedding, to_handle, &streams, to_buffer,
                        &out) ||
      !call_begin(&call, streams->home) ||
      !call_end(&call,
                tws_embedding_sample(embedding->object, streams->object, call_wrap(&call, out))))
    return NULL;
  Py_RETURN_NONE;
}

PyMethodDef field_functions[] = {FUNCTION(matern_check),
                                 FUNCTION(grid_cover),
                                 FUNCTION(grid_cells),
                                 FUNCTION(field_run),
                                 FUNCTION(embedding_create),
                                 FUNCTION(embedding_sample),
                                 {0}};
