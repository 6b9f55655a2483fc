// Sparse matrices and their Cholesky factors.
#include "extension.h"

static void destroy_matrix(void *matrix) {
  tws_sparse_destroy(matrix);
}

static void destroy_factor(void *factor) {
  tws_sparse_factor_destroy(factor);
}

PyObject *sparse_capsule(PyObject *home, tws_sparse *matrix) {
  return handle_capsule(home, matrix, destroy_matrix);
}

int to_sparse(PyObject *object, const tws_sparse **matrix) {
  handle *found;
  if (!to_handle_or_none(object, &found)) return 0;
  *matrix = found ? found->object : NULL;
  return 1;
}

static int to_entries(PyObject *object, tws_sparse_entries *part) {
  buffer rows, columns, values;
  if (!PyArg_Parse(object, "(LLLLO&O&O&O&)", &part->rows, &part->columns, &part->format,
                   &part->meaning, to_buffer, &rows, to_buffer, &columns, to_buffer, &values,
                   to_names, &part->labels))
    return 0;
  part->row_indices = rows.memory;
  part->column_indices = columns.memory;
  part->values = values.memory;
  part->count = values.count;
  return 1;
}

static PyObject *sparse_create(PyObject *module, PyObject *arguments) {
  PyObject *home_capsule, *list;
  guarded_context *home;
  if (!PyArg_ParseTuple(arguments, "OO!", &home_capsule, &PyTuple_Type, &list) ||
      !to_context(home_capsule, &home))
    return NULL;
  const Py_ssize_t count = PyTuple_Size(list);
  tws_sparse_entries *parts = calloc((size_t)count + 1, sizeof *parts);
  if (!parts) return PyErr_NoMemory();
  bool is_well = true;
  for (Py_ssize_t i = 0; is_well && i < count; i++)
    is_well = to_entries(PyTuple_GetItem(list, i), parts + i);
  library_call call;
  tws_sparse *matrix;
  is_well = is_well && call_begin(&call, home) &&
            call_end(&call, tws_sparse_create(home->context, parts, count, &matrix));
  free(parts);
  return is_well ? sparse_capsule(home_capsule, matrix) : NULL;
}

static PyObject *sparse_sizes(PyObject *module, PyObject *arguments) {
  const tws_sparse *matrix;
  if (!PyArg_ParseTuple(arguments, "O&", to_sparse, &matrix)) return NULL;
  const tws_sparse_info *info = tws_sparse_describe(matrix);
  return Py_BuildValue("(LLLL)", info->rows, info->columns, info->nonzeros, info->sets);
}

static PyObject *sparse_read(PyObject *module, PyObject *arguments) {
  const tws_sparse *matrix;
  if (!PyArg_ParseTuple(arguments, "O&", to_sparse, &matrix)) return NULL;
  const tws_sparse_info *info = tws_sparse_describe(matrix);
  return Py_BuildValue("(NNN)", bytes_object(info->starts, 4 * (info->rows + 1)),
                       bytes_object(info->indices, 4 * info->nonzeros),
                       bytes_object(info->values, 8 * info->nonzeros * info->sets));
}

static PyObject *sparse_multiply(PyObject *module, PyObject *arguments) {
  handle *matrix;
  buffer x, y;
  int transposed;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&pO&", to_handle, &matrix, to_buffer, &x, &transposed,
                        to_buffer, &y) ||
      !call_begin(&call, matrix->home))
    return NULL;
  const tws_array *from = call_wrap(&call, x);
  if (!call_end(&call, tws_sparse_multiply(matrix->object, from, transposed, call_wrap(&call, y))))
    return NULL;
  Py_RETURN_NONE;
}

static PyObject *sparse_order(PyObject *module, PyObject *arguments) {
  handle *matrix;
  buffer order;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&", to_handle, &matrix, to_buffer, &order) ||
      !call_begin(&call, matrix->home) ||
      !call_end(&call, tws_sparse_order(matrix->object, order.memory)))
    return NULL;
  Py_RETURN_NONE;
}

static PyObject *factor_create(PyObject *module, PyObject *arguments) {
  handle *matrix;
  buffer order;
  library_call call;
  tws_sparse_factor *factor;
  if (!PyArg_ParseTuple(arguments, "O&O&", to_handle, &matrix, to_buffer, &order) ||
      !call_begin(&call, matrix->home) ||
      !call_end(&call, tws_sparse_factor_create(matrix->object, order.memory, &factor)))
    return NULL;
  return handle_capsule(matrix->home_capsule, factor, destroy_factor);
}

static PyObject *factor_refill(PyObject *module, PyObject *arguments) {
  handle *factor;
  const tws_sparse *matrix;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&", to_handle, &factor, to_sparse, &matrix) ||
      !call_begin(&call, factor->home) ||
      !call_end(&call, tws_sparse_factor_refill(factor->object, matrix)))
    return NULL;
  Py_RETURN_NONE;
}

static PyObject *factor_describe(PyObject *module, PyObject *arguments) {
  handle *factor;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&", to_handle, &factor) ||
      !call_begin_short(&call, factor->home))
    return NULL;
  const tws_sparse_factor_info *info = tws_sparse_factor_describe(factor->object);
  PyObject *result =
      Py_BuildValue("(LNN)", info->nonzeros, bytes_object(info->order, 4 * info->nodes),
                    bytes_object(info->logdets, 8 * info->sets));
  if (!call_end(&call, TWS_OK)) Py_CLEAR(result);
  return result;
}

static PyObject *factor_review(PyObject *module, PyObject *arguments) {
  handle *factor;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&", to_handle, &factor) ||
      !call_begin_short(&call, factor->home) ||
      !call_end(&call, tws_sparse_factor_review(factor->object, warning_listener(NULL))))
    return NULL;
  Py_RETURN_NONE;
}

static PyObject *factor_solve(PyObject *module, PyObject *arguments) {
  handle *factor;
  buffer b, x;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&", to_handle, &factor, to_buffer, &b, to_buffer, &x) ||
      !call_begin(&call, factor->home))
    return NULL;
  const tws_array *from = call_wrap(&call, b);
  if (!call_end(&call, tws_sparse_factor_solve(factor->object, from, call_wrap(&call, x))))
    return NULL;
  Py_RETURN_NONE;
}

// L, or the selected inverse.
static PyObject *factor_export(PyObject *module, PyObject *arguments) {
  handle *factor;
  int is_inverse;
  library_call call;
  tws_sparse *matrix;
  if (!PyArg_ParseTuple(arguments, "O&p", to_handle, &factor, &is_inverse) ||
      !call_begin(&call, factor->home) ||
      !call_end(&call, (is_inverse ? tws_sparse_factor_inverse
                                   : tws_sparse_factor_lower)(factor->object, &matrix)))
    return NULL;
  return sparse_capsule(factor->home_capsule, matrix);
}

static PyObject *edges_review(PyObject *module, PyObject *arguments) {
  buffer from, to;
  int zero;
  int64_t means_none;
  if (!PyArg_ParseTuple(arguments, "O&O&i", to_buffer, &from, to_buffer, &to, &zero) ||
      !succeeded(tws_edges_review(from.memory, to.memory, from.count, zero, warning_listener(NULL),
                                  &means_none)))
    return NULL;
  return PyBool_FromLong(means_none != 0);
}

PyMethodDef sparse_functions[] = {FUNCTION(edges_review),
                                  FUNCTION(sparse_create),
                                  FUNCTION(sparse_sizes),
                                  FUNCTION(sparse_read),
                                  FUNCTION(sparse_multiply),
                                  FUNCTION(sparse_order),
                                  FUNCTION(factor_create),
                                  FUNCTION(factor_refill),
                                  FUNCTION(factor_describe),
                                  FUNCTION(factor_review),
                                  FUNCTION(factor_solve),
                                  FUNCTION(factor_export),
                                  {0}};
