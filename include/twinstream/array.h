// Arrays: batches of row-major matrices that live on a context.
#ifndef TWINSTREAM_ARRAY_H
#define TWINSTREAM_ARRAY_H

#include "context.h"

TWS_BEGIN

typedef struct tws_array tws_array;

typedef enum tws_type { TWS_F64 = 0, TWS_F32 = 1, TWS_I64 = 2, TWS_I32 = 3 } tws_type;

// Matrices follow one another, rows * row_stride values apart. No call touches a row's padding.
typedef struct tws_shape {
  tws_type type;
  int64_t batch, rows, columns;
  int64_t row_stride; // 0 means `columns`
} tws_shape;

static inline tws_shape tws_batch(tws_type type, int64_t batch, int64_t rows, int64_t columns) {
  const tws_shape shape = {type, batch, rows, columns, 0};
  return shape;
}

static inline tws_shape tws_matrix(tws_type type, int64_t rows, int64_t columns) {
  return tws_batch(type, 1, rows, columns);
}

// A vector is one column.
static inline tws_shape tws_vector(tws_type type, int64_t count) {
  return tws_batch(type, 1, count, 1);
}

static inline size_t tws_type_size(tws_type type) {
  return type == TWS_F64 || type == TWS_I64 ? 8 : 4;
}

// An array in the backend's own memory. Its values are undefined until written.
TWS_API tws_status tws_array_create(tws_context *context, tws_shape shape, tws_array **array);

// An array over your memory, which must outlive it. The CPU backend works in place. On a device,
// each call copies its inputs over and its outputs back.
TWS_API tws_status tws_array_wrap(tws_context *context, tws_shape shape, void *values,
                                  tws_array **array);
TWS_API void tws_array_destroy(tws_array *array);

TWS_API tws_shape tws_array_shape(const tws_array *array);

// Copy all batch * rows * columns values, which have no padding on your side.
TWS_API tws_status tws_array_write(tws_array *array, const void *values);
TWS_API tws_status tws_array_read(const tws_array *array, void *values);

typedef struct tws_comparison {
  int64_t count, mismatches;      // values compared, and those whose bits differ
  int64_t first;                  // the row-major index of the first of these, or -1
  double first_a, first_b;        // its two values
  uint64_t first_ulps, most_ulps; // representable values apart; for integers, the difference
  int64_t reserved[4];
} tws_comparison;

// Compares the bits of two arrays of one type and size, on any two contexts. A mismatch is no
// error.
TWS_API tws_status tws_array_compare(const tws_array *a, const tws_array *b,
                                     tws_comparison *result);

TWS_END

#endif
