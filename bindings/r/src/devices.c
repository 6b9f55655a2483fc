// Listing, opening and checking devices.
#include "glue.h"

#include "crossval/verdict.h"

enum { MAX_DEVICES = 65 };

static SEXP device_fields(const tws_device_info *info) {
  builder row = new_list();
  add(&row, "backend", Rf_mkString(info->backend));
  add(&row, "name", Rf_mkString(info->name));
  add(&row, "platform", Rf_mkString(info->platform));
  add(&row, "driver", Rf_mkString(info->driver));
  add(&row, "kind", Rf_mkString(info->kind));
  add_number(&row, "units", info->units);
  add(&row, "has_f64", Rf_ScalarLogical(info->has_f64));
  add_number(&row, "memory", (double)info->memory);
  add_number(&row, "largest_buffer", (double)info->largest_buffer);
  return named_list(&row);
}

SEXP devices(SEXP arguments) {
  tws_device_info found[MAX_DEVICES];
  int64_t count;
  must(tws_device_list(MAX_DEVICES, found, &count));
  builder rows = new_list();
  for (int64_t i = 0; i < count && i < MAX_DEVICES; i++)
    add(&rows, found[i].backend, device_fields(&found[i]));
  return named_list(&rows);
}

static void end_context(SEXP pointer) {
  tws_context_destroy(R_ExternalPtrAddr(pointer));
  R_ClearExternalPtr(pointer);
}

SEXP context_open(SEXP arguments) {
  SEXP pointer = PROTECT(new_pointer(end_context));
  const tws_context_options options = {(int32_t)whole(arguments, "threads"),
                                       .cache = text(arguments, "cache"), .weighs_jobs = 1};
  tws_context *context;
  must(tws_context_create(text(arguments, "backend"), &options, &context));
  R_SetExternalPtrAddr(pointer, context);
  UNPROTECT(1);
  return pointer;
}

// That of the streams, if there are any.
tws_context *context_of(SEXP arguments) {
  SEXP pointer = entry(arguments, "context");
  return Rf_isNull(pointer) ? tws_streams_context(streams_of(arguments))
                            : R_ExternalPtrAddr(pointer);
}

SEXP context_device(SEXP arguments) {
  return device_fields(tws_context_device(context_of(arguments)));
}

SEXP compare(SEXP arguments) {
  SEXP a = entry(arguments, "a"), b = entry(arguments, "b");
  const bool real = TYPEOF(a) == REALSXP;
  const tws_shape shape = tws_vector(real ? TWS_F64 : TWS_I32, XLENGTH(a));
  tws_comparison found = {0};
  begin_call(context_of(arguments));
  const tws_array *left = wrap(shape, real ? (void *)REAL(a) : INTEGER(a)),
                  *right = wrap(shape, real ? (void *)REAL(b) : INTEGER(b));
  end_call(tws_array_compare(left, right, &found));
  builder result = new_list();
  add_number(&result, "mismatches", (double)found.mismatches);
  add_number(&result, "first", (double)found.first + 1);
  add_number(&result, "ulps", (double)found.first_ulps);
  add_number(&result, "most_ulps", (double)found.most_ulps);
  return named_list(&result);
}

static crossval_case cases[CROSSVAL_MAX_CASES];

// The cases with a bound are for LAPACK, which this build lacks.
SEXP crossval_names(SEXP arguments) {
  builder indices = new_list();
  for (int32_t i = 0, count = crossval_cases(CROSSVAL_MEDIUM, cases); i < count; i++)
    if (cases[i].bound == 0) add_number(&indices, cases[i].name, i);
  return named_list(&indices);
}

SEXP crossval_run_case(SEXP arguments) {
  require_idle();
  tws_context *cpu = context_of(arguments), *device = R_ExternalPtrAddr(entry(arguments, "device"));
  crossval_verdict verdict;
  must(crossval_check(&cases[whole(arguments, "index")], cpu, device == cpu ? NULL : device,
                      whole(arguments, "quick"), &verdict));
  builder row = new_list();
  add(&row, "status", Rf_mkString(verdict.status));
  add(&row, "detail", Rf_mkString(verdict.detail));
  add(&row, "compared", Rf_ScalarLogical(verdict.compared));
  return named_list(&row);
}
