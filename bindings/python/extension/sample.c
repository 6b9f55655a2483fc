// Random variates.
#include "extension.h"

// Up to so many numbers, giving up the GIL costs more than it frees. Up to the second, a CPU is
// done within a fraction of a second, and watching for Ctrl-C would cost a copy of the states.
enum { SHORT_FILL = 2048, UNWATCHED_FILL = 1 << 22 };

// One call's distribution and output. `out` has no memory if the call gives one number.
typedef struct {
  handle *streams;
  const tws_family *family;
  tws_distribution distribution;
  tws_sample_options options;
  buffer per_item[TWS_MAX_PARAMETERS], out;
} fill;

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

static int32_t parameter_count(const tws_family *family) {
  int32_t count = 0;
  while (count < TWS_MAX_PARAMETERS && family->parameters[count].name)
    count++;
  return count;
}

// Both calls start with the streams, the family's number, the method's and the parameters.
static bool open_fill(PyObject *const *arguments, fill *job) {
  job->family = tws_family_at(PyLong_AsLong(arguments[1]));
  if (!job->family) {
    PyErr_SetString(PyExc_TypeError, "there is no such family");
    return false;
  }
  job->distribution.family = job->family->name;
  job->distribution.method = PyLong_AsLong(arguments[2]);
  return to_handle(arguments[0], &job->streams);
}

// False, perhaps with an exception set, unless the object is a plain number of the kind.
static bool read_number(PyObject *object, tws_parameter_kind kind, tws_parameter *parameter) {
  if (kind == TWS_PARAMETER_REAL && (PyFloat_Check(object) || PyLong_Check(object))) {
    parameter->value = PyFloat_AsDouble(object);
    return parameter->value != -1 || !PyErr_Occurred();
  }
  if (kind != TWS_PARAMETER_INTEGER || !PyLong_Check(object)) return false;
  parameter->integer = PyLong_AsLongLong(object);
  return parameter->integer != -1 || !PyErr_Occurred();
}

static bool begin_fill(library_call *call, const fill *job) {
  guarded_context *home = job->streams->home;
  const int64_t count = job->out.count;
  int64_t longest_list = 0;
  for (int32_t i = 0; i < parameter_count(job->family); i++)
    if (job->family->parameters[i].kind > TWS_PARAMETER_INTEGER)
      longest_list += job->distribution.parameters[i].count;
  const bool is_cpu = strcmp(tws_context_device(home->context)->backend, "cpu") == 0;
  // The work for a value grows with a matrix's order, and a table's with its totals.
  if (is_cpu && count + longest_list <= SHORT_FILL && strcmp(job->family->name, "table") != 0) {
    const bool begun = call_begin_short(call, home);
    call->job.streams = job->streams->object;
    return begun;
  }
  if (!call_begin_job(call, home, job->streams,
                      tws_values_cost(job->streams->object, job->distribution, count)))
    return false;
  if (is_cpu && longest_list == 0 && count <= UNWATCHED_FILL &&
      strcmp(job->family->name, "subset") != 0)
    tws_context_set_progress(call->job.context, NULL, NULL);
  return true;
}

// Leaves a single number at `one`, if that is not NULL. False if it has raised an exception.
static bool run_fill(fill *job, void *one) {
  library_call call;
  if (!begin_fill(&call, job)) return false;
  for (int32_t i = 0; i < TWS_MAX_PARAMETERS; i++)
    if (job->per_item[i].memory)
      job->distribution.parameters[i].per_item = call_wrap(&call, job->per_item[i]);
  tws_streams *streams = call.job.streams;
  void *out = one ? one : job->out.memory;
  const tws_type type = one ? job->family->type : job->out.shape.type;
  const int64_t count = one ? 1 : job->out.count;
  // The first two need no array, which spares a small call an allocation.
  if (type == TWS_F64 && !job->options.parameter_names)
    return call_end(&call, tws_sample_f64(streams, job->distribution, count, out));
  if (type == TWS_I64 && !job->options.parameter_names)
    return call_end(&call, tws_sample_i64(streams, job->distribution, count, out));
  return call_end(&call,
                  tws_sample(streams, job->distribution, &job->options,
                             call_wrap(&call, (buffer){out, tws_vector(type, count), count})));
}

// The package has checked the arguments, and made the output. Each parameter is a number, or a
// tuple of its values and whether each item has its own.
static PyObject *sample(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
  fill job = {0};
  if (count != 6) return PyErr_Format(PyExc_TypeError, "sample takes six arguments");
  if (!open_fill(arguments, &job) || !to_buffer(arguments[4], &job.out) ||
      !to_names(arguments[5], &job.options.parameter_names))
    return NULL;
  for (int32_t i = 0; i < parameter_count(job.family); i++) {
    PyObject *object = PyTuple_GetItem(arguments[3], i), *varies;
    tws_parameter *parameter = &job.distribution.parameters[i];
    buffer values;
    if (object && read_number(object, job.family->parameters[i].kind, parameter)) continue;
    if (PyErr_Occurred() ||
        !PyArg_Parse(object, "(O&O!)", to_buffer, &values, &PyBool_Type, &varies))
      return NULL;
    if (varies == Py_True) job.per_item[i] = values;
    parameter->values = varies == Py_True ? NULL : values.memory;
    parameter->count = values.count;
  }
  return run_fill(&job, NULL) ? Py_NewRef(Py_None) : NULL;
}

// NumPy's ndarray and empty, and a dtype for each tws_type.
static PyObject *array_type, *make_array, *dtypes;

static PyObject *know_numpy(PyObject *module, PyObject *arguments) {
  if (!PyArg_ParseTuple(arguments, "OOO!", &array_type, &make_array, &PyTuple_Type, &dtypes))
    return NULL;
  Py_INCREF(arguments);
  Py_RETURN_NONE;
}

// Whether the object is an array of NumPy's own class, with native 64-bit values in C's order.
static bool read_plain_array(PyObject *object, buffer *values) {
  Py_buffer view;
  if ((PyObject *)Py_TYPE(object) != array_type ||
      PyObject_GetBuffer(object, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT) < 0)
    return false;
  const bool is_plain = view.ndim > 0 && view.itemsize == 8 && view.len > 0 &&
                        (uintptr_t)view.buf % 8 == 0 && strchr("dlq", view.format[0]) &&
                        !view.format[1];
  *values = (buffer){view.buf, tws_vector(view.format[0] == 'd' ? TWS_F64 : TWS_I64, view.len / 8),
                     view.len / 8};
  PyBuffer_Release(&view);
  return is_plain;
}

// Whether a size and a shape are the same. It takes over the shape.
static bool has_shape(PyObject *size, PyObject *shape) {
  const bool is_one_axis = shape && PyLong_CheckExact(size) && PyTuple_Size(shape) == 1;
  const bool is_same =
      shape && (is_one_axis || PyTuple_CheckExact(size)) &&
      PyObject_RichCompareBool(size, is_one_axis ? PyTuple_GetItem(shape, 0) : shape, Py_EQ) == 1;
  Py_XDECREF(shape);
  return is_same;
}

// Reads the parameters, and replaces a size of None with the shape of any array among them.
static bool read_plain_parameters(PyObject *parameters, fill *job, PyObject **size) {
  for (int32_t i = 0; i < parameter_count(job->family); i++) {
    PyObject *object = PyTuple_GetItem(parameters, i);
    if (!object) return false;
    if (read_number(object, job->family->parameters[i].kind, &job->distribution.parameters[i]))
      continue;
    if (PyErr_Occurred() || !read_plain_array(object, &job->per_item[i])) return false;
    PyObject *shape = PyObject_GetAttrString(object, "shape");
    if (*size != Py_None) {
      if (!has_shape(*size, shape)) return false;
    } else if (shape) {
      Py_DECREF(*size);
      *size = shape;
    }
  }
  return !PyErr_Occurred();
}

// The short way to items of one number, for arguments as the user gave them. The last is the size.
// It returns None if those are not plain numbers and arrays of one shape. The package then takes
// the long way, as it does to explain any refusal in its own terms.
static PyObject *sample_plain(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
  fill job = {0};
  if (count != 5) return PyErr_Format(PyExc_TypeError, "sample_plain takes five arguments");
  if (!open_fill(arguments, &job)) return NULL;
  PyObject *size = Py_NewRef(arguments[4]), *out = NULL;
  const bool is_plain = read_plain_parameters(arguments[3], &job, &size), is_one = size == Py_None;
  if (is_plain && !is_one)
    out = PyObject_CallFunctionObjArgs(make_array, size, PyTuple_GetItem(dtypes, job.family->type),
                                       NULL);
  Py_DECREF(size);
  if (is_plain && is_one) {
    union {
      double real;
      int64_t whole;
      uint32_t word;
    } one = {0};
    if (!run_fill(&job, &one)) return NULL;
    return job.family->type == TWS_F64
               ? PyFloat_FromDouble(one.real)
               : PyLong_FromLongLong(job.family->type == TWS_I64 ? one.whole : one.word);
  }
  if (!out) {
    if (PyErr_Occurred() && !PyErr_ExceptionMatches(PyExc_Exception)) return NULL;
    PyErr_Clear();
    Py_RETURN_NONE;
  }
  Py_buffer view;
  if (PyObject_GetBuffer(out, &view, PyBUF_SIMPLE) == 0) {
    const int64_t values = view.len / (int64_t)tws_type_size(job.family->type);
    job.out = (buffer){view.buf, tws_vector(job.family->type, values), values};
    PyBuffer_Release(&view);
    if (run_fill(&job, NULL)) return out;
  }
  Py_DECREF(out);
  return NULL;
}

// The library counts from 1, and Python from 0.
static void count_from_zero(buffer numbers) {
  for (int64_t i = 0; i < numbers.count; i++)
    ((int64_t *)numbers.memory)[i]--;
}

// Takes the streams, n, k and the output, whose rows are the subsets.
static PyObject *sample_subsets(PyObject *module, PyObject *arguments) {
  static const tws_family *family;
  for (int64_t i = 0; !family || strcmp(family->name, "subset") != 0; i++)
    family = tws_family_at(i);
  fill job = {.family = family, .distribution.family = family->name};
  tws_parameter *sizes = job.distribution.parameters;
  if (!PyArg_ParseTuple(arguments, "O&LLO&", to_handle, &job.streams, &sizes[0].integer,
                        &sizes[1].integer, to_buffer, &job.out) ||
      !run_fill(&job, NULL))
    return NULL;
  count_from_zero(job.out);
  Py_RETURN_NONE;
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
  count_from_zero(out);
  Py_RETURN_NONE;
}

// Takes the columns' kinds, their names, and their values as (columns, rows).
#define FAST_FUNCTION(name)                                                                        \
  { #name, (PyCFunction)(void (*)(void))(name), METH_FASTCALL, NULL }

PyMethodDef sample_functions[] = {FUNCTION(families),
                                  FUNCTION(know_numpy),
                                  FAST_FUNCTION(sample),
                                  FAST_FUNCTION(sample_plain),
                                  FUNCTION(sample_subsets),
                                  FUNCTION(sample_weighted),
                                  {0}};
