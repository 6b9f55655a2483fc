// NumPy's .npy format, versions 1 to 3, for the four types in C order.
#ifndef TWS_CLI_INPUT_NPY_H
#define TWS_CLI_INPUT_NPY_H

#include <twinstream/array.h>

#define NPY_MAGIC "\x93NUMPY"
enum { NPY_MOST_DIMENSIONS = 32 };

// By tws_type.
extern const char *const npy_type_names[4];

typedef struct {
  tws_type type;
  int32_t dimensions;
  int64_t sizes[NPY_MOST_DIMENSIONS];
  int64_t count;
  const char *values; // within the file's bytes
} npy_array;

tws_status npy_parse(const char *bytes, size_t size, npy_array *array);

#endif
