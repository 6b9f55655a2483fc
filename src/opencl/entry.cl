// The one __kernel of every program. It calls TWS_ENTRY for its share of the work items.

// The host's copy of this struct is in launch.c.
typedef struct {
  long first, end;
  long scratch_bytes;
  long offsets[TWS_MAX_BUFFERS];
} tws_frame;

// The hint says that the kernel has its own lanes. Without it, Intel's compiler takes minutes to
// widen the kernel again.
__kernel __attribute__((vec_type_hint(tws_real))) void
tws_entry(TWS_JOIN(TWS_ENTRY, _argument_type) args, tws_frame frame, __global char *buffer0,
          __global char *buffer1, __global char *buffer2, __global char *buffer3,
          __global char *buffer4, __global char *buffer5, __global char *scratch) {
  tws_work work;
  work.buffers[0] = buffer0 + frame.offsets[0];
  work.buffers[1] = buffer1 + frame.offsets[1];
  work.buffers[2] = buffer2 + frame.offsets[2];
  work.buffers[3] = buffer3 + frame.offsets[3];
  work.buffers[4] = buffer4 + frame.offsets[4];
  work.buffers[5] = buffer5 + frame.offsets[5];
  const long thread = (long)get_global_id(0), threads = (long)get_global_size(0);
  work.scratch = scratch + thread * (TWS_LANES == 1 ? (long)sizeof(tws_real) : frame.scratch_bytes);
  work.scratch_pitch = threads;
#ifdef TWS_GROUP_SIDE
  __local tws_scalar shared[TWS_SHARED_VALUES];
  work.shared = shared;
  work.index = frame.first + (long)get_group_id(0);
  TWS_ENTRY(&args, &work);
#else
  for (work.index = frame.first + thread; work.index < frame.end; work.index += threads)
    TWS_ENTRY(&args, &work);
#endif
}
