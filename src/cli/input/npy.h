// NumPy's .npy format, versions 1 to 3: reals and integers, in either order of axes and of bytes.
#ifndef TWS_CLI_INPUT_NPY_H
#define TWS_CLI_INPUT_NPY_H

#include <stdbool.h>
#include <twinstream/array.h>

#define NPY_MAGIC "\x93NUMPY"
enum { NPY_MAX_DIMENSIONS = 32 };

typedef struct {
  char kind;    // 'f', 'i', 'u', or 'b' for booleans
  int32_t size; // bytes in a value
  bool big_endian, fortran_order;
  int32_t dimensions;
  int64_t sizes[NPY_MAX_DIMENSIONS];
  int64_t count;
  const char *values; // within the file's bytes
} npy_array;

tws_status npy_parse(const char *bytes, size_t size, npy_array *array);

// The type that holds its values: TWS_I64 for all integers but int32.
tws_type npy_type(const npy_array *array);

// Whether the values lie in the file as C would have them in that type.
bool npy_is_native(const npy_array *array, tws_type type);

// Writes the values in row-major order, as npy_type or, for integers, as TWS_I64. A uint64 keeps
// its bits.
void npy_convert(const npy_array *array, tws_type type, void *values);

#endif
