// The one source that both backends run: throws darts from one stream at a quarter circle.
#include <twinstream/draw.h>

static inline int64_t count_hits(TWS_GLOBAL uint32_t *states, int64_t streams, int64_t index,
                                 int64_t darts) {
  tws_stream stream = tws_stream_load(states, streams, index);
  int64_t hits = 0;
  for (int64_t dart = 0; dart < darts; dart++) {
    const double x = tws_next_uniform(&stream), y = tws_next_uniform(&stream);
    // A written fma leaves the compiler nothing to fuse differently on each side.
    hits += fma(x, x, y * y) < 1;
  }
  tws_stream_store(states, streams, index, stream);
  return hits;
}

#ifdef __OPENCL_C_VERSION__
__kernel void throw_darts(__global uint *states, long darts, __global long *hits) {
  hits[get_global_id(0)] = count_hits(states, get_global_size(0), get_global_id(0), darts);
}
#endif
