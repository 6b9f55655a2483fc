// The spellings that differ between C and OpenCL C, and between f64 and f32.
#ifndef TWS_KERNELS_TYPES_H
#define TWS_KERNELS_TYPES_H

#ifndef TWS_REAL_BITS
#define TWS_REAL_BITS 64
#endif

#ifdef __OPENCL_C_VERSION__
#ifndef TWS_ALLOW_CONTRACTION
#pragma OPENCL FP_CONTRACT OFF
#endif
#if TWS_REAL_BITS == 64
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#endif
typedef int int32_t;
typedef uint uint32_t;
typedef long int64_t;
typedef ulong uint64_t;
#define TWS_GLOBAL __global
#define TWS_CONSTANT __constant
#define TWS_TABLE __constant
#else
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#define TWS_GLOBAL
#define TWS_CONSTANT const
#define TWS_TABLE static const
#endif

#if defined(__FAST_MATH__) || defined(__FAST_RELAXED_MATH__)
#error "twinstream's kernels need IEEE arithmetic: compile this file without fast math"
#endif

#define TWS_INLINE static inline __attribute__((always_inline))
// For rare paths, whose copies would only swell the code.
#define TWS_OUTLINE static __attribute__((noinline, unused))

#if defined(__clang__) || defined(__OPENCL_C_VERSION__)
#define TWS_UNROLL _Pragma("unroll")
#define TWS_ROLLED _Pragma("nounroll")
#else
#define TWS_UNROLL _Pragma("GCC unroll 32")
#define TWS_ROLLED _Pragma("GCC unroll 1")
#endif

// The built-in functions of GCC and Clang are no part of OpenCL C.
#if defined(__OPENCL_C_VERSION__) && !defined(__clang__)
#define TWS_EXPECT(condition, usual) (condition)
#define tws_trailing_zeros(word) ((int32_t)popcount(~(word) & ((word)-1)))
#else
#define TWS_EXPECT __builtin_expect
#define tws_trailing_zeros __builtin_ctz
#endif

#define TWS_JOIN_TOKENS(a, b) a##b
#define TWS_JOIN(a, b) TWS_JOIN_TOKENS(a, b)

// TWS_K(0.5) is a literal of the kernel's precision, so that f32 kernels hold no double.
#if TWS_REAL_BITS == 64
typedef double tws_scalar;
typedef uint64_t tws_scalar_word;
#define TWS_K(literal) literal
#define TWS_BY_PRECISION(f64, f32) (f64)
#else
typedef float tws_scalar;
typedef uint32_t tws_scalar_word;
#define TWS_K(literal) literal##f
#define TWS_BY_PRECISION(f64, f32) (f32)
#endif

// For integers; tws_min is for lanes of reals.
TWS_INLINE int64_t tws_imin(int64_t a, int64_t b) {
  return a < b ? a : b;
}

#endif
