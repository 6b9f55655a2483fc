// A user's kernel that is built for Philox alone: one uniform from each stream.
#define TWS_GENERATOR TWS_PHILOX
#include <twinstream/draw.h>

typedef struct {
  int64_t count;
} philox_arguments;

TWS_KERNEL(philox_uniforms, philox_arguments) {
  const int64_t first = work->index * TWS_LANES;
  tws_stream stream = tws_stream_load(TWS_BUFFER(uint32_t, 0), args->count, first);
  tws_store_some(TWS_BUFFER(tws_scalar, 1) + first, args->count - first, tws_next_uniform(&stream));
  tws_stream_store(TWS_BUFFER(uint32_t, 0), args->count, first, stream);
}
