#include "prior.h"

#include "graph_models.h"
#include "host/geometry/points.h"
#include "host/sparse/matrix.h"
#include "spde.h"

#include <math.h>

static const struct {
  const char *name;
  bool has_graph, has_rho, is_intrinsic;
} models[] = {[TWS_GMRF_PRECISION] = {"precision", false, false, false},
              [TWS_GMRF_BESAG] = {"besag", true, false, true},
              [TWS_GMRF_CAR] = {"car", true, true, false},
              [TWS_GMRF_LEROUX] = {"leroux", true, true, false},
              [TWS_GMRF_SAR] = {"sar", true, true, false},
              [TWS_GMRF_RW1] = {"rw1", false, false, true},
              [TWS_GMRF_RW2] = {"rw2", false, false, true},
              [TWS_GMRF_AR1] = {"ar1", false, true, false},
              [TWS_GMRF_MATERN] = {"matern", false, false, false}};

const char *tws_gmrf_model_name(int64_t model) {
  return model >= 0 && model < TWS_LENGTH(models) ? models[model].name : NULL;
}

static tws_status check_taken(tws_gmrf_model model, bool is_given, bool is_taken,
                              const char *what) {
  if (!is_given || is_taken) return TWS_OK;
  if (model == TWS_GMRF_PRECISION)
    return TWS_FAIL(TWS_ERROR_ARGUMENT, "%s belongs to a model, and not to a precision of your own",
                    what);
  return TWS_FAIL(TWS_ERROR_ARGUMENT, "the model %s does not take %s", models[model].name, what);
}

tws_status tws_prior_check(const tws_prior *prior, const tws_gmrf_values *values) {
  const tws_gmrf_model model = prior->model;
  TWS_TRY(check_taken(model, values->precision, model == TWS_GMRF_PRECISION, "a `precision`"));
  TWS_TRY(check_taken(model, values->tau.sets, tws_has_terms(model), "tau"));
  TWS_TRY(check_taken(model, values->rho.sets, models[model].has_rho, "rho"));
  TWS_TRY(check_taken(model, values->matern_sets, model == TWS_GMRF_MATERN,
                      "a shape, range or variance"));
  for (int64_t set = 0; set < values->tau.sets; set++) {
    const double tau = values->tau.values[set];
    TWS_REQUIRE(tau > 0 && tau < HUGE_VAL, "tau is %g%s; it must be above 0 and finite", tau,
                tws_in_set(&prior->names, set, values->tau.sets).text);
  }
  for (int64_t set = 0; set < values->rho.sets; set++) {
    const double rho = values->rho.values[set];
    TWS_REQUIRE(model == TWS_GMRF_AR1 ? fabs(rho) < 1 : isfinite(rho), "rho is %g%s; it must %s",
                rho, tws_in_set(&prior->names, set, values->rho.sets).text,
                model == TWS_GMRF_AR1 ? "lie between -1 and 1" : "be finite");
  }
  if (!values->matern_sets) return TWS_OK;
  return tws_spde_check(&prior->grid, values->matern, values->matern_sets,
                        prior->names.sets_before);
}

static tws_status check_request(const tws_gmrf_values *values, const tws_gmrf_options *options) {
  TWS_REQUIRE(tws_gmrf_model_name(options->model), "%lld is no tws_gmrf_model",
              (long long)options->model);
  const tws_gmrf_model model = (tws_gmrf_model)options->model;
  const char *name = models[model].name;
  const bool has_grid = options->grid.layers || options->grid.rows || options->grid.columns;
  TWS_TRY(check_taken(model, options->graph, models[model].has_graph, "a `graph`"));
  TWS_TRY(check_taken(model, options->scale, models[model].is_intrinsic, "`scale`"));
  TWS_REQUIRE(values->precision || model != TWS_GMRF_PRECISION,
              "a Markov field needs a `precision` or a model");
  TWS_REQUIRE(options->graph || !models[model].has_graph, "the model %s needs a `graph`", name);
  TWS_REQUIRE(has_grid || models[model].has_graph || model == TWS_GMRF_PRECISION,
              "the model %s needs a `grid`", name);
  TWS_REQUIRE(values->rho.sets || !models[model].has_rho, "the model %s needs rho", name);
  TWS_REQUIRE(values->matern_sets || model != TWS_GMRF_MATERN,
              "the model matern needs a shape and a range");
  return has_grid ? tws_grid_check(&options->grid) : TWS_OK;
}

static tws_status make_matrix(tws_call *call, const tws_gmrf_values *values,
                              const tws_gmrf_options *options, tws_prior *prior) {
  const tws_grid *grid = &prior->grid;
  if (values->precision) {
    prior->matrix = values->precision->csr;
    return TWS_OK;
  }
  if (options->graph)
    return tws_graph_terms(call, prior->model, &options->graph->csr, &prior->names, &prior->matrix,
                           &prior->null_space);
  if (prior->model == TWS_GMRF_MATERN)
    return tws_spde_pattern(call, grid, values->matern, values->matern_sets, &prior->matrix);
  TWS_REQUIRE(prior->visible == tws_imax(grid->layers, tws_imax(grid->rows, grid->columns)),
              "the model %s needs a `grid` of one dimension; on a map, use besag, car or matern",
              models[prior->model].name);
  return tws_chain_terms(call, prior->model, prior->visible, &prior->matrix, &prior->null_space);
}

tws_status tws_prior_create(tws_call *call, tws_call *scratch, const tws_gmrf_values *values,
                            const tws_gmrf_options *options, tws_prior *prior) {
  TWS_TRY(check_request(values, options));
  *prior = (tws_prior){.model = (tws_gmrf_model)options->model, .grid = options->grid};
  const tws_sparse *source = options->graph                       ? options->graph
                             : prior->model == TWS_GMRF_PRECISION ? values->precision
                                                                  : NULL;
  const int64_t cells = prior->grid.layers * prior->grid.rows * prior->grid.columns;
  TWS_TRY(tws_check_entry_count(5.0 * (double)cells));
  prior->names = (tws_names){.count = cells, .first_number = options->first_number};
  if (source) TWS_TRY(tws_names_copy(call, &source->names, &prior->names));
  prior->nodes = prior->visible = (int32_t)prior->names.count;
  TWS_REQUIRE(cells == 0 || cells == prior->visible,
              "the `grid` has %lld cells, but there are %d nodes", (long long)cells,
              (int)prior->visible);
  TWS_REQUIRE(!source || source->csr.rows == source->csr.columns,
              "the matrix must be square, not %d x %d", (int)source->csr.rows,
              (int)source->csr.columns);
  if (prior->model == TWS_GMRF_MATERN) TWS_TRY(tws_spde_nodes(&prior->grid, &prior->nodes));
  TWS_TRY(tws_prior_check(prior, values));
  TWS_TRY(make_matrix(scratch, values, options, prior));
  if (tws_has_terms(prior->model)) TWS_TRY(tws_csr_copy(call, &prior->matrix, &prior->matrix));
  return tws_find_components(scratch, &prior->matrix, 0, prior->visible, &prior->components);
}

static tws_status fill_from_terms(tws_call *scratch, const tws_prior *prior,
                                  const tws_symmetric *pattern, const tws_gmrf_values *values,
                                  tws_csr *precision) {
  const int64_t count = tws_nonzeros(&prior->matrix);
  const double *terms = prior->matrix.values;
  tws_csr one = prior->matrix;
  const bool is_same = tws_nonzeros(precision) == count;
  TWS_TRY(tws_csr_new_values(scratch, &one, is_same ? 0 : 1));
  for (int64_t set = 0; set < precision->sets; set++) {
    const double tau = tws_number_of(values->tau, set, 0, 1),
                 rho = tws_number_of(values->rho, set, 0, 0);
    double *to = is_same ? tws_values_of(precision, set) : one.values;
    for (int64_t i = 0; i < count; i++)
      to[i] = tau * (terms[i] + rho * (terms[count + i] + rho * terms[2 * count + i]));
    if (!is_same)
      TWS_TRY(tws_symmetric_add(pattern, &one, 0, 1, &prior->names, tws_values_of(precision, set)));
  }
  return TWS_OK;
}

static tws_status fill_from_spde(tws_call *scratch, const tws_prior *prior,
                                 const tws_symmetric *pattern, const tws_matern *set,
                                 double *values) {
  tws_csr one;
  TWS_TRY(tws_spde_precision(scratch, &prior->grid, set, &one));
  const tws_status status = tws_symmetric_values(pattern, &one, &prior->names, values);
  if (status == TWS_OK || tws_error()->kind != TWS_MESSAGE_NEW_PATTERN) return status;
  return TWS_REFUSE(TWS_ERROR_ARGUMENT, NEW_PATTERN,
                    "a larger shape, or an anisotropy at a new slant, needs a new pattern",
                    "make a new object", {0});
}

tws_status tws_prior_fill(tws_call *call, const tws_prior *prior, const tws_symmetric *pattern,
                          const tws_gmrf_values *values, tws_csr *precision) {
  *precision = pattern->rows;
  if (values->precision) {
    TWS_TRY(tws_check_same_nodes(&prior->names, &values->precision->names));
    TWS_TRY(tws_csr_new_values(call, precision, values->precision->csr.sets));
    return tws_symmetric_values(pattern, &values->precision->csr, &prior->names, precision->values);
  }
  tws_call scratch;
  if (tws_has_terms(prior->model)) {
    TWS_TRY(tws_csr_new_values(call, precision,
                               tws_imax(1, tws_imax(values->tau.sets, values->rho.sets))));
    tws_call_nest(call, &scratch);
    return tws_call_end(&scratch, fill_from_terms(&scratch, prior, pattern, values, precision));
  }
  TWS_TRY(tws_csr_new_values(call, precision, values->matern_sets));
  for (int64_t set = 0; set < precision->sets; set++) {
    tws_call_nest(call, &scratch);
    TWS_TRY(tws_call_end(&scratch, fill_from_spde(&scratch, prior, pattern, values->matern + set,
                                                  tws_values_of(precision, set))));
  }
  return TWS_OK;
}

const char *tws_prior_advice(const tws_prior *prior, bool sums_to_zero, bool is_constrained,
                             bool has_data) {
  switch (prior->model) {
  case TWS_GMRF_CAR:
  case TWS_GMRF_SAR:
    return "rho must lie between -1 and 1; for rho = 1, use the model besag";
  case TWS_GMRF_LEROUX:
    return "rho must be at least 0 and below 1; for rho = 1, use the model besag";
  case TWS_GMRF_MATERN:
    return "the range spans too many cells for this shape; use larger cells, or field with "
           "`method` fft";
  case TWS_GMRF_PRECISION:
    if (sums_to_zero)
      return "this is an intrinsic model: add `sum_to_zero`, or give its `null_space`";
    return is_constrained
               ? "if it is meant to be singular, the constraints must fix its whole `null_space`"
               : "if it is meant to be singular, give its `null_space`";
  default:
    if (has_data) return "the data are too few to fix the field, or too weak beside tau";
    if (!is_constrained) return "without its constraints, the model needs data in each component";
    return prior->model == TWS_GMRF_RW2 ? "without data, rw2 serves up to a few thousand nodes"
                                        : "tau or the weights are too extreme";
  }
}
