#include "arena.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

tws_arena tws_arena_begin(tws_context *context) {
  return (tws_arena){.context = context, .saved_mode = tws_ieee_begin()};
}

tws_status tws_arena_end(tws_arena *arena, tws_status status) {
  while (arena->array_count > 0)
    tws_array_destroy(arena->arrays[--arena->array_count]);
  while (arena->memory_count > 0)
    free(arena->memory[--arena->memory_count]);
  tws_streams_destroy(arena->streams);
  tws_ieee_end(arena->saved_mode);
  return status;
}

static void *allocate(double count, size_t size) {
  void *memory = count * (double)size < 1e12 ? calloc((size_t)count + 1, size) : NULL;
  if (!memory)
    tws_error_set(TWS_ERROR_MEMORY, "cannot allocate %.4g MB on the host",
                  count * (double)size / 1e6);
  return memory;
}

void *tws_arena_allocate(tws_arena *arena, double count, size_t size) {
  return arena->memory[arena->memory_count++] = allocate(count, size);
}

tws_status tws_arena_array(tws_arena *arena, tws_shape shape, const double *values,
                           tws_array **array) {
  TWS_TRY(tws_array_create(arena->context, shape, array));
  arena->arrays[arena->array_count++] = *array;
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
