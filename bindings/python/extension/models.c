// The mixture and the shrinkage regression.
#include "extension.h"

static tws_data data_of(buffer values) {
  return (tws_data){values.memory, values.shape.rows, values.shape.columns};
}

static PyObject *mixture_parameters(PyObject *module, PyObject *arguments) {
  long long columns, groups;
  tws_mixture_options options = {0};
  if (!PyArg_ParseTuple(arguments, "LLL", &columns, &groups, &options.means)) return NULL;
  return PyLong_FromLongLong(tws_mixture_parameters(columns, groups, &options));
}

// `summaries` has a row for each parameter, with the fields of a tws_chain_summary.
static PyObject *mixture_fit(PyObject *module, PyObject *arguments) {
  handle *streams;
  buffer data, draws, summaries;
  const char *const *names;
  long long groups;
  tws_mixture_options options = {0};
  PyObject *texts;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&L(LLLL)O&O&O", to_handle, &streams, to_buffer, &data,
                        to_names, &names, &groups, &options.warmup, &options.thin, &options.means,
                        &options.scale, to_buffer, &draws, to_buffer, &summaries, &texts) ||
      !call_begin_job(&call, streams->home, streams,
                      tws_mixture_cost(data_of(data), groups, draws.shape.batch,
                                       (double)options.warmup +
                                           (double)draws.shape.rows * (double)options.thin)) ||
      !call_end(&call, tws_mixture_fit(call.job.streams, data_of(data), groups, &options,
                                       call_wrap(&call, draws), summaries.memory)) ||
      !succeeded(tws_mixture_review(data_of(data), names, groups, &options, summaries.memory,
                                    warning_listener(texts))))
    return NULL;
  Py_RETURN_NONE;
}

static PyObject *shrink_fits(const tws_shrink_fit *fits, int64_t count) {
  PyObject *list = PyList_New(0);
  for (const tws_shrink_fit *fit = fits; list && fit < fits + count; fit++)
    append_to(&list,
              Py_BuildValue("(ddLNN)", fit->intercept, fit->precision, (long long)fit->iterations,
                            PyBool_FromLong(fit->converged), PyBool_FromLong(fit->interpolates)));
  return list;
}

// `values` has a row for each penalty: lambda, alpha and eta.
static PyObject *shrink(PyObject *module, PyObject *arguments) {
  guarded_context *home;
  buffer x, y, values, coefficients, log_posterior;
  int prior;
  tws_shrink_options options = {0};
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&iO&(Ld)O&O&", to_context, &home, to_buffer, &x, to_buffer,
                        &y, &prior, to_buffer, &values, &options.scale, &options.tolerance,
                        to_buffer, &coefficients, to_buffer, &log_posterior))
    return NULL;
  const int64_t count = values.shape.rows;
  options.most_iterations = log_posterior.shape.columns;
  options.log_posterior = log_posterior.memory;
  tws_penalty *penalties = calloc((size_t)count, sizeof *penalties);
  tws_shrink_fit *fits = calloc((size_t)count, sizeof *fits);
  for (int64_t i = 0; penalties && i < count; i++) {
    const double *row = (const double *)values.memory + 3 * i;
    penalties[i] = (tws_penalty){(tws_prior)prior, row[0], row[1], row[2]};
  }
  PyObject *list = penalties && fits ? NULL : PyErr_NoMemory();
  if (penalties && fits && call_begin_job(&call, home, NULL, tws_shrink_cost(data_of(x), count)) &&
      call_end(&call, tws_shrink(call.job.context, data_of(x), y.memory, penalties, count, &options,
                                 coefficients.memory, fits)) &&
      succeeded(tws_shrink_review(penalties, fits, count, warning_listener(NULL))))
    list = shrink_fits(fits, count);
  free(penalties);
  free(fits);
  return list;
}

PyMethodDef model_functions[] = {
    FUNCTION(mixture_parameters), FUNCTION(mixture_fit), FUNCTION(shrink), {0}};
