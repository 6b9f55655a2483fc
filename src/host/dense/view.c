#include "view.h"

tws_status tws_new_view(tws_call *call, tws_type type, int64_t batch, int64_t rows, int64_t columns,
                        tws_view *view) {
  tws_address at;
  TWS_TRY(tws_call_buffer(
      call, (double)batch * (double)rows * (double)columns * (double)tws_type_size(type), &at));
  *view = tws_dense_view(at, type, batch, rows, columns);
  return TWS_OK;
}

tws_status tws_real_view(tws_call *call, const tws_array *array, const char *name, tws_shape wanted,
                         tws_access access, tws_view *view) {
  TWS_REQUIRE(array, "%s is NULL", name);
  const tws_shape shape = array->shape;
  TWS_REQUIRE(shape.type <= TWS_F32, "%s is %s; it must be f64 or f32", name,
              tws_type_name(shape.type));
  TWS_REQUIRE(shape.type == wanted.type, "%s is %s, and the other arrays are %s", name,
              tws_type_name(shape.type), tws_type_name(wanted.type));
  const bool shared = shape.batch == 1 && access == TWS_READ;
  TWS_REQUIRE((shared || shape.batch == wanted.batch) && shape.rows == wanted.rows &&
                  shape.columns == wanted.columns,
              "%s is %" PRId64 " x %" PRId64 " x %" PRId64 "; it must be %" PRId64 " x %" PRId64
              " x %" PRId64,
              name, shape.batch, shape.rows, shape.columns, wanted.batch, wanted.rows,
              wanted.columns);
  TWS_REQUIRE(shape.rows < INT32_MAX && shape.row_stride < INT32_MAX,
              "%s has 2^31 or more rows or columns", name);
  TWS_TRY(tws_call_view(call, array, access, view));
  if (shared) *view = tws_repeated_matrix(*view, wanted.batch);
  return TWS_OK;
}

tws_status tws_view_write(tws_call *call, tws_view view, const double *values) {
  const int64_t count = view.batch * view.rows * view.columns;
  float *narrow = NULL;
  if (view.type == TWS_F32) TWS_ALLOCATE(narrow, count);
  for (int64_t i = 0; narrow && i < count; i++)
    tws_value_set(TWS_F32, narrow, i, values[i]);
  const tws_status status =
      call->backend->calls->write(call->backend, view.at, narrow ? (const void *)narrow : values,
                                  tws_whole(count * tws_size_of(view.type)));
  free(narrow);
  return status;
}

tws_status tws_view_read(tws_call *call, tws_view view, double *values) {
  const int64_t count = view.batch * view.rows * view.columns;
  TWS_TRY(call->backend->calls->read(call->backend, view.at, values,
                                     tws_whole(count * tws_size_of(view.type))));
  // Widening from the end leaves the floats that are still to come untouched.
  for (int64_t i = count - 1; view.type == TWS_F32 && i >= 0; i--) {
    float narrow;
    memcpy(&narrow, (const char *)values + 4 * i, sizeof narrow);
    values[i] = (double)narrow;
  }
  return TWS_OK;
}
