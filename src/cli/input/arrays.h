// The values of a .npy file, in row-major order and this machine's order of bytes.
#ifndef TWS_CLI_INPUT_ARRAYS_H
#define TWS_CLI_INPUT_ARRAYS_H

#include "files.h"
#include "npy.h"

static inline bool is_npy(contents file) {
  return file.size >= 6 && memcmp(file.bytes, NPY_MAGIC, 6) == 0;
}

static inline npy_array read_npy(contents file) {
  npy_array array;
  if (npy_parse(file.bytes, (size_t)file.size, &array) != TWS_OK)
    refuse("%s: %s", file.name, tws_error_message());
  return array;
}

static inline const void *npy_values(const npy_array *array, tws_type type) {
  if (npy_is_native(array, type)) return array->values;
  void *values = allocate(array->count, tws_type_size(type));
  npy_convert(array, type, values);
  return values;
}

static inline const double *npy_doubles(const npy_array *array) {
  const tws_type type = npy_type(array);
  const void *values = npy_values(array, type);
  if (type == TWS_F64) return values;
  double *doubles = NEW(double, array->count);
  for (int64_t i = 0; i < array->count; i++)
    doubles[i] = value_at(type, values, i);
  return doubles;
}

#endif
