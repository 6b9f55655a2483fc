// Fisher's test.
#include "extension.h"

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

PyMethodDef fisher_functions[] = {FUNCTION(frame_read), FUNCTION(fisher_test), {0}};
