// Gaussian Markov random fields.
#include "glue.h"

static void end_field(SEXP pointer) {
  tws_gmrf_destroy(R_ExternalPtrAddr(pointer));
  R_ClearExternalPtr(pointer);
}

static tws_gmrf *field_of(SEXP arguments) {
  return R_ExternalPtrAddr(entry(arguments, "pointer"));
}

// From a matrix with a column for each set.
static tws_by_set by_set(SEXP list, const char *name) {
  SEXP values = entry(list, name);
  return Rf_isNull(values) ? (tws_by_set){0}
                           : (tws_by_set){REAL(values), Rf_ncols(values), Rf_nrows(values)};
}

static tws_gmrf_values values_of(SEXP arguments) {
  return (tws_gmrf_values){.tau = by_set(arguments, "tau"),
                           .rho = by_set(arguments, "rho"),
                           .matern = (const tws_matern *)doubles(arguments, "matern"),
                           .matern_sets = by_set(arguments, "matern").sets,
                           .mean = by_set(arguments, "mean"),
                           .linear = by_set(arguments, "linear"),
                           .nugget = by_set(arguments, "nugget")};
}

static tws_gmrf_options options_of(SEXP arguments) {
  const tws_grid *grid = grid_of(arguments);
  const int64_t count = Rf_xlength(entry(arguments, "values"));
  const double *x = doubles(arguments, "points");
  const int axes = x ? Rf_ncols(entry(arguments, "points")) : 0;
  return (tws_gmrf_options){.model = whole(arguments, "model"),
                            .grid = grid ? *grid : (tws_grid){0},
                            .scale = whole(arguments, "scale"),
                            .unconstrained = whole(arguments, "unconstrained"),
                            .sum_to_zero = whole(arguments, "sum_to_zero"),
                            .sum_first = whole(arguments, "sum_first"),
                            .sum_count = whole(arguments, "sum_count"),
                            .targets = by_set(arguments, "targets"),
                            .given = {count, doubles(arguments, "values"),
                                      integers(arguments, "nodes"), x, axes > 1 ? x + count : NULL,
                                      axes > 2 ? x + 2 * count : NULL, NULL},
                            .order = integers(arguments, "order"),
                            .first_number = 1};
}

static void describe(builder *result, const tws_gmrf_info *info) {
  add_number(result, "nodes", (double)info->nodes);
  add_number(result, "sets", (double)info->sets);
  add_number(result, "normals", (double)info->normals);
  add_number(result, "nonzeros", (double)info->nonzeros);
  add_number(result, "factor_nonzeros", (double)info->factor_nonzeros);
  add_number(result, "components", (double)info->components);
  add_number(result, "rank", (double)info->rank);
  add_numbers(result, "logdet", info->logdets, info->sets);
  add_numbers(result, "mean", info->means, info->sets * info->nodes);
  if (info->scales) add_numbers(result, "scales", info->scales, info->components);
}

// Updates the field of `pointer`, or else makes one.
SEXP gmrf_fill(SEXP arguments) {
  enum { PRECISION, GRAPH, CONSTRAINTS, NULL_SPACE, DESIGN, MATRICES };
  sparse_parts given[MATRICES] = {parts_of(arguments, "precision"), parts_of(arguments, "graph"),
                                  parts_of(arguments, "constraints"),
                                  parts_of(arguments, "null_space"), parts_of(arguments, "design")};
  tws_gmrf_values values = values_of(arguments);
  tws_gmrf_options options = options_of(arguments);
  const bool is_new = Rf_isNull(entry(arguments, "pointer"));
  builder result = new_list();
  SEXP pointer =
      add(&result, "pointer", is_new ? new_pointer(end_field) : entry(arguments, "pointer"));
  tws_gmrf *field = R_ExternalPtrAddr(pointer);
  tws_context *context = begin_call(context_of(arguments));
  tws_status status = TWS_OK;
  for (int at = 0; at < MATRICES && status == TWS_OK; at++)
    status = make_sparse(context, &given[at]);
  values.precision = given[PRECISION].matrix;
  options.graph = given[GRAPH].matrix;
  options.constraints = given[CONSTRAINTS].matrix;
  options.null_space = given[NULL_SPACE].matrix;
  options.given.design = given[DESIGN].matrix;
  if (status == TWS_OK)
    status = is_new ? tws_gmrf_create(context, &values, &options, &field)
                    : tws_gmrf_update(field, &values);
  R_SetExternalPtrAddr(pointer, field);
  for (int at = 0; at < MATRICES; at++)
    tws_sparse_destroy(given[at].matrix);
  end_call(status);
  const tws_gmrf_info *info = tws_gmrf_describe(field);
  describe(&result, info);
  if (is_new)
    expect_memory((12 * (double)info->factor_nonzeros + 30 * (double)info->nonzeros) *
                  (double)info->sets);
  return named_list(&result);
}

SEXP gmrf_review(SEXP arguments) {
  return must(tws_gmrf_review(field_of(arguments), listener));
}

// The draws of `x`, in the shape (sets or 1, draws, values).
static tws_array *wrap_draws(SEXP arguments, int64_t values) {
  return wrap(tws_batch(TWS_F64, whole(arguments, "sets"), whole(arguments, "draws"), values),
              doubles(arguments, "x"));
}

// From the normals of `x`, or else from the streams.
SEXP gmrf_draw(SEXP arguments) {
  tws_gmrf *field = field_of(arguments);
  const tws_gmrf_info *info = tws_gmrf_describe(field);
  tws_streams *streams = doubles(arguments, "x") ? NULL : streams_of(arguments);
  SEXP draws =
      PROTECT(new_doubles((double)info->sets * number(arguments, "draws") * (double)info->nodes));
  begin_call(context_of(arguments));
  tws_array *out =
      wrap(tws_batch(TWS_F64, info->sets, whole(arguments, "draws"), info->nodes), REAL(draws));
  end_call(streams ? tws_gmrf_sample(field, streams, out)
                   : tws_gmrf_transform(field, wrap_draws(arguments, info->normals), out));
  UNPROTECT(1);
  return draws;
}

SEXP gmrf_variances(SEXP arguments) {
  const tws_gmrf_info *info = tws_gmrf_describe(field_of(arguments));
  SEXP variances = PROTECT(new_doubles((double)info->sets * (double)info->nodes));
  begin_call(context_of(arguments));
  end_call(tws_gmrf_variances(field_of(arguments), REAL(variances)));
  UNPROTECT(1);
  return variances;
}

SEXP gmrf_logpdf(SEXP arguments) {
  const tws_gmrf_info *info = tws_gmrf_describe(field_of(arguments));
  SEXP logpdfs = PROTECT(new_doubles((double)info->sets * number(arguments, "draws")));
  begin_call(context_of(arguments));
  end_call(tws_gmrf_logpdf(field_of(arguments), wrap_draws(arguments, info->nodes), REAL(logpdfs)));
  UNPROTECT(1);
  return logpdfs;
}

SEXP gmrf_precision(SEXP arguments) {
  SEXP pointer = PROTECT(new_matrix_pointer());
  tws_sparse *matrix;
  begin_call(context_of(arguments));
  const tws_status status = tws_gmrf_precision(field_of(arguments), &matrix);
  R_SetExternalPtrAddr(pointer, matrix);
  end_call(status);
  SEXP result = matrix_result(pointer);
  UNPROTECT(1);
  return result;
}
