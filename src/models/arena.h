// An arena: all that one call has allocated, so that it can return from anywhere and release all in
// one place.
#ifndef TWS_MODELS_ARENA_H
#define TWS_MODELS_ARENA_H

#include <inttypes.h>
#include <twinstream/models.h>

#include "check.h"

typedef struct {
  tws_context *context;
  void *memory[24];
  tws_array *arrays[16];
  int32_t memory_count, array_count;
  tws_streams *streams;
  uint64_t saved_mode;
} tws_arena;

tws_arena tws_arena_begin(tws_context *context);
tws_status tws_arena_end(tws_arena *arena, tws_status status);

// Zeroed memory, or NULL with the message set.
void *tws_arena_allocate(tws_arena *arena, double count, size_t size);
#define TWS_ARENA_ALLOCATE(arena, pointer, count)                                                  \
  do {                                                                                             \
    (pointer) = tws_arena_allocate(arena, (double)(count), sizeof *(pointer));                     \
    if (!(pointer)) return TWS_ERROR_MEMORY;                                                       \
  } while (0)

// An array on the backend, filled from doubles unless `values` is NULL.
tws_status tws_arena_array(tws_arena *arena, tws_shape shape, const double *values,
                           tws_array **array);

// Between a real array and doubles on the host.
tws_status tws_doubles_write(tws_array *array, const double *values);
tws_status tws_doubles_read(const tws_array *array, double *values);

tws_status tws_data_check(tws_data data, const char *name, double reach);

// How many of a job's steps to put in one launch, for a step that costs each lane `cost` ns.
int64_t tws_steps_per_launch(const tws_context *context, int64_t lanes, double cost);

#endif
