// Fitting a field, and predicting from the fit.
#include "glue.h"

// The entry `name` lists `points`, any `values`, and `covariates` with a column for each point.
static tws_survey survey_of(SEXP arguments, const char *name) {
  SEXP list = entry(arguments, name);
  return (tws_survey){points_of(entry(list, "points")), doubles(list, "values"),
                      doubles(list, "covariates"), Rf_nrows(entry(list, "covariates")),
                      texts(list, "names")};
}

tws_fit fit_of(SEXP arguments) {
  SEXP list = entry(arguments, "fit");
  if (Rf_isNull(list)) return (tws_fit){0};
  tws_fit fit = {.fitted = whole(list, "fitted"),
                 .on_bound = whole(list, "on_bound"),
                 .loglik = number(list, "loglik"),
                 .converged = whole(list, "converged"),
                 .iterations = whole(list, "iterations"),
                 .neighbours = whole(list, "neighbours"),
                 .reml = whole(list, "reml"),
                 .stations = whole(list, "stations")};
  memcpy(fit.estimates, doubles(list, "estimates"), sizeof fit.estimates);
  memcpy(fit.std_errors, doubles(list, "std_errors"), sizeof fit.std_errors);
  return fit;
}

SEXP fit_parameters(SEXP arguments) {
  builder bits = new_list();
  for (int32_t i = 0; tws_fit_parameter_name(i); i++)
    add_number(&bits, tws_fit_parameter_name(i), 1 << i);
  return named_list(&bits);
}

SEXP field_fit(SEXP arguments) {
  const tws_survey data = survey_of(arguments, "data");
  tws_fit_options options = {.anisotropy = whole(arguments, "anisotropy"),
                             .box_cox = whole(arguments, "box_cox"),
                             .reml = whole(arguments, "reml"),
                             .neighbours = whole(arguments, "neighbours"),
                             .most_iterations = whole(arguments, "iterations"),
                             .fixed = whole(arguments, "fixed")};
  memcpy(options.values, doubles(arguments, "values"), sizeof options.values);
  tws_fit fit = {0};
  builder result = new_list();
  add(&result, "doubts", must(tws_survey_review(&data, listener)));
  const double terms = (double)data.covariate_count + 1;
  double *coefficients = add_room(&result, "coefficients", terms),
         *errors = add_room(&result, "coefficient_errors", terms);
  end_call(tws_field_fit(begin_job(arguments, tws_fit_cost(&data, options.neighbours))->context,
                         &data, &options, &fit, coefficients, errors));
  add_numbers(&result, "estimates", fit.estimates, TWS_FIT_PARAMETERS);
  add_numbers(&result, "std_errors", fit.std_errors, TWS_FIT_PARAMETERS);
  add_number(&result, "fitted", (double)fit.fitted);
  add_number(&result, "on_bound", (double)fit.on_bound);
  add_number(&result, "loglik", fit.loglik);
  add(&result, "converged", Rf_ScalarLogical(fit.converged != 0));
  add_number(&result, "iterations", (double)fit.iterations);
  add_number(&result, "neighbours", (double)fit.neighbours);
  add_number(&result, "stations", (double)fit.stations);
  add(&result, "warnings", must(tws_fit_review(&fit, listener)));
  return named_list(&result);
}

SEXP fit_summary(SEXP arguments) {
  const tws_survey data = survey_of(arguments, "data");
  const tws_fit fit = fit_of(arguments);
  const tws_summary_options options = {text(arguments, "response"),
                                       .digits = whole(arguments, "digits"), .ascii = 1};
  char *summary;
  must(tws_fit_summarise(&data, &fit, doubles(arguments, "coefficients"),
                         doubles(arguments, "errors"), &options, &summary));
  builder result = new_list(), status = new_list();
  add(&result, "text", Rf_mkString(summary));
  tws_text_destroy(summary);
  for (int64_t i = 0; i < TWS_FIT_PARAMETERS; i++)
    if (tws_fit_parameter_status(&fit, i))
      add(&status, tws_fit_parameter_name(i), Rf_mkString(tws_fit_parameter_status(&fit, i)));
  add(&result, "status", named_list(&status));
  return named_list(&result);
}

SEXP fit_simulate(SEXP arguments) {
  const tws_survey data = survey_of(arguments, "data");
  const tws_fit fit = fit_of(arguments);
  SEXP values = PROTECT(new_doubles(number(arguments, "draws") * (double)data.points.count));
  begin_call(context_of(arguments));
  end_call(tws_fit_simulate(streams_of(arguments), &data, &fit, doubles(arguments, "coefficients"),
                            whole(arguments, "draws"), listener, REAL(values)));
  UNPROTECT(1);
  return values;
}

SEXP field_profile(SEXP arguments) {
  const tws_survey data = survey_of(arguments, "data");
  const tws_fit fit = fit_of(arguments);
  double limit = 0;
  const tws_cost cost = tws_fit_cost(&data, fit.neighbours ? fit.neighbours : TWS_DENSE);
  end_call(tws_field_profile(begin_job(arguments, cost)->context, &data, &fit,
                             (tws_fit_parameter)whole(arguments, "parameter"),
                             number(arguments, "probability"), &limit));
  return Rf_ScalarReal(limit);
}

SEXP field_variogram(SEXP arguments) {
  const tws_survey data = survey_of(arguments, "data");
  const tws_fit fit = fit_of(arguments);
  tws_variogram found = {0};
  end_call(tws_field_variogram(begin_call(context_of(arguments)), &data, &fit,
                               doubles(arguments, "coefficients"), &found));
  builder result = new_list();
  add_numbers(&result, "distance", found.distance, found.bins);
  add_numbers(&result, "semivariance", found.semivariance, found.bins);
  add_numbers(&result, "pairs", found.pairs, found.bins);
  add_numbers(&result, "curve_distance", found.curve_distance, TWS_VARIOGRAM_CURVE);
  add_numbers(&result, "curve", found.curve, TWS_VARIOGRAM_CURVE);
  return named_list(&result);
}

SEXP field_predict(SEXP arguments) {
  const tws_survey data = survey_of(arguments, "data"), sites = survey_of(arguments, "sites");
  const tws_fit fit = fit_of(arguments);
  tws_predict_options options = {.latent = whole(arguments, "latent"),
                                 .neighbours = whole(arguments, "neighbours"),
                                 .draws = whole(arguments, "draws"),
                                 .method = whole(arguments, "method"),
                                 .tolerance = number(arguments, "tolerance"),
                                 .grid = grid_of(entry(entry(arguments, "sites"), "points"))};
  const double count = (double)sites.points.count;
  tws_prediction found = {0};
  builder result = new_list();
  found.mean = add_room(&result, "mean", count);
  found.sd = add_room(&result, "sd", count);
  found.draws = add_room(&result, "draws", count * (double)options.draws);
  const tws_field_job stated = {TWS_TASK_PREDICT,
                                {.axes = 2, .points = sites.points},
                                {.axes = 2, .points = data.points},
                                .fit = &fit,
                                .draws = options.draws,
                                .neighbours = options.neighbours};
  const tws_job *job = begin_job(arguments, tws_field_cost(&stated));
  options.streams = job->streams;
  end_call(tws_field_predict(job->context, &data, &fit, &sites, &options, &found));
  must(tws_prediction_review(&found, listener));
  add_embedding(&result, &found.embedding);
  return named_list(&result);
}
