// How a kernel is written: one function that does work item number work->index.
//
//   TWS_KERNEL(scale, scale_arguments) { ... args->factor ... TWS_BUFFER(tws_scalar, 0) ... }
//
// The argument struct holds only 64-bit fields, so that C and OpenCL C lay it out alike.
#ifndef TWS_KERNELS_WORK_H
#define TWS_KERNELS_WORK_H

#include "stream.h"

#define TWS_MAX_BUFFERS 6

typedef struct tws_work {
  TWS_GLOBAL char *buffers[TWS_MAX_BUFFERS];
  // Private to the work item. On a GPU, neighbours' words interleave so that access coalesces.
  TWS_GLOBAL char *scratch;
  int64_t scratch_pitch;
  int64_t index;
#ifdef TWS_GROUP_SIDE
  __local tws_scalar *shared;
#endif
} tws_work;

#ifdef TWS_GROUP_SIDE
// On a GPU, a work-group of SIDE x SIDE threads may share a work item, and this much local memory.
#define TWS_SHARED_VALUES (TWS_GROUP_SIDE == 1 ? 288 : 32 * (4 * TWS_GROUP_SIDE + 1))
// Deals the numbers below `count` to the group's threads.
#define TWS_FOR_GROUP(at, count)                                                                   \
  for (int32_t at = (int32_t)get_local_id(0); at < (count); at += TWS_GROUP_SIDE * TWS_GROUP_SIDE)
#endif

#define TWS_BUFFER(type, number) ((TWS_GLOBAL type *)(work->buffers[number]))

// Element i of the scratch memory, taken as an array of tws_real, tws_word or tws_scalar_word.
#if TWS_LANES == 1
#define TWS_SCRATCH(type, i) (((TWS_GLOBAL type *)work->scratch)[(i)*work->scratch_pitch])
#else
#define TWS_SCRATCH(type, i) (((TWS_GLOBAL type *)work->scratch)[i])
#endif

// A real argument travels as its bits; the host packs it with tws_kernel_number.
TWS_INLINE tws_real tws_argument(uint64_t bits) {
  return tws_as_real(TWS_WORD((tws_scalar_word)bits));
}

#ifdef __OPENCL_C_VERSION__
#define TWS_KERNEL(name, type)                                                                     \
  typedef type TWS_JOIN(name, _argument_type);                                                     \
  TWS_INLINE void name(const type *args, const tws_work *work)
#elif defined(TWS_ISA_NAME)
// The scalar build also gets scale_64_generator, which writes TWS_GENERATOR to buffer 0.
#ifdef TWS_VECTOR_BITS
#define TWS_TELL_GENERATOR(symbol)
#else
#define TWS_TELL_GENERATOR(symbol)                                                                 \
  void symbol(const void *args, const tws_work *work);                                             \
  void symbol(const void *args, const tws_work *work) {                                            \
    *TWS_BUFFER(int32_t, 0) = TWS_GENERATOR;                                                       \
  }
#endif
// Wide registers that are left in use slow the caller's SSE code severalfold. GCC does not always
// clear them after a call of a function with vector arguments.
#if defined(TWS_VECTOR_BITS) && defined(__x86_64__)
#define tws_leave_vectors _mm256_zeroupper
#else
#define tws_leave_vectors() ((void)0)
#endif
// The build compiles the file once for each precision and instruction set: scale_64_avx2.
#define TWS_SYMBOL(name)                                                                           \
  TWS_JOIN(TWS_JOIN(TWS_JOIN(name, _), TWS_REAL_BITS), TWS_JOIN(_, TWS_ISA_NAME))
#define TWS_KERNEL(name, type)                                                                     \
  TWS_INLINE void name(const type *args, const tws_work *work);                                    \
  TWS_TELL_GENERATOR(TWS_JOIN(TWS_JOIN(TWS_JOIN(name, _), TWS_REAL_BITS), _generator))             \
  void TWS_SYMBOL(name)(const void *args, const tws_work *work);                                   \
  void TWS_SYMBOL(name)(const void *args, const tws_work *work) {                                  \
    const type own_args = *(const type *)args;                                                     \
    const tws_work own_work = *work;                                                               \
    name(&own_args, &own_work);                                                                    \
    tws_leave_vectors();                                                                           \
  }                                                                                                \
  TWS_INLINE void name(const type *args, const tws_work *work)
#else
// Host code includes a kernel's file for its argument struct alone.
#define TWS_KERNEL(name, type)                                                                     \
  TWS_INLINE void TWS_JOIN(name, _unused)(const type *args, const tws_work *work)
#endif

#endif
