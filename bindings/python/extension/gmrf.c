// Gaussian Markov random fields.
#include "extension.h"

static void destroy_field(void *field) {
  tws_gmrf_destroy(field);
}

// From an array with a row for each set, or None.
static int to_by_set(PyObject *object, tws_by_set *list) {
  buffer values;
  if (!to_buffer(object, &values)) return 0;
  *list = object == Py_None ? (tws_by_set){0}
                            : (tws_by_set){values.memory, values.shape.rows, values.shape.columns};
  return 1;
}

static int to_values(PyObject *object, tws_gmrf_values *values) {
  tws_by_set matern;
  *values = (tws_gmrf_values){0};
  if (!PyArg_Parse(object, "(O&O&O&O&O&O&O&)", to_sparse, &values->precision, to_by_set,
                   &values->tau, to_by_set, &values->rho, to_by_set, &matern, to_by_set,
                   &values->mean, to_by_set, &values->linear, to_by_set, &values->nugget))
    return 0;
  values->matern = (const tws_matern *)matern.values;
  values->matern_sets = matern.sets;
  return 1;
}

// The coordinates have a row for each axis.
static int to_data(PyObject *object, tws_gmrf_data *data) {
  buffer values, nodes, coordinates;
  if (!PyArg_Parse(object, "(O&O&O&O&)", to_buffer, &values, to_buffer, &nodes, to_buffer,
                   &coordinates, to_sparse, &data->design))
    return 0;
  data->count = values.count;
  data->values = values.memory;
  data->nodes = nodes.memory;
  data->x = coordinates.memory;
  data->y = data->x && coordinates.shape.rows > 1 ? data->x + data->count : NULL;
  data->z = data->y && coordinates.shape.rows > 2 ? data->y + data->count : NULL;
  return 1;
}

static int to_options(PyObject *object, tws_gmrf_options *options) {
  buffer order;
  *options = (tws_gmrf_options){0};
  if (!PyArg_Parse(object, "(LO&O&LL(LLL)O&O&O&O&O&)", &options->model, to_sparse, &options->graph,
                   to_grid, &options->grid, &options->scale, &options->unconstrained,
                   &options->sum_to_zero, &options->sum_first, &options->sum_count, to_sparse,
                   &options->constraints, to_by_set, &options->targets, to_sparse,
                   &options->null_space, to_data, &options->given, to_buffer, &order))
    return 0;
  options->order = order.memory;
  return 1;
}

static PyObject *gmrf_create(PyObject *module, PyObject *arguments) {
  PyObject *home_capsule;
  guarded_context *home;
  tws_gmrf_values values;
  tws_gmrf_options options;
  library_call call;
  tws_gmrf *field;
  if (!PyArg_ParseTuple(arguments, "OO&O&", &home_capsule, to_values, &values, to_options,
                        &options) ||
      !to_context(home_capsule, &home) || !call_begin(&call, home) ||
      !call_end(&call, tws_gmrf_create(home->context, &values, &options, &field)))
    return NULL;
  return handle_capsule(home_capsule, field, destroy_field);
}

static PyObject *gmrf_update(PyObject *module, PyObject *arguments) {
  handle *field;
  tws_gmrf_values values;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&", to_handle, &field, to_values, &values) ||
      !call_begin(&call, field->home) || !call_end(&call, tws_gmrf_update(field->object, &values)))
    return NULL;
  Py_RETURN_NONE;
}

static PyObject *gmrf_review(PyObject *module, PyObject *arguments) {
  handle *field;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&", to_handle, &field) ||
      !call_begin_short(&call, field->home) ||
      !call_end(&call, tws_gmrf_review(field->object, warning_listener(NULL))))
    return NULL;
  Py_RETURN_NONE;
}

// The means are left out unless they are wanted, since they are many.
static PyObject *gmrf_describe(PyObject *module, PyObject *arguments) {
  handle *field;
  int with_means;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&p", to_handle, &field, &with_means) ||
      !call_begin_short(&call, field->home))
    return NULL;
  const tws_gmrf_info *info = tws_gmrf_describe(field->object);
  PyObject *result = Py_BuildValue(
      "(LLLLLLLNNN)", info->nodes, info->sets, info->normals, info->nonzeros, info->factor_nonzeros,
      info->components, info->rank, bytes_object(info->logdets, 8 * info->sets),
      bytes_object(info->scales, 8 * info->components),
      bytes_object(with_means ? info->means : NULL, 8 * info->sets * info->nodes));
  if (!call_end(&call, TWS_OK)) Py_CLEAR(result);
  return result;
}

static PyObject *gmrf_sample(PyObject *module, PyObject *arguments) {
  handle *field, *streams;
  buffer out;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&", to_handle, &field, to_handle, &streams, to_buffer,
                        &out))
    return NULL;
  const bool is_apart = streams->home != field->home;
  if (is_apart && !lock_context(streams->home)) return NULL;
  const bool is_well =
      call_begin(&call, field->home) &&
      call_end(&call, tws_gmrf_sample(field->object, streams->object, call_wrap(&call, out)));
  if (is_apart) unlock_context(streams->home);
  return is_well ? Py_NewRef(Py_None) : NULL;
}

static PyObject *gmrf_transform(PyObject *module, PyObject *arguments) {
  handle *field;
  buffer normals, out;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&", to_handle, &field, to_buffer, &normals, to_buffer,
                        &out) ||
      !call_begin(&call, field->home))
    return NULL;
  const tws_array *from = call_wrap(&call, normals);
  if (!call_end(&call, tws_gmrf_transform(field->object, from, call_wrap(&call, out)))) return NULL;
  Py_RETURN_NONE;
}

// Another thread's update may have changed the number of sets since `out` was made.
static bool has_room(library_call *call, const handle *field, buffer out) {
  if (out.shape.rows == tws_gmrf_describe(field->object)->sets) return true;
  if (call_end(call, TWS_OK))
    PyErr_SetString(PyExc_RuntimeError, "another thread has updated the field");
  return false;
}

static PyObject *gmrf_variances(PyObject *module, PyObject *arguments) {
  handle *field;
  buffer out;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&", to_handle, &field, to_buffer, &out) ||
      !call_begin(&call, field->home) || !has_room(&call, field, out) ||
      !call_end(&call, tws_gmrf_variances(field->object, out.memory)))
    return NULL;
  Py_RETURN_NONE;
}

static PyObject *gmrf_logpdf(PyObject *module, PyObject *arguments) {
  handle *field;
  buffer x, out;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&", to_handle, &field, to_buffer, &x, to_buffer, &out) ||
      !call_begin(&call, field->home) || !has_room(&call, field, out) ||
      !call_end(&call, tws_gmrf_logpdf(field->object, call_wrap(&call, x), out.memory)))
    return NULL;
  Py_RETURN_NONE;
}

static PyObject *gmrf_precision(PyObject *module, PyObject *arguments) {
  handle *field;
  library_call call;
  tws_sparse *matrix;
  if (!PyArg_ParseTuple(arguments, "O&", to_handle, &field) || !call_begin(&call, field->home) ||
      !call_end(&call, tws_gmrf_precision(field->object, &matrix)))
    return NULL;
  return sparse_capsule(field->home_capsule, matrix);
}

PyMethodDef gmrf_functions[] = {FUNCTION(gmrf_create),    FUNCTION(gmrf_update),
                                FUNCTION(gmrf_review),    FUNCTION(gmrf_describe),
                                FUNCTION(gmrf_sample),    FUNCTION(gmrf_transform),
                                FUNCTION(gmrf_variances), FUNCTION(gmrf_logpdf),
                                FUNCTION(gmrf_precision), {0}};
