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
  tws_points points;
  tws_grid grid;
  if (!PyArg_ParseTuple(arguments, "O&O&", to_points, &points, to_grid, &grid) ||
      !succeeded(tws_grid_cover(&points, &grid)))
    return NULL;
  return Py_BuildValue("(d(ddd))", grid.cell, grid.west, grid.south, grid.bottom);
}

static PyObject *grid_cells(PyObject *module, PyObject *arguments) {
  tws_grid grid;
  buffer out;
  if (!PyArg_ParseTuple(arguments, "O&O&", to_grid, &grid, to_buffer, &out) ||
      !succeeded(tws_grid_cells(&grid, out.memory)))
    return NULL;
  Py_RETURN_NONE;
}

static PyObject *matern_covariance(PyObject *module, PyObject *arguments) {
  guarded_context *home;
  tws_matern set;
  tws_points points, others;
  buffer out;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&O&O&", to_context, &home, to_matern, &set, to_points,
                        &points, to_points, &others, to_buffer, &out) ||
      !call_begin(&call, home) ||
      !call_end(&call, tws_matern_covariance(&points, others.x ? &others : NULL, &set,
                                             call_wrap(&call, out))))
    return NULL;
  Py_RETURN_NONE;
}

// What the calls below share: (set, given, mean, neighbours, jitter).
typedef struct {
  tws_matern set;
  tws_observations given;
  tws_field_options options;
} model;

static int to_model(PyObject *object, model *field) {
  *field = (model){0};
  if (!PyArg_Parse(object, "(O&O&dLd)", to_matern, &field->set, to_observations, &field->given,
                   &field->options.mean, &field->options.neighbours, &field->options.jitter))
    return 0;
  if (field->given.values) field->options.given = &field->given;
  return 1;
}

static PyObject *field_sample(PyObject *module, PyObject *arguments) {
  handle *streams;
  model field;
  tws_points points;
  buffer out;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&O&", to_handle, &streams, to_model, &field, to_points,
                        &points, to_buffer, &out) ||
      !call_begin(&call, streams->home) ||
      !call_end(&call, tws_field_sample(streams->object, &points, &field.set, &field.options,
                                        call_wrap(&call, out))))
    return NULL;
  Py_RETURN_NONE;
}

static PyObject *field_krige(PyObject *module, PyObject *arguments) {
  guarded_context *home;
  model field;
  tws_points points;
  buffer mean, variance;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&O&O&", to_context, &home, to_model, &field, to_points,
                        &points, to_buffer, &mean, to_buffer, &variance) ||
      !call_begin(&call, home))
    return NULL;
  tws_array *means = call_wrap(&call, mean), *variances = call_wrap(&call, variance);
  if (!call_end(&call, tws_field_krige(&points, &field.set, &field.options, means, variances)))
    return NULL;
  Py_RETURN_NONE;
}

static PyObject *field_loglik(PyObject *module, PyObject *arguments) {
  guarded_context *home;
  model field;
  double loglik;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&", to_context, &home, to_model, &field) ||
      !call_begin(&call, home))
    return NULL;
  field.options.given = NULL;
  if (!call_end(&call, tws_field_loglik(home->context, &field.given, &field.set, 1, &field.options,
                                        &loglik)))
    return NULL;
  return PyFloat_FromDouble(loglik);
}

static void destroy_embedding(void *embedding) {
  tws_embedding_destroy(embedding);
}

static PyObject *embedding_create(PyObject *module, PyObject *arguments) {
  handle *streams;
  model field;
  tws_grid grid;
  int narrow;
  double tolerance;
  tws_embedding *embedding;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&pd", to_handle, &streams, to_model, &field, to_grid,
                        &grid, &narrow, &tolerance) ||
      !call_begin(&call, streams->home))
    return NULL;
  const tws_embedding_options options = {narrow ? TWS_F32 : TWS_F64, tolerance, field.options.mean,
                                         field.options.given,
                                         .neighbours = field.options.neighbours};
  if (!call_end(&call, tws_embedding_create(streams->home->context, &grid, &field.set, &options,
                                            &embedding)))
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

PyMethodDef field_functions[] = {FUNCTION(matern_check),     FUNCTION(grid_cover),
                                 FUNCTION(grid_cells),       FUNCTION(matern_covariance),
                                 FUNCTION(field_sample),     FUNCTION(field_krige),
                                 FUNCTION(field_loglik),     FUNCTION(embedding_create),
                                 FUNCTION(embedding_sample), {0}};
