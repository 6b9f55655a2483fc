// Listing, opening and checking devices.
#include "extension.h"

#include "crossval/verdict.h"

enum { MAX_DEVICES = 65 };

static PyObject *device_fields(const tws_device_info *info) {
  return Py_BuildValue("(sNNNsiNLL)", info->backend, text_object(info->name),
                       text_object(info->platform), text_object(info->driver), info->kind,
                       info->units, PyBool_FromLong(info->has_f64), (long long)info->memory,
                       (long long)info->largest_buffer);
}

static PyObject *devices(PyObject *module, PyObject *arguments) {
  tws_device_info found[MAX_DEVICES];
  int64_t count;
  if (!succeeded(tws_device_list(MAX_DEVICES, found, &count))) return NULL;
  PyObject *list = PyList_New(0);
  for (int64_t i = 0; list && i < count && i < MAX_DEVICES; i++)
    append_to(&list, device_fields(&found[i]));
  return list;
}

static PyObject *open_context(PyObject *module, PyObject *arguments) {
  const char *backend;
  tws_context_options options = {0};
  tws_context *context;
  if (!PyArg_ParseTuple(arguments, "sip", &backend, &options.threads, &options.weighs_jobs))
    return NULL;
  PyThreadState *thread = PyEval_SaveThread();
  const tws_status status = tws_context_create(backend, &options, &context);
  PyEval_RestoreThread(thread);
  return succeeded(status) ? context_capsule(context) : NULL;
}

static PyObject *context_device(PyObject *module, PyObject *arguments) {
  guarded_context *home;
  if (!PyArg_ParseTuple(arguments, "O&", to_context, &home)) return NULL;
  return device_fields(tws_context_device(home->context));
}

static PyObject *compare(PyObject *module, PyObject *arguments) {
  guarded_context *home;
  buffer a, b;
  tws_comparison found;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&", to_context, &home, to_buffer, &a, to_buffer, &b) ||
      !call_begin(&call, home))
    return NULL;
  const tws_array *left = call_wrap(&call, a), *right = call_wrap(&call, b);
  if (!call_end(&call, tws_array_compare(left, right, &found))) return NULL;
  return Py_BuildValue("(LLKK)", (long long)found.mismatches, (long long)found.first,
                       (unsigned long long)found.first_ulps, (unsigned long long)found.most_ulps);
}

static crossval_case cases[CROSSVAL_MAX_CASES];
static int32_t case_count;

// The cases with a bound are for LAPACK, which this build lacks.
static PyObject *crossval_names(PyObject *module, PyObject *arguments) {
  if (case_count == 0) case_count = crossval_cases(CROSSVAL_MEDIUM, cases);
  PyObject *list = PyList_New(0);
  for (int32_t i = 0; list && i < case_count; i++)
    if (cases[i].bound == 0) append_to(&list, Py_BuildValue("(is)", i, cases[i].name));
  return list;
}

// The contexts are the caller's alone, so they need no lock.
static PyObject *crossval_run_case(PyObject *module, PyObject *arguments) {
  guarded_context *cpu, *device;
  int index, quick;
  crossval_verdict verdict;
  if (!PyArg_ParseTuple(arguments, "iO&O&p", &index, to_context, &cpu, to_context, &device, &quick))
    return NULL;
  PyThreadState *thread = PyEval_SaveThread();
  const tws_status status = crossval_check(&cases[index], cpu->context,
                                           device == cpu ? NULL : device->context, quick, &verdict);
  PyEval_RestoreThread(thread);
  if (!succeeded(status)) return NULL;
  return Py_BuildValue("(sNN)", verdict.status, text_object(verdict.detail),
                       PyBool_FromLong(verdict.compared));
}

PyMethodDef device_functions[] = {FUNCTION(devices),
                                  FUNCTION(open_context),
                                  FUNCTION(context_device),
                                  FUNCTION(compare),
                                  FUNCTION(crossval_names),
                                  FUNCTION(crossval_run_case),
                                  {0}};
