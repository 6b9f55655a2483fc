// Random variates, and Fisher's test.
#include "extension.h"

// Up to so many numbers, giving up the GIL costs more than it frees. Up to the second, a CPU is
// done within a fraction of a second, and watching for Ctrl-C would cost a copy of the states.
enum { SHORT_FILL = 2048, UNWATCHED_FILL = 1 << 22 };

static PyObject *families(PyObject *module, PyObject *arguments) {
  PyObject *list = PyList_New(0);
  const tws_family *family;
  for (int64_t i = 0; list && (family = tws_family_at(i)) != NULL; i++) {
    PyObject *parameters = PyList_New(0);
    for (int32_t j = 0; parameters && j < TWS_MAX_PARAMETERS && family->parameters[j].name; j++) {
      const tws_parameter_info *info = &family->parameters[j];
      append_to(&parameters, Py_BuildValue("(si)", info->name, (int)info->kind));
    }
    append_to(&list, Py_BuildValue("(siN)", family->name, (int)family->type, parameters));
  }
  return list;
}

// A number. If the package has `prepared` the parameters, it may also be a tuple of a list's values
// and whether each item has its own. A user's own tuple is not of that form.
static bool read_parameter(PyObject *object, bool prepared, tws_parameter_kind kind,
                           tws_parameter *parameter, buffer *per_item) {
  buffer values;
  PyObject *varies;
  if (kind == TWS_PARAMETER_REAL && (PyFloat_Check(object) || PyLong_Check(object))) {
    parameter->value = PyFloat_AsDouble(object);
  } else if (kind == TWS_PARAMETER_INTEGER && PyLong_Check(object)) {
    parameter->integer = PyLong_AsLongLong(object);
  } else if (!prepared || !PyTuple_Check(object)) {
    PyErr_SetString(PyExc_TypeError, "a parameter is not a plain number");
  } else if (PyArg_ParseTuple(object, "O&O!", to_buffer, &values, &PyBool_Type, &varies)) {
    if (varies == Py_True) *per_item = values;
    parameter->values = varies == Py_True ? NULL : values.memory;
    parameter->count = values.count;
  }
  return !PyErr_Occurred();
}

static bool begin_fill(library_call *call, const handle *streams, tws_distribution distribution,
                       int64_t count, bool simple) {
  guarded_context *home = streams->home;
  simple = simple && strcmp(tws_context_device(home->context)->backend, "cpu") == 0;
  if (simple && count <= SHORT_FILL) {
    const bool begun = call_begin_short(call, home);
    call->job.streams = streams->object;
    return begun;
  }
  if (!call_begin_job(call, home, streams, tws_values_cost(streams->object, distribution, count)))
    return false;
  if (simple && count <= UNWATCHED_FILL) tws_context_set_progress(call->job.context, NULL, NULL);
  return true;
}

// Without an array it returns one number. This is the hot path, so it unpacks its own arguments.
static PyObject *sample(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
  handle *streams;
  buffer out, per_item[TWS_MAX_PARAMETERS] = {0};
  const tws_family *family = count >= 5 ? tws_family_at(PyLong_AsLong(arguments[1])) : NULL;
  if (!family)
    return PyErr_Format(PyExc_TypeError, "sample takes a family and four more arguments");
  if (!to_handle(arguments[0], &streams) || !to_buffer(arguments[4], &out)) return NULL;
  tws_sample_options options = {0};
  if (count > 5 && !to_names(arguments[5], &options.parameter_names)) return NULL;
  tws_distribution distribution = {.family = family->name, .method = PyLong_AsLong(arguments[2])};
  bool simple = strcmp(family->name, "subset") != 0;
  for (int32_t i = 0; i < TWS_MAX_PARAMETERS && family->parameters[i].name; i++) {
    PyObject *parameter = PyTuple_GetItem(arguments[3], i);
    if (!parameter || !read_parameter(parameter, count > 5, family->parameters[i].kind,
                                      &distribution.parameters[i], &per_item[i]))
      return NULL;
    simple = simple && family->parameters[i].kind <= TWS_PARAMETER_INTEGER;
  }
  union {
    double real;
    int64_t whole;
  } one = {0};
  library_call call;
  if (!begin_fill(&call, streams, distribution, out.count, simple)) return NULL;
  for (int32_t i = 0; i < TWS_MAX_PARAMETERS; i++)
    if (per_item[i].memory) distribution.parameters[i].per_item = call_wrap(&call, per_item[i]);
  out.shape = tws_vector(out.shape.type, out.count);
  const tws_status status =
      arguments[4] != Py_None
          ? tws_sample(call.job.streams, distribution, &options, call_wrap(&call, out))
      : family->type == TWS_F64 ? tws_sample_f64(call.job.streams, distribution, 1, &one.real)
                                : tws_sample_i64(call.job.streams, distribution, 1, &one.whole);
  if (!call_end(&call, status)) return NULL;
  if (arguments[4] != Py_None) return Py_NewRef(arguments[4]);
  return family->type == TWS_F64 ? PyFloat_FromDouble(one.real) : PyLong_FromLongLong(one.whole);
}

static PyObject *sample_weighted(PyObject *module, PyObject *arguments) {
  handle *streams;
  buffer weights, out;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&", to_handle, &streams, to_buffer, &weights, to_buffer,
                        &out) ||
      !call_begin(&call, streams->home) ||
      !call_end(&call, tws_sample_weighted(streams->object, weights.memory, weights.count,
                                           out.count, 1, out.memory)))
    return NULL;
  Py_RETURN_NONE;
}

// Takes the columns' kinds, their names, and their values as (columns, rows).
static PyObject *frame_read(PyObject *module, PyObject *arguments) {
  buffer kinds, values;
  const char *const *names;
  tws_frame_reading reading;
  if (!PyArg_ParseTuple(arguments, "O&O&O&", to_buffer, &kinds, to_names, &names, to_buffer,
                        &values))
    return NULL;
  tws_column *columns = PyMem_Calloc((size_t)kinds.count, sizeof *columns);
  if (!columns) return PyErr_NoMemory();
  const tws_frame frame = {columns, kinds.count, values.shape.columns};
  for (int64_t i = 0; i < frame.column_count; i++)
    columns[i] = (tws_column){
        ((int64_t *)kinds.memory)[i], names[i], (double *)values.memory + i * frame.rows, {0}};
  const bool read = succeeded(tws_frame_read(frame, -1, &reading)) &&
                    succeeded(tws_frame_review(frame, &reading, warning_listener(NULL)));
  PyMem_Free(columns);
  return read ? Py_BuildValue("(L(LL)LL)", (long long)reading.form, (long long)reading.variables[0],
                              (long long)reading.variables[1], (long long)reading.count,
                              (long long)(reading.has_number_labels ? reading.first_numbers : -1))
              : NULL;
}

static PyObject *fisher_test(PyObject *module, PyObject *arguments) {
  handle *streams;
  buffer counts, statistics;
  long long replicates;
  tws_counts_labels labels = {0};
  const char *const *names[2];
  tws_fisher_options options = {0};
  tws_fisher_result found = {0};
  tws_fisher_exact_result exact;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&(O&O&)(LL)LLdO&", to_handle, &streams, to_buffer, &counts,
                        to_names, &names[0], to_names, &names[1], &labels.form,
                        &labels.form_is_judged, &replicates, &options.statistic,
                        &options.confidence, to_buffer, &statistics))
    return NULL;
  tws_counts table = {counts.memory, counts.shape.rows, counts.shape.columns};
  // The package gives this call its own copy of the counts and of the names' pointers.
  for (int32_t side = 0; side < 2; side++)
    labels.names[side] = (const char **)names[side];
  if (!succeeded(tws_counts_drop_totals(&table, counts.memory, &labels, warning_listener(NULL))) ||
      !succeeded(tws_counts_review(table, &labels, warning_listener(NULL))) ||
      !call_begin_job(&call, streams->home, streams,
                      tws_fisher_cost(tws_streams_count(streams->object), table, replicates)))
    return NULL;
  tws_status status = tws_fisher_exact(table, &options, &exact);
  if (statistics.memory) options.statistics = call_wrap(&call, statistics);
  if (status == TWS_OK)
    status = tws_fisher_test(call.job.streams, table, replicates, &options, &found);
  if (!call_end(&call, status)) return NULL;
  return Py_BuildValue("(dd(dd)dLLddd)", found.p_value, found.std_error, found.conf_int[0],
                       found.conf_int[1], found.statistic, (long long)found.replicates,
                       (long long)found.count, exact.p_value, exact.less, exact.greater);
}

PyMethodDef sample_functions[] = {
    FUNCTION(families),
    FUNCTION(sample_weighted),
    FUNCTION(frame_read),
    FUNCTION(fisher_test),
    {"sample", (PyCFunction)(void (*)(void))sample, METH_FASTCALL, NULL},
    {0}};
