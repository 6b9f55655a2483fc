// What lies behind the public handles.
#ifndef TWS_HOST_CORE_HANDLES_H
#define TWS_HOST_CORE_HANDLES_H

#include <inttypes.h>
#include <stdlib.h>

#include "any_type.h"
#include "backend.h"
#include "check.h"
#include "status.h"

enum { TWS_POOLED_BUFFERS = 16, TWS_KEPT_TABLES = 16 };

typedef struct {
  void *memory;
  int64_t bytes;
} tws_buffer;

// A table for inversion; see host/inversion/table.h. An empty one is all zero.
typedef struct {
  int32_t density; // a tws_density_kind
  tws_generator generator;
  double shapes[2];
  void *cubics; // on the backend
  int32_t bits; // an octave has 2^bits pieces
  bool is_linked;
} tws_quantile_table;

struct tws_context {
  tws_backend *backend;
  tws_backend *host; // the CPU backend, for set-up; the same as `backend` if that is the CPU
  tws_progress progress;
  void *progress_user;
  int64_t users;                       // the caller, and each array and set of streams
  tws_buffer pool[TWS_POOLED_BUFFERS]; // see pool.c
  int32_t pooled;
  tws_quantile_table quantile_tables[TWS_KEPT_TABLES];
  bool weighs_jobs;
  char *cache; // the option of that name, for the GPU that jobs borrow; may be NULL
};

struct tws_array {
  tws_context *context;
  tws_shape shape; // with its row stride filled in
  void *memory;
  bool wrapped;
};

struct tws_creator {
  tws_state seed;
  int64_t position;
  tws_generator generator;
};

// Where a stream and its present substream start.
typedef struct {
  tws_state stream, substream;
} tws_starts;

struct tws_streams {
  tws_context *context;
  int64_t count;
  void *states; // on the backend, laid out as kernels/core/stream.h says
  void *spare;  // the copy that a call draws from; on success it becomes `states`
  tws_starts
      *starts; // on the host; NULL while they follow from the creator, as its last `count` streams
  tws_creator creator;
};

// Zeroed memory for `count` things, or NULL with the message set.
void *tws_allocate(int64_t count, size_t size);
#define TWS_ALLOCATE(pointer, count)                                                               \
  do {                                                                                             \
    (pointer) = tws_allocate(count, sizeof *(pointer));                                            \
    if (!(pointer)) return TWS_ERROR_MEMORY;                                                       \
  } while (0)

// Refuses a buffer that is too large by its size, which is a double so that it cannot overflow.
tws_status tws_backend_allocate(tws_backend *backend, double bytes, void **memory);

// Memory for a set's states, laid out as kernels/core/stream.h says.
tws_status tws_states_allocate(const tws_streams *streams, void **memory);

// A temporary buffer of at least this size, and its return once no command uses it.
tws_status tws_pool_take(tws_context *context, double bytes, tws_buffer *buffer);
void tws_pool_return(tws_context *context, tws_buffer buffer);
void tws_pool_empty(tws_context *context);

static inline tws_address tws_start_of(void *memory) {
  return (tws_address){memory, 0};
}

static inline tws_address tws_after(tws_address address, int64_t bytes) {
  return (tws_address){address.memory, address.offset + bytes};
}

static inline tws_transfer tws_whole(int64_t bytes) {
  return (tws_transfer){1, bytes, bytes, bytes};
}

static inline int64_t tws_size_of(tws_type type) {
  return (int64_t)tws_type_size(type);
}

static inline int64_t tws_imax(int64_t a, int64_t b) {
  return a > b ? a : b;
}

static inline int64_t tws_value_count(tws_shape shape) {
  return shape.batch * shape.rows * shape.columns;
}

static inline bool tws_is_dense(tws_shape shape) {
  return shape.row_stride == shape.columns || shape.batch * shape.rows <= 1;
}

// The backend whose memory holds the array.
static inline tws_backend *tws_array_home(const tws_array *array) {
  return array->wrapped ? array->context->host : array->context->backend;
}

// Refuses a device that gets a few known answers wrong.
tws_status tws_self_check(tws_context *context);

#endif
