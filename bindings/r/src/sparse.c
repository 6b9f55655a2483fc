// Sparse matrices and their Cholesky factors. A matrix is an R list of parts, which goes to the
// library anew for each call. A factor is kept.
#include "glue.h"

sparse_parts parts_of(SEXP list, const char *name) {
  SEXP all = entry(list, name);
  sparse_parts found = {(tws_sparse_entries *)R_alloc((size_t)Rf_xlength(all), sizeof *found.parts),
                        Rf_xlength(all), NULL};
  for (int64_t i = 0; i < found.count; i++) {
    SEXP part = VECTOR_ELT(all, i);
    found.parts[i] = (tws_sparse_entries){
        .rows = integers(part, "dim")[0],
        .columns = integers(part, "dim")[1],
        .count = Rf_xlength(entry(part, "x")),
        .format = whole(part, "format"),
        .meaning = whole(part, "meaning"),
        .row_indices = integers(part, "i"),
        .column_indices = integers(part, "j"),
        .values = doubles(part, "x"),
        .labels = Rf_isNull(entry(part, "labels")) ? NULL : texts(part, "labels"),
        .first_number = 1};
  }
  return found;
}

tws_status make_sparse(tws_context *context, sparse_parts *given) {
  return given->count ? tws_sparse_create(context, given->parts, given->count, &given->matrix)
                      : TWS_OK;
}

static void end_matrix(SEXP pointer) {
  tws_sparse_destroy(R_ExternalPtrAddr(pointer));
  R_ClearExternalPtr(pointer);
}

SEXP new_matrix_pointer(void) {
  return new_pointer(end_matrix);
}

SEXP matrix_result(SEXP pointer) {
  const tws_sparse_info *info = tws_sparse_describe(R_ExternalPtrAddr(pointer));
  builder result = new_list();
  add_numbers(&result, "dim", (const double[]){(double)info->rows, (double)info->columns}, 2);
  add_number(&result, "sets", (double)info->sets);
  memcpy(INTEGER(add(&result, "i", Rf_allocVector(INTSXP, info->rows + 1))), info->starts,
         4 * (size_t)(info->rows + 1));
  int *columns = INTEGER(add(&result, "j", Rf_allocVector(INTSXP, info->nonzeros)));
  for (int64_t i = 0; i < info->nonzeros; i++)
    columns[i] = info->indices[i];
  add_numbers(&result, "x", info->values, info->nonzeros * info->sets);
  end_matrix(pointer);
  return named_list(&result);
}

// The matrix by rows, without repeated entries.
SEXP sparse_tidy(SEXP arguments) {
  sparse_parts given = parts_of(arguments, "matrix");
  SEXP pointer = PROTECT(new_matrix_pointer());
  const tws_status status = make_sparse(begin_call(context_of(arguments)), &given);
  R_SetExternalPtrAddr(pointer, given.matrix);
  end_call(status);
  SEXP result = matrix_result(pointer);
  UNPROTECT(1);
  return result;
}

SEXP edges_review(SEXP arguments) {
  int64_t means_none;
  must(tws_edges_review(integers(arguments, "from"), integers(arguments, "to"),
                        XLENGTH(entry(arguments, "from")), (int32_t)whole(arguments, "zero"),
                        listener, &means_none));
  return Rf_ScalarLogical(means_none != 0);
}

// `x` has the shape (sets or 1, rows, columns).
static tws_array *wrap_columns(SEXP arguments) {
  const double *sizes = doubles(arguments, "sizes");
  return wrap(tws_batch(TWS_F64, (int64_t)sizes[0], (int64_t)sizes[1], (int64_t)sizes[2]),
              doubles(arguments, "x"));
}

static tws_shape result_shape(SEXP arguments) {
  return tws_batch(TWS_F64, whole(arguments, "sets"), whole(arguments, "rows"),
                   (int64_t)doubles(arguments, "sizes")[2]);
}

static SEXP new_result(tws_shape shape) {
  return new_doubles((double)shape.batch * (double)shape.rows * (double)shape.columns);
}

SEXP sparse_multiply(SEXP arguments) {
  sparse_parts given = parts_of(arguments, "matrix");
  SEXP y = PROTECT(new_result(result_shape(arguments)));
  tws_status status = make_sparse(begin_call(context_of(arguments)), &given);
  const tws_array *x = wrap_columns(arguments);
  if (status == TWS_OK)
    status = tws_sparse_multiply(given.matrix, x, whole(arguments, "transposed"),
                                 wrap(result_shape(arguments), REAL(y)));
  tws_sparse_destroy(given.matrix);
  end_call(status);
  UNPROTECT(1);
  return y;
}

SEXP sparse_order(SEXP arguments) {
  sparse_parts given = parts_of(arguments, "matrix");
  SEXP order = PROTECT(Rf_allocVector(INTSXP, given.parts->rows));
  tws_status status = make_sparse(begin_call(context_of(arguments)), &given);
  if (status == TWS_OK) status = tws_sparse_order(given.matrix, INTEGER(order));
  tws_sparse_destroy(given.matrix);
  end_call(status);
  UNPROTECT(1);
  return order;
}

static void end_factor(SEXP pointer) {
  tws_sparse_factor_destroy(R_ExternalPtrAddr(pointer));
  R_ClearExternalPtr(pointer);
}

static tws_sparse_factor *factor_of(SEXP arguments) {
  return R_ExternalPtrAddr(entry(arguments, "pointer"));
}

// Refills the factor of `pointer`, or else makes one.
SEXP factor_fill(SEXP arguments) {
  sparse_parts given = parts_of(arguments, "matrix");
  const bool is_new = Rf_isNull(entry(arguments, "pointer"));
  builder result = new_list();
  SEXP pointer =
      add(&result, "pointer", is_new ? new_pointer(end_factor) : entry(arguments, "pointer"));
  tws_sparse_factor *factor = R_ExternalPtrAddr(pointer);
  tws_status status = make_sparse(begin_call(context_of(arguments)), &given);
  if (status == TWS_OK)
    status = is_new ? tws_sparse_factor_create(given.matrix, integers(arguments, "order"), &factor)
                    : tws_sparse_factor_refill(factor, given.matrix);
  R_SetExternalPtrAddr(pointer, factor);
  tws_sparse_destroy(given.matrix);
  end_call(status);
  const tws_sparse_factor_info *info = tws_sparse_factor_describe(factor);
  add_number(&result, "nonzeros", (double)info->nonzeros);
  add_numbers(&result, "logdet", info->logdets, info->sets);
  int *order = INTEGER(add(&result, "order", Rf_allocVector(INTSXP, info->nodes)));
  for (int64_t i = 0; i < info->nodes; i++)
    order[i] = info->order[i] + 1;
  if (is_new) expect_memory(12 * (double)info->nonzeros * (double)info->sets);
  return named_list(&result);
}

SEXP factor_review(SEXP arguments) {
  return must(tws_sparse_factor_review(factor_of(arguments), listener));
}

SEXP factor_solve(SEXP arguments) {
  SEXP x = PROTECT(new_result(result_shape(arguments)));
  begin_call(context_of(arguments));
  const tws_array *b = wrap_columns(arguments);
  end_call(
      tws_sparse_factor_solve(factor_of(arguments), b, wrap(result_shape(arguments), REAL(x))));
  UNPROTECT(1);
  return x;
}

// L, or the selected inverse.
SEXP factor_export(SEXP arguments) {
  SEXP pointer = PROTECT(new_matrix_pointer());
  tws_sparse *matrix;
  begin_call(context_of(arguments));
  const tws_status status =
      (whole(arguments, "inverse") ? tws_sparse_factor_inverse
                                   : tws_sparse_factor_lower)(factor_of(arguments), &matrix);
  R_SetExternalPtrAddr(pointer, matrix);
  end_call(status);
  SEXP result = matrix_result(pointer);
  UNPROTECT(1);
  return result;
}
