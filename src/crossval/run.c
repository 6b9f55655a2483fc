// Naming and running a case, and its digest.
#include "cases.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

extern const char crossval_digests[];

crossval_case *crossval_add(crossval_case *next, const char *name, crossval_case spec) {
  static const char *const types[] = {"f64", "f32", "i64", "i32"};
  *next = spec;
  snprintf(next->name, sizeof next->name, "%.40s/%s%s", name, types[spec.type],
           spec.bound > 0 ? "/lapack" : "");
  return next + 1;
}

tws_status crossval_array(crossval_result *result, tws_shape shape, tws_array **array) {
  TWS_TRY(tws_array_create(result->context, shape, array));
  result->arrays[result->array_count++] = *array;
  return TWS_OK;
}

tws_status crossval_allocate(crossval_result *result, int64_t count, void **memory) {
  *memory = result->blocks[result->block_count++] = calloc((size_t)count, 8);
  return *memory ? TWS_OK : TWS_FAIL(TWS_ERROR_MEMORY, "cannot allocate %" PRId64 " values", count);
}

tws_status crossval_keep(crossval_result *result, const void *values, int64_t count) {
  TWS_TRY(crossval_array(result, tws_vector(TWS_F64, count), &result->output));
  return tws_array_write(result->output, values);
}

tws_status crossval_run(const crossval_case *spec, tws_context *context, crossval_result *result) {
  *result = (crossval_result){.context = context};
  tws_creator *creator;
  TWS_TRY(tws_creator_create(NULL, &(tws_creator_options){.generator = spec->generator}, &creator));
  const tws_status status =
      tws_streams_create(context, creator, CROSSVAL_STREAMS, &result->streams);
  tws_creator_destroy(creator);
  return status == TWS_OK ? spec->run(spec, result) : status;
}

void crossval_release(crossval_result *result) {
  while (result->array_count > 0)
    tws_array_destroy(result->arrays[--result->array_count]);
  tws_streams_destroy(result->streams);
  free(result->wrapped);
  while (result->block_count > 0)
    free(result->blocks[--result->block_count]);
}

// FNV-1a, in which any one changed byte changes the result.
uint64_t crossval_hash(uint64_t sum, const void *bytes, size_t size) {
  for (size_t i = 0; i < size; i++)
    sum = (sum ^ ((const uint8_t *)bytes)[i]) * 0x100000001b3u;
  return sum;
}

tws_status crossval_digest(const crossval_result *result, uint64_t *digest) {
  tws_state states[CROSSVAL_STREAMS];
  TWS_TRY(tws_streams_read(result->streams, states));
  const tws_shape shape = tws_array_shape(result->output);
  const size_t size =
      (size_t)(shape.batch * shape.rows * shape.columns) * tws_type_size(shape.type);
  void *values = malloc(size);
  if (!values) return TWS_FAIL(TWS_ERROR_MEMORY, "cannot allocate %zu bytes", size);
  const tws_status status = tws_array_read(result->output, values);
  if (status == TWS_OK)
    *digest =
        crossval_hash(crossval_hash(0xcbf29ce484222325u, values, size), states, sizeof states);
  free(values);
  return status;
}

bool crossval_known_digest(const char *name, uint64_t *digest) {
  char line[80];
  snprintf(line, sizeof line, "\n%s ", name);
  const char *found = strstr(crossval_digests, line);
  if (found) *digest = strtoull(found + strlen(line), NULL, 16);
  return found != NULL;
}
