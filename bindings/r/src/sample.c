// Random variates.
#include "glue.h"

#include <math.h>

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

// One call's distribution and output.
typedef struct {
  tws_streams *streams;
  const tws_family *family;
  tws_distribution distribution;
  tws_sample_options options;
  tws_shape shape, per_item_shapes[TWS_MAX_PARAMETERS];
  void *per_item[TWS_MAX_PARAMETERS];
} fill;

// Returns the values, or R's NULL if the library refuses an argument and `may_decline`.
static SEXP run_fill(fill *job, bool may_decline) {
  const double count = (double)job->shape.rows * (double)job->shape.columns;
  SEXP out = PROTECT(new_doubles(count));
  const tws_job *place = begin_streams_job(
      job->streams, tws_values_cost(job->streams, job->distribution, XLENGTH(out)));
  bool is_simple = strcmp(job->family->name, "subset") != 0;
  for (int32_t i = 0; i < TWS_MAX_PARAMETERS && job->family->parameters[i].name; i++) {
    is_simple = is_simple && job->family->parameters[i].kind <= TWS_PARAMETER_INTEGER;
    if (job->per_item[i])
      job->distribution.parameters[i].per_item = wrap(job->per_item_shapes[i], job->per_item[i]);
  }
  if (is_simple && count <= UNWATCHED_FILL &&
      strcmp(tws_context_device(place->context)->backend, "cpu") == 0)
    tws_context_set_progress(place->context, NULL, NULL);
  const tws_status status =
      tws_sample(place->streams, job->distribution, &job->options, wrap(job->shape, REAL(out)));
  const bool declines =
      may_decline && (status == TWS_ERROR_ARGUMENT || status == TWS_ERROR_NOT_POSITIVE_DEFINITE);
  if (declines)
    abandon_call();
  else
    end_call(status);
  out = declines                     ? R_NilValue
        : job->shape.type == TWS_I64 ? whole_numbers(out)
                                     : widen(out, job->shape.type);
  UNPROTECT(1);
  return out;
}

// `sizes` is the output's rows and columns. `varying` has, for each parameter, 0 or the rows of one
// item's values.
SEXP sample_values(SEXP arguments) {
  const tws_family *family = tws_family_at(whole(arguments, "family"));
  const double *sizes = doubles(arguments, "sizes"), *varying = doubles(arguments, "varying"),
               *grid = doubles(arguments, "grid");
  fill job = {.streams = streams_of(arguments),
              .family = family,
              .distribution = {.family = family->name, .method = whole(arguments, "method")},
              .options = {.grid_rows = grid ? (int64_t)grid[0] : 0,
                          .grid_columns = grid ? (int64_t)grid[1] : 0,
                          .parameter_names = texts(arguments, "names")},
              .shape = tws_matrix((tws_type)whole(arguments, "type"), (int64_t)sizes[0],
                                  (int64_t)sizes[1])};
  for (int32_t i = 0; i < TWS_MAX_PARAMETERS && family->parameters[i].name; i++) {
    SEXP given = VECTOR_ELT(entry(arguments, "parameters"), i);
    const tws_parameter_kind kind = family->parameters[i].kind;
    const int64_t order = (int64_t)varying[i], rows = kind == TWS_PARAMETER_MATRIX ? order : 1;
    tws_parameter *parameter = &job.distribution.parameters[i];
    if (order > 0) {
      job.per_item[i] = REAL(given);
      job.per_item_shapes[i] = tws_batch(TWS_F64, XLENGTH(given) / order / rows, rows, order);
    } else if (kind == TWS_PARAMETER_REAL) {
      parameter->value = REAL(given)[0];
    } else if (kind == TWS_PARAMETER_INTEGER) {
      parameter->integer = (int64_t)REAL(given)[0];
    } else {
      *parameter = (tws_parameter){.values = REAL(given), .count = XLENGTH(given)};
    }
  }
  return run_fill(&job, false);
}

// NaN, unless the object is one number without a class.
static double plain_number(SEXP x) {
  const bool is_number =
      (TYPEOF(x) == REALSXP || TYPEOF(x) == INTSXP) && XLENGTH(x) == 1 && !Rf_isObject(x);
  return is_number ? Rf_asReal(x) : (double)NAN;
}

// The place of a string among the choices, or -1.
static int32_t plain_choice(SEXP x, const char *const *choices) {
  for (int32_t i = 0; TYPEOF(x) == STRSXP && XLENGTH(x) == 1 && choices[i]; i++)
    if (strcmp(CHAR(STRING_ELT(x, 0)), choices[i]) == 0) return i;
  return -1;
}

// Integers are copied, until the routine returns. NA becomes NaN, which the library refuses.
static double *as_doubles(SEXP x) {
  if (TYPEOF(x) == REALSXP) return REAL(x);
  const int *from = INTEGER(x);
  double *values = (double *)R_alloc((size_t)XLENGTH(x), sizeof *values);
  for (R_xlen_t i = 0, count = XLENGTH(x); i < count; i++)
    values[i] = from[i] == NA_INTEGER ? (double)NAN : from[i];
  return values;
}

// Whether the parameter can go to the library as it is: one number, a number for each item, or one
// vector or matrix.
static bool read_plain_parameter(SEXP x, int32_t number, fill *job) {
  const tws_parameter_info *info = &job->family->parameters[number];
  tws_parameter *parameter = &job->distribution.parameters[number];
  const double value = plain_number(x);
  if (info->kind == TWS_PARAMETER_REAL && !isnan(value)) {
    parameter->value = value;
    return true;
  }
  if (info->kind == TWS_PARAMETER_INTEGER && value == floor(value) && fabs(value) <= 0x1p53) {
    parameter->integer = (int64_t)value;
    return true;
  }
  if ((TYPEOF(x) != REALSXP && TYPEOF(x) != INTSXP) || Rf_isObject(x) || XLENGTH(x) == 0)
    return false;
  double *values = as_doubles(x);
  if (info->kind > TWS_PARAMETER_INTEGER) {
    *parameter = (tws_parameter){.values = values, .count = XLENGTH(x)};
    return Rf_length(Rf_getAttrib(x, R_DimSymbol)) == (info->kind == TWS_PARAMETER_MATRIX ? 2 : 0);
  }
  job->per_item[number] = values;
  job->per_item_shapes[number] = tws_vector(TWS_F64, XLENGTH(x));
  // R's doubles cannot tell larger whole numbers apart.
  return XLENGTH(x) == job->shape.rows && XLENGTH(x) > 1 &&
         (info->kind == TWS_PARAMETER_REAL || info->high <= 0x1p53);
}

// The short way, for arguments as the user gave them. It returns R's NULL if any is not plain, or
// if the library refuses one.
static SEXP draw_plain(SEXP name, SEXP n, SEXP parameters, SEXP streams, SEXP type, SEXP method,
                       SEXP width) {
  fill job = {0};
  for (int64_t i = 0; !job.family || strcmp(job.family->name, CHAR(STRING_ELT(name, 0))) != 0; i++)
    job.family = tws_family_at(i);
  const double items = floor(plain_number(n));
  const int32_t real_type = plain_choice(type, (const char *const[]){"double", "float", NULL});
  job.distribution.family = job.family->name;
  job.distribution.method =
      plain_choice(method, (const char *const[]){"standard", "fine", "inversion", NULL});
  if (!(items >= 1 && items <= INT32_MAX) || real_type < 0 || job.distribution.method < 0)
    return R_NilValue;
  job.shape = tws_matrix(job.family->type == TWS_F64 ? (tws_type)real_type : job.family->type,
                         (int64_t)items, (int64_t)Rf_asReal(width));
  for (int32_t i = 0; i < Rf_length(parameters); i++)
    if (!read_plain_parameter(VECTOR_ELT(parameters, i), i, &job)) return R_NilValue;
  job.streams = ready_streams(streams);
  return job.streams ? run_fill(&job, true) : R_NilValue;
}

// The long way is R's code, which also explains any refusal in R's terms.
SEXP draw_items(SEXP name, SEXP n, SEXP parameters, SEXP streams, SEXP type, SEXP method,
                SEXP width) {
  SEXP values = draw_plain(name, n, parameters, streams, type, method, width);
  if (!Rf_isNull(values)) return values;
  const SEXP given[] = {name, n, parameters, streams, type, method, width};
  SEXP function = Rf_install("draw_checked"),
       list = PROTECT(Rf_allocVector(VECSXP, TWS_LENGTH(given)));
  for (R_xlen_t i = 0; i < TWS_LENGTH(given); i++)
    SET_VECTOR_ELT(list, i, given[i]);
  values = evaluate(Rf_lang2(function, list));
  UNPROTECT(1);
  return values;
}

// It returns NULL if `streams` must first go through streams_or_default.
SEXP sample_weighted(SEXP arguments) {
  tws_streams *streams = ready_streams(entry(arguments, "streams"));
  if (!streams) return R_NilValue;
  SEXP weights = entry(arguments, "weights"), out = PROTECT(new_doubles(number(arguments, "size")));
  begin_call(tws_streams_context(streams));
  end_call(tws_sample_weighted(streams, REAL(weights), XLENGTH(weights), XLENGTH(out), 1,
                               (int64_t *)REAL(out)));
  out = whole_numbers(out);
  UNPROTECT(1);
  return out;
}

// A list of matrices, from integer `values` that hold one table after another, row by row.
SEXP split_tables(SEXP arguments) {
  const int rows = (int)whole(arguments, "rows"), columns = (int)whole(arguments, "columns");
  const int32_t *from = integers(arguments, "values");
  SEXP tables =
      PROTECT(Rf_allocVector(VECSXP, XLENGTH(entry(arguments, "values")) / rows / columns));
  for (R_xlen_t i = 0; i < XLENGTH(tables); i++) {
    int *to = INTEGER(SET_VECTOR_ELT(tables, i, Rf_allocMatrix(INTSXP, rows, columns)));
    for (R_xlen_t row = 0; row < rows; row++)
      for (R_xlen_t column = 0; column < columns; column++)
        to[column * rows + row] = *from++;
  }
  UNPROTECT(1);
  return tables;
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
