#include "handles.h"

static double bytes_of(tws_shape shape) {
  return (double)shape.batch * (double)shape.rows * (double)shape.row_stride *
         (double)tws_type_size(shape.type);
}

static tws_status check_shape(tws_shape *shape) {
  TWS_REQUIRE((uint32_t)shape->type <= TWS_I32, "shape.type is %d, which is no tws_type",
              (int)shape->type);
  TWS_REQUIRE(shape->batch >= 0 && shape->rows >= 0 && shape->columns >= 0,
              "the shape %" PRId64 " x %" PRId64 " x %" PRId64 " has a negative size", shape->batch,
              shape->rows, shape->columns);
  if (shape->row_stride == 0) shape->row_stride = shape->columns;
  TWS_REQUIRE(shape->row_stride >= shape->columns,
              "row_stride is %" PRId64 ", below the %" PRId64 " columns", shape->row_stride,
              shape->columns);
  if (fmax(bytes_of(*shape), (double)shape->batch * (double)shape->rows) > 1e18)
    return TWS_FAIL(TWS_ERROR_MEMORY, "an array of %.4g MB is too large", bytes_of(*shape) / 1e6);
  return TWS_OK;
}

static tws_status make(tws_context *context, tws_shape shape, void *values, bool wrapped,
                       tws_array **array) {
  TWS_GIVEN(array);
  *array = NULL;
  TWS_GIVEN(context);
  TWS_TRY(check_shape(&shape));
  if (wrapped && tws_value_count(shape) > 0) TWS_GIVEN(values);
  tws_array *made;
  TWS_ALLOCATE(made, 1);
  *made = (tws_array){context, shape, values, wrapped};
  context->users++;
  const tws_status status =
      wrapped ? TWS_OK : tws_backend_allocate(context->backend, bytes_of(shape), &made->memory);
  if (status == TWS_OK)
    *array = made;
  else
    tws_array_destroy(made);
  return status;
}

tws_status tws_array_create(tws_context *context, tws_shape shape, tws_array **array) {
  return make(context, shape, NULL, false, array);
}

tws_status tws_array_wrap(tws_context *context, tws_shape shape, void *values, tws_array **array) {
  return make(context, shape, values, true, array);
}

void tws_array_destroy(tws_array *array) {
  if (!array) return;
  if (array->memory && !array->wrapped) array->context->backend->calls->release(array->memory);
  tws_context_destroy(array->context);
  free(array);
}

tws_shape tws_array_shape(const tws_array *array) {
  return array ? array->shape : (tws_shape){0};
}

static tws_transfer transfer_of(tws_shape shape) {
  const int64_t size = tws_size_of(shape.type);
  return (tws_transfer){shape.batch * shape.rows, shape.columns * size, shape.row_stride * size,
                        shape.columns * size};
}

tws_status tws_array_write(tws_array *array, const void *values) {
  TWS_GIVEN(array);
  if (tws_value_count(array->shape) == 0) return TWS_OK;
  TWS_GIVEN(values);
  tws_backend *home = tws_array_home(array);
  return home->calls->write(home, tws_start_of(array->memory), values, transfer_of(array->shape));
}

tws_status tws_array_read(const tws_array *array, void *values) {
  TWS_GIVEN(array);
  if (tws_value_count(array->shape) == 0) return TWS_OK;
  TWS_GIVEN(values);
  tws_backend *home = tws_array_home(array);
  return home->calls->read(home, tws_start_of(array->memory), values, transfer_of(array->shape));
}
