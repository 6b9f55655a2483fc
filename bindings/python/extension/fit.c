// Fitting a field, and predicting from the fit.
#include "extension.h"

typedef struct {
  locations where;
  tws_survey survey;
} located_survey;

// (locations, values or None, covariates, their names)
static int to_survey(PyObject *object, located_survey *data) {
  buffer values, covariates;
  const char *const *names;
  if (!PyArg_Parse(object, "(O&O&O&O&)", to_locations, &data->where, to_buffer, &values, to_buffer,
                   &covariates, to_names, &names))
    return 0;
  data->survey = (tws_survey){data->where.stated.points, values.memory, covariates.memory,
                              covariates.shape.columns, names};
  return 1;
}

// (estimates, std_errors, fitted, on_bound, loglik, converged, iterations, neighbours, reml,
// stations)
static int to_fit(PyObject *object, tws_fit *fit) {
  buffer estimates, errors;
  *fit = (tws_fit){0};
  if (!PyArg_Parse(object, "(O&O&LLdLLLLL)", to_buffer, &estimates, to_buffer, &errors,
                   &fit->fitted, &fit->on_bound, &fit->loglik, &fit->converged, &fit->iterations,
                   &fit->neighbours, &fit->reml, &fit->stations))
    return 0;
  memcpy(fit->estimates, estimates.memory, sizeof fit->estimates);
  memcpy(fit->std_errors, errors.memory, sizeof fit->std_errors);
  return 1;
}

static PyObject *number_list(const double *values, int64_t count) {
  PyObject *list = PyList_New(0);
  for (int64_t i = 0; list && i < count; i++)
    append_to(&list, PyFloat_FromDouble(values[i]));
  return list;
}

static PyObject *fit_parameters(PyObject *module, PyObject *arguments) {
  PyObject *list = PyList_New(0);
  for (int64_t i = 0; list && tws_fit_parameter_name(i); i++)
    append_to(&list, text_object(tws_fit_parameter_name(i)));
  return list;
}

static PyObject *field_fit(PyObject *module, PyObject *arguments) {
  guarded_context *home;
  located_survey data;
  tws_fit_options options = {0};
  buffer fixed, coefficients, errors;
  tws_fit fit;
  PyObject *texts;
  tws_cost cost;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&(LLLLLLO&)O&O&O", to_context, &home, to_survey, &data,
                        &options.anisotropy, &options.box_cox, &options.reml, &options.neighbours,
                        &options.most_iterations, &options.fixed, to_buffer, &fixed, to_buffer,
                        &coefficients, to_buffer, &errors, &texts) ||
      !review_job((tws_field_job){TWS_TASK_FIT, .neighbours = options.neighbours}, &(locations){0},
                  &data.where, texts, &cost) ||
      !succeeded(tws_survey_review(&data.survey, warning_listener(texts))) ||
      !call_begin_job(&call, home, NULL, cost))
    return NULL;
  memcpy(options.values, fixed.memory, sizeof options.values);
  if (!call_end(&call, tws_field_fit(call.job.context, &data.survey, &options, &fit,
                                     coefficients.memory, errors.memory)) ||
      !succeeded(tws_fit_review(&fit, warning_listener(texts))))
    return NULL;
  return Py_BuildValue("(NNLLdNLLL)", number_list(fit.estimates, TWS_FIT_PARAMETERS),
                       number_list(fit.std_errors, TWS_FIT_PARAMETERS), (long long)fit.fitted,
                       (long long)fit.on_bound, fit.loglik, PyBool_FromLong(fit.converged != 0),
                       (long long)fit.iterations, (long long)fit.neighbours,
                       (long long)fit.stations);
}

static PyObject *fit_summary(PyObject *module, PyObject *arguments) {
  located_survey data;
  tws_fit fit;
  buffer coefficients, errors;
  char *text = NULL;
  if (!PyArg_ParseTuple(arguments, "O&O&O&O&", to_survey, &data, to_fit, &fit, to_buffer,
                        &coefficients, to_buffer, &errors) ||
      !succeeded(
          tws_fit_summarise(&data.survey, &fit, coefficients.memory, errors.memory, NULL, &text)))
    return NULL;
  PyObject *summary = text_object(text);
  tws_text_destroy(text);
  return summary;
}

static PyObject *field_profile(PyObject *module, PyObject *arguments) {
  guarded_context *home;
  located_survey data;
  tws_fit fit;
  int parameter;
  double probability, limit;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&id", to_context, &home, to_survey, &data, to_fit, &fit,
                        &parameter, &probability) ||
      !call_begin_job(&call, home, NULL,
                      tws_fit_cost(&data.survey, fit.neighbours ? fit.neighbours : TWS_DENSE)) ||
      !call_end(&call, tws_field_profile(call.job.context, &data.survey, &fit,
                                         (tws_fit_parameter)parameter, probability, &limit)))
    return NULL;
  return PyFloat_FromDouble(limit);
}

static PyObject *field_variogram(PyObject *module, PyObject *arguments) {
  guarded_context *home;
  located_survey data;
  tws_fit fit;
  buffer coefficients;
  tws_variogram found;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&O&", to_context, &home, to_survey, &data, to_fit, &fit,
                        to_buffer, &coefficients) ||
      !call_begin(&call, home) ||
      !call_end(&call, tws_field_variogram(home->context, &data.survey, &fit, coefficients.memory,
                                           &found)))
    return NULL;
  return Py_BuildValue("(NNNNN)", number_list(found.distance, found.bins),
                       number_list(found.semivariance, found.bins),
                       number_list(found.pairs, found.bins),
                       number_list(found.curve_distance, TWS_VARIOGRAM_CURVE),
                       number_list(found.curve, TWS_VARIOGRAM_CURVE));
}

static PyObject *field_predict(PyObject *module, PyObject *arguments) {
  guarded_context *home;
  located_survey data, sites;
  tws_fit fit;
  tws_predict_options options = {0};
  handle *streams;
  buffer mean, sd, draws;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&O&O&(LLLdO&)O&O&O&", to_context, &home, to_survey, &data,
                        to_fit, &fit, to_survey, &sites, &options.latent, &options.neighbours,
                        &options.method, &options.tolerance, to_handle_or_none, &streams, to_buffer,
                        &mean, to_buffer, &sd, to_buffer, &draws))
    return NULL;
  options.grid = sites.where.stated.grid;
  options.draws = draws.shape.rows;
  const tws_field_job job = {TWS_TASK_PREDICT, .fit = &fit, options.draws, options.method,
                             options.neighbours};
  tws_prediction result = {mean.memory, sd.memory, .draws = draws.memory};
  tws_cost cost;
  if (!review_job(job, &sites.where, &data.where, NULL, &cost) ||
      !call_begin_job(&call, home, streams, cost))
    return NULL;
  options.streams = call.job.streams;
  if (!call_end(&call, tws_field_predict(call.job.context, &data.survey, &fit, &sites.survey,
                                         &options, &result)) ||
      !succeeded(tws_prediction_review(&result, warning_listener(NULL))))
    return NULL;
  const int64_t *torus = result.embedding.torus;
  return Py_BuildValue("(LL(LLL)d)", (long long)result.neighbours,
                       (long long)result.draw_neighbours, (long long)torus[0], (long long)torus[1],
                       (long long)torus[2], result.embedding.covariance_error);
}

PyMethodDef fit_functions[] = {FUNCTION(fit_parameters),
                               FUNCTION(field_fit),
                               FUNCTION(fit_summary),
                               FUNCTION(field_profile),
                               FUNCTION(field_variogram),
                               FUNCTION(field_predict),
                               {0}};
