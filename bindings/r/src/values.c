// Between R's values and the library's.
#include "glue.h"

#include "system/system.h"

SEXP entry(SEXP list, const char *name) {
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  for (R_xlen_t i = 0; i < Rf_xlength(names); i++)
    if (strcmp(CHAR(STRING_ELT(names, i)), name) == 0) return VECTOR_ELT(list, i);
  return R_NilValue;
}

double number(SEXP list, const char *name) {
  return Rf_isNull(entry(list, name)) ? 0 : Rf_asReal(entry(list, name));
}

int64_t whole(SEXP list, const char *name) {
  return (int64_t)number(list, name);
}

const char *text(SEXP list, const char *name) {
  return Rf_translateChar(STRING_ELT(entry(list, name), 0));
}

double *doubles(SEXP list, const char *name) {
  return Rf_isNull(entry(list, name)) ? NULL : REAL(entry(list, name));
}

int32_t *integers(SEXP list, const char *name) {
  return Rf_isNull(entry(list, name)) ? NULL : INTEGER(entry(list, name));
}

const char **texts(SEXP list, const char *name) {
  SEXP strings = entry(list, name);
  const char **found = (const char **)R_alloc((size_t)Rf_xlength(strings), sizeof *found);
  for (R_xlen_t i = 0; i < Rf_xlength(strings); i++)
    found[i] = Rf_translateChar(STRING_ELT(strings, i));
  return found;
}

// A list of `coordinates`, with two or three columns, and `lonlat`.
tws_points points_of(SEXP points) {
  const double *x = doubles(points, "coordinates");
  if (!x) return (tws_points){0};
  const int64_t count = Rf_nrows(entry(points, "coordinates"));
  if (Rf_ncols(entry(points, "coordinates")) == 3) return tws_point_list_3d(x, count);
  return (whole(points, "lonlat") ? tws_point_lonlat : tws_point_list)(x, x + count, count);
}

const tws_grid *grid_of(SEXP list) {
  const double *v = doubles(list, "grid");
  tws_grid *grid = v ? (tws_grid *)R_alloc(1, sizeof *grid) : NULL;
  if (v)
    *grid = (tws_grid){(int64_t)v[0], (int64_t)v[1], (int64_t)v[2], v[3], v[4], v[5], v[6], v[7]};
  return grid;
}

builder new_list(void) {
  builder list = {R_NilValue, 0};
  PROTECT_WITH_INDEX(list.pairs, &list.place);
  return list;
}

SEXP add(builder *list, const char *name, SEXP value) {
  REPROTECT(list->pairs = Rf_cons(value, list->pairs), list->place);
  SET_TAG(list->pairs, Rf_install(name));
  return value;
}

double *add_room(builder *list, const char *name, double count) {
  return REAL(add(list, name, new_doubles(count)));
}

void add_number(builder *list, const char *name, double value) {
  add(list, name, Rf_ScalarReal(value));
}

void add_numbers(builder *list, const char *name, const double *values, int64_t count) {
  double *copy = REAL(add(list, name, Rf_allocVector(REALSXP, count)));
  for (int64_t i = 0; i < count; i++)
    copy[i] = values[i];
}

void add_embedding(builder *list, const tws_embedding_info *info) {
  const double torus[3] = {(double)info->torus[0], (double)info->torus[1], (double)info->torus[2]};
  add_numbers(list, "torus", torus, 3);
  add_number(list, "covariance_error", info->covariance_error);
}

SEXP named_list(builder *list) {
  R_xlen_t count = Rf_xlength(list->pairs);
  SEXP values = PROTECT(Rf_allocVector(VECSXP, count)),
       names = PROTECT(Rf_allocVector(STRSXP, count));
  for (SEXP pair = list->pairs; count-- > 0; pair = CDR(pair)) {
    SET_VECTOR_ELT(values, count, CAR(pair));
    SET_STRING_ELT(names, count, PRINTNAME(TAG(pair)));
  }
  Rf_setAttrib(values, R_NamesSymbol, names);
  UNPROTECT(3);
  return values;
}

SEXP new_doubles(double count) {
  if (count > (double)R_XLEN_T_MAX) Rf_errorcall(R_NilValue, "%g values are too many", count);
  SEXP values = Rf_allocVector(REALSXP, (R_xlen_t)count);
  tws_advise_huge_pages(REAL(values), 8 * (size_t)count);
  return values;
}

// From the end, so that no value is overwritten before it is read.
SEXP widen(SEXP values, tws_type type) {
  double *wide = REAL(values);
  for (R_xlen_t i = type == TWS_F64 ? 0 : XLENGTH(values); i-- > 0;) {
    union {
      float real;
      uint32_t word;
      int64_t integer;
    } one = {0};
    if (type == TWS_I64)
      memcpy(&one.integer, wide + i, 8);
    else
      memcpy(&one.word, (char *)wide + 4 * i, 4);
    wide[i] = type == TWS_I64 ? (double)one.integer : type == TWS_I32 ? one.word : (double)one.real;
  }
  return values;
}

SEXP whole_numbers(SEXP values) {
  const R_xlen_t count = XLENGTH(values);
  const char *bytes = (const char *)REAL(values);
  SEXP result = Rf_allocVector(INTSXP, count);
  int *narrowed = INTEGER(result);
  bool fit = true;
  tws_advise_huge_pages(narrowed, sizeof *narrowed * (size_t)count);
  for (R_xlen_t i = 0; i < count; i++) {
    int64_t number;
    memcpy(&number, bytes + 8 * i, sizeof number);
    narrowed[i] = (int)number;
    fit &= (uint64_t)number + INT32_MAX <= 2 * (uint64_t)INT32_MAX;
  }
  return fit ? result : widen(values, TWS_I64);
}

void *narrow(SEXP values, tws_type type) {
  double *wide = REAL(values);
  if (type == TWS_F64) return wide;
  void *copy = R_alloc((size_t)XLENGTH(values), (int)tws_type_size(type));
  for (R_xlen_t i = 0, count = XLENGTH(values); i < count; i++) {
    if (type == TWS_F32) ((float *)copy)[i] = (float)wide[i];
    if (type == TWS_I64) ((int64_t *)copy)[i] = (int64_t)wide[i];
    if (type == TWS_I32) ((uint32_t *)copy)[i] = (uint32_t)(int64_t)wide[i];
  }
  return copy;
}
