#include "holdings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

tws_holdings tws_holdings_begin(tws_context *context) {
  return (tws_holdings){.context = context, .saved_mode = tws_ieee_begin()};
}

tws_status tws_holdings_end(tws_holdings *held, tws_status status) {
  while (held->array_count > 0)
    tws_array_destroy(held->arrays[--held->array_count]);
  while (held->memory_count > 0)
    free(held->memory[--held->memory_count]);
  tws_streams_destroy(held->streams);
  tws_ieee_end(held->saved_mode);
  return status;
}

static void *allocate(double count, size_t size) {
  void *memory = count * (double)size < 1e12 ? calloc((size_t)count + 1, size) : NULL;
  if (!memory)
    tws_error_set(TWS_ERROR_MEMORY, "cannot allocate %.4g MB on the host",
                  count * (double)size / 1e6);
  return memory;
}

void *tws_hold(tws_holdings *held, double count, size_t size) {
  return held->memory[held->memory_count++] = allocate(count, size);
}

tws_status tws_hold_array(tws_holdings *held, tws_shape shape, const double *values,
                          tws_array **array) {
  TWS_TRY(tws_array_create(held->context, shape, array));
  held->arrays[held->array_count++] = *array;
  return values ? tws_doubles_write(*array, values) : TWS_OK;
}

static int64_t count_of(tws_shape shape) {
  return shape.batch * shape.rows * shape.columns;
}

tws_status tws_doubles_write(tws_array *array, const double *values) {
  const tws_shape shape = tws_array_shape(array);
  if (shape.type == TWS_F64) return tws_array_write(array, values);
  uint32_t *narrow = allocate((double)count_of(shape), sizeof *narrow);
  if (!narrow) return TWS_ERROR_MEMORY;
  for (int64_t i = 0; i < count_of(shape); i++)
    narrow[i] = (uint32_t)tws_kernel_number(TWS_F32, values[i]);
  const tws_status status = tws_array_write(array, narrow);
  free(narrow);
  return status;
}

tws_status tws_doubles_read(const tws_array *array, double *values) {
  const tws_shape shape = tws_array_shape(array);
  if (shape.type == TWS_F64) return tws_array_read(array, values);
  float *narrow = allocate((double)count_of(shape), sizeof *narrow);
  if (!narrow) return TWS_ERROR_MEMORY;
  const tws_status status = tws_array_read(array, narrow);
  for (int64_t i = 0; i < count_of(shape); i++)
    values[i] = (double)narrow[i];
  free(narrow);
  return status;
}

tws_status tws_data_check(tws_data data, const char *name, double reach) {
  TWS_REQUIRE(data.values, "%s is NULL", name);
  TWS_REQUIRE(data.rows > 0 && data.columns > 0 && data.rows <= INT32_MAX / data.columns,
              "%s is %" PRId64 " x %" PRId64, name, data.rows, data.columns);
  for (int64_t i = 0; i < data.rows * data.columns; i++)
    TWS_REQUIRE(fabs(data.values[i]) <= reach,
                "%s holds %g in row %" PRId64 ", column %" PRId64
                "; values must not be missing, nor beyond %g",
                name, data.values[i], i / data.columns + 1, i % data.columns + 1, reach);
  return TWS_OK;
}

int64_t tws_steps_per_launch(const tws_context *context, int64_t lanes, double cost) {
  // One GPU thread is far slower than a CPU's lane, and a display's watchdog times it.
  const bool cpu = strcmp(tws_context_device(context)->kind, "cpu") == 0;
  return (int64_t)fmin(fmax(fmin(cpu ? 5e6 : 2e5, 2e8 / (double)lanes) / cost, 1), 1 << 16);
}
