// Random variates, and Fisher's test.
#include "glue.h"

// A CPU draws so many numbers within a fraction of a second, and watching for an interrupt would
// cost a copy of the states.
enum { UNWATCHED_FILL = 1 << 22 };

// For each family: its number and type, and each parameter's kind and limits.
SEXP families(SEXP arguments) {
  builder all = new_list();
  for (int64_t i = 0; tws_family_at(i); i++) {
    const tws_family *family = tws_family_at(i);
    builder limits = new_list();
    for (int32_t j = 0; j < TWS_MAX_PARAMETERS && family->parameters[j].name; j++) {
      const tws_parameter_info *info = &family->parameters[j];
      add_numbers(&limits, info->name, (const double[]){info->kind, info->low, info->high}, 3);
    }
    SEXP parameters = PROTECT(named_list(&limits));
    builder row = new_list();
    add_number(&row, "number", (double)i);
    add_number(&row, "type", family->type);
    add(&row, "parameters", parameters);
    add(&all, family->name, named_list(&row));
    UNPROTECT(1);
  }
  return named_list(&all);
}

// `sizes` is the output's rows and columns. `varying` has, for each parameter, 0 or the rows of one
// item's values.
SEXP sample_values(SEXP arguments) {
  const tws_family *family = tws_family_at(whole(arguments, "family"));
  const tws_type type = (tws_type)whole(arguments, "type");
  const double *sizes = doubles(arguments, "sizes"), *varying = doubles(arguments, "varying"),
               *grid = doubles(arguments, "grid");
  SEXP out = PROTECT(new_doubles(sizes[0] * sizes[1]));
  tws_distribution distribution = {.family = family->name, .method = whole(arguments, "method")};
  bool simple = strcmp(family->name, "subset") != 0;
  for (int32_t i = 0; i < TWS_MAX_PARAMETERS && family->parameters[i].name; i++) {
    SEXP given = VECTOR_ELT(entry(arguments, "parameters"), i);
    const tws_parameter_kind kind = family->parameters[i].kind;
    tws_parameter *parameter = &distribution.parameters[i];
    simple = simple && kind <= TWS_PARAMETER_INTEGER;
    if (varying[i] > 0) continue;
    if (kind == TWS_PARAMETER_REAL)
      parameter->value = REAL(given)[0];
    else if (kind == TWS_PARAMETER_INTEGER)
      parameter->integer = (int64_t)REAL(given)[0];
    else
      *parameter = (tws_parameter){.values = REAL(given), .count = XLENGTH(given)};
  }
  const tws_job *job =
      begin_job(arguments, tws_values_cost(streams_of(arguments), distribution, XLENGTH(out)));
  for (int32_t i = 0; i < TWS_MAX_PARAMETERS && family->parameters[i].name; i++) {
    SEXP given = VECTOR_ELT(entry(arguments, "parameters"), i);
    const int64_t order = (int64_t)varying[i],
                  rows = family->parameters[i].kind == TWS_PARAMETER_MATRIX ? order : 1;
    if (order > 0)
      distribution.parameters[i].per_item =
          wrap(tws_batch(TWS_F64, XLENGTH(given) / order / rows, rows, order), REAL(given));
  }
  if (simple && XLENGTH(out) <= UNWATCHED_FILL &&
      strcmp(tws_context_device(job->context)->backend, "cpu") == 0)
    tws_context_set_progress(job->context, NULL, NULL);
  const tws_sample_options options = {.grid_rows = grid ? (int64_t)grid[0] : 0,
                                      .grid_columns = grid ? (int64_t)grid[1] : 0,
                                      .parameter_names = texts(arguments, "names")};
  end_call(tws_sample(job->streams, distribution, &options,
                      wrap(tws_matrix(type, (int64_t)sizes[0], (int64_t)sizes[1]), REAL(out))));
  UNPROTECT(1);
  return widen(out, type);
}

SEXP sample_weighted(SEXP arguments) {
  SEXP weights = entry(arguments, "weights"), out = PROTECT(new_doubles(number(arguments, "size")));
  begin_call(context_of(arguments));
  end_call(tws_sample_weighted(streams_of(arguments), REAL(weights), XLENGTH(weights), XLENGTH(out),
                               1, (int64_t *)REAL(out)));
  UNPROTECT(1);
  return widen(out, TWS_I64);
}

SEXP normal_quantile(SEXP arguments) {
  SEXP values = PROTECT(Rf_duplicate(entry(arguments, "p")));
  begin_call(context_of(arguments));
  tws_array *array = wrap(tws_vector(TWS_F64, XLENGTH(values)), REAL(values));
  end_call(tws_normal_quantile(
      array, &(tws_quantile_options){.upper_tail = whole(arguments, "upper_tail")}, array));
  UNPROTECT(1);
  return values;
}

// Takes the columns' `kinds`, their `names`, and a matrix of their `values`.
SEXP frame_read(SEXP arguments) {
  SEXP values = entry(arguments, "values");
  const char **names = texts(arguments, "names");
  tws_column *columns = (tws_column *)R_alloc((size_t)Rf_ncols(values), sizeof *columns);
  const tws_frame frame = {columns, Rf_ncols(values), Rf_nrows(values)};
  for (int64_t i = 0; i < frame.column_count; i++)
    columns[i] = (tws_column){
        (int64_t)doubles(arguments, "kinds")[i], names[i], REAL(values) + i * frame.rows, {0}};
  tws_frame_reading reading;
  must(tws_frame_read(frame, -1, &reading));
  must(tws_frame_review(frame, &reading, listener));
  builder result = new_list();
  add_number(&result, "form", (double)reading.form);
  add_numbers(&result, "variables",
              (const double[]){(double)reading.variables[0] + 1, (double)reading.variables[1] + 1},
              2);
  add_number(&result, "count", (double)reading.count + 1);
  add_number(&result, "has_number_labels", (double)reading.has_number_labels);
  return named_list(&result);
}

// `table` is transposed, so that its memory is in the library's order.
SEXP fisher_test(SEXP arguments) {
  SEXP counts = entry(arguments, "table");
  int64_t *values = narrow(counts, TWS_I64);
  tws_counts table = {values, Rf_ncols(counts), Rf_nrows(counts)};
  const int64_t replicates = whole(arguments, "replicates"),
                kept = whole(arguments, "keep") ? replicates : 0;
  tws_fisher_options options = {.statistic = whole(arguments, "statistic"),
                                .confidence = number(arguments, "confidence")};
  tws_fisher_exact_result exact;
  tws_fisher_result found = {0};
  tws_counts_labels labels = {.names = {texts(arguments, "rows"), texts(arguments, "columns")},
                              .form = whole(arguments, "form"),
                              .form_is_judged = whole(arguments, "form_is_judged")};
  builder result = new_list();
  must(tws_counts_drop_totals(&table, values, &labels, listener));
  must(tws_counts_review(table, &labels, listener));
  SEXP statistics = add(&result, "statistics", new_doubles((double)kept));
  must(tws_fisher_exact(table, &options, &exact));
  const tws_job *job = begin_job(
      arguments, tws_fisher_cost(tws_streams_count(streams_of(arguments)), table, replicates));
  if (kept) options.statistics = wrap(tws_vector(TWS_F64, kept), REAL(statistics));
  end_call(tws_fisher_test(job->streams, table, replicates, &options, &found));
  add_number(&result, "p_value", found.p_value);
  add_number(&result, "std_error", found.std_error);
  add_numbers(&result, "conf_int", found.conf_int, 2);
  add_number(&result, "statistic", found.statistic);
  add_number(&result, "count", (double)found.count);
  add_numbers(&result, "exact", (const double[]){exact.p_value, exact.less, exact.greater}, 3);
  return named_list(&result);
}
