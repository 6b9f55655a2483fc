// Calling the library: the GIL, progress, Ctrl-C, errors and warnings.
#include "extension.h"

#include "clock.h"

// Seconds between looks at Python's signals, for each of which the GIL must be taken.
#define REPORT_INTERVAL 0.05

// Calls a function of twinstream._feedback. It takes over the tuple, which may be NULL.
static bool give_feedback(const char *name, PyObject *arguments) {
  PyObject *module = arguments ? PyImport_ImportModule("twinstream._feedback") : NULL,
           *result = module ? PyObject_CallMethod(module, name, "O", arguments) : NULL;
  Py_XDECREF(arguments);
  Py_XDECREF(module);
  Py_XDECREF(result);
  return result != NULL;
}

static int report(double fraction, void *user) {
  library_call *call = user;
  const double now = seconds_now();
  if (now < call->next_report && (fraction < 1 || call->reported >= 1)) return 0;
  call->reported = fraction;
  PyEval_RestoreThread(call->thread);
  const bool goes_on = !PyErr_Occurred() && PyErr_CheckSignals() == 0 &&
                       give_feedback("report", Py_BuildValue("(d)", fraction));
  call->thread = PyEval_SaveThread();
  // Counted from here, so that a slow progress function leaves time for the work.
  call->next_report = seconds_now() + REPORT_INTERVAL;
  return !goes_on;
}

bool call_begin_short(library_call *call, guarded_context *home) {
  *call = (library_call){.home = home, .job.context = home->context};
  return lock_context(home);
}

bool call_begin_job(library_call *call, guarded_context *home, const handle *streams,
                    tws_cost cost) {
  if (!call_begin_short(call, home)) return false;
  call->next_report = seconds_now() + REPORT_INTERVAL;
  call->thread = PyEval_SaveThread();
  call->job = tws_job_begin(home->context, streams ? streams->object : NULL, cost);
  tws_context_set_progress(call->job.context, report, call);
  return true;
}

bool call_begin(library_call *call, guarded_context *home) {
  return call_begin_job(call, home, NULL, (tws_cost){0});
}

// If this fails, the library refuses the NULL array.
tws_array *call_wrap(library_call *call, buffer values) {
  tws_array **array = &call->arrays[call->array_count++];
  tws_array_wrap(call->job.context, values.shape, values.memory, array);
  return *array;
}

bool call_end(library_call *call, tws_status status) {
  while (call->array_count > 0)
    tws_array_destroy(call->arrays[--call->array_count]);
  if (call->thread) {
    tws_context_set_progress(call->job.context, NULL, NULL);
    status = tws_job_end(&call->job, status);
    PyEval_RestoreThread(call->thread);
  }
  unlock_context(call->home);
  return succeeded(status);
}

// Calls `fail` or `warn` with a message. `first` is a new reference, to their first argument.
static void give_message(const char *name, PyObject *first, const tws_message *message) {
  PyObject *details = PyList_New(0);
  for (int32_t i = 0; i < TWS_MAX_DETAILS && message->details[i].name; i++)
    append_to(&details, Py_BuildValue("(sd)", message->details[i].name, message->details[i].value));
  give_feedback(name, Py_BuildValue("(NsNN)", first, tws_message_kind_name(message->kind),
                                    text_object(message->text), details));
}

bool succeeded(tws_status status) {
  // A call that was cancelled has its exception already.
  if (status != TWS_OK && !PyErr_Occurred())
    give_message("fail", PyLong_FromLong(status), tws_error());
  return !PyErr_Occurred();
}

static void issue_warning(const tws_message *message, void *texts) {
  if (message->kind != TWS_MESSAGE_NOTE && !PyErr_Occurred())
    give_message("warn", Py_NewRef(texts ? texts : Py_None), message);
}

tws_listener warning_listener(PyObject *texts) {
  return (tws_listener){issue_warning, texts};
}

bool review_job(tws_field_job job, const locations *points, const locations *data, PyObject *texts,
                tws_cost *cost) {
  job.points = points->stated;
  job.data = data->stated;
  job.lonlat = points->lonlat || data->lonlat;
  return succeeded(tws_field_review(&job, warning_listener(texts), cost));
}
