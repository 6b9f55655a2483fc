// The shim for OpenCL C: one lane on a GPU, and 4, 8 or 16 on a CPU device. See scalar.h.
#ifndef TWS_KERNELS_OPENCL_H
#define TWS_KERNELS_OPENCL_H

#ifndef TWS_LANES
#define TWS_LANES 1
#endif

#if TWS_LANES == 1
#define TWS_WIDE(name) name
#define tws_not(mask) (!(mask))
#define tws_any(mask) ((mask) != 0)
#define tws_load(from) (*(from))
#define tws_store(to, x) (*(to) = (x))
#define tws_even_lanes(a, b) (a)
#define tws_odd_lanes(a, b) (b)
#else
#define TWS_WIDE(name) TWS_JOIN(name, TWS_LANES)
#define tws_not(mask) (~(mask))
#define tws_load(from) TWS_WIDE(vload)(0, from)
#define tws_store(to, x) TWS_WIDE(vstore)(x, 0, to)
#endif

typedef TWS_WIDE(uint) tws_u32;
typedef TWS_WIDE(ulong) tws_u64;
#define tws_wide_product(a, factor) (TWS_WIDE(convert_ulong)(a) * (ulong)(factor))
#define tws_high_half_times(x, factor) (((x) >> 32) * (ulong)(factor))
#define tws_high_half(x) TWS_WIDE(convert_uint)((x) >> 32)
#define tws_low_half TWS_WIDE(convert_uint)
#if TWS_REAL_BITS == 64
typedef TWS_WIDE(double) tws_real;
typedef TWS_WIDE(ulong) tws_word;
typedef TWS_WIDE(long) tws_mask;
#define tws_as_real TWS_WIDE(as_double)
#define tws_as_word TWS_WIDE(as_ulong)
#define tws_sqrt sqrt
#define tws_widen(low, high) (TWS_WIDE(convert_ulong)(low) | (ulong)(high) << 32)
#define tws_narrow TWS_WIDE(convert_uint)
#define tws_word_to_real(word) TWS_WIDE(convert_double)(TWS_WIDE(as_int)(word))
#define tws_select_u32(mask, yes, no) (TWS_WIDE(convert_int)(mask) ? (yes) : (no))
#else
typedef TWS_WIDE(float) tws_real;
typedef TWS_WIDE(uint) tws_word;
typedef TWS_WIDE(int) tws_mask;
#define tws_as_real TWS_WIDE(as_float)
#define tws_as_word TWS_WIDE(as_uint)
#define tws_multiply_high mul_hi
#define tws_word_to_real(word) TWS_WIDE(convert_float)(TWS_WIDE(as_int)(word))
#endif

#define TWS_REAL(x) ((tws_real)(x))
#define TWS_WORD(x) ((tws_word)(x))

#define tws_lanes_fma fma
#define tws_any_bits(word) tws_any((word) != 0)
#define tws_min_u32 min
#define tws_load_u32 tws_load
#define tws_store_u32 tws_store
#define tws_fence() ((void)0)

#if TWS_LANES > 1 && defined(__clang__) && __clang_major__ >= 14 && defined(__x86_64__)
// PoCL's any() tests lane after lane; Clang's reduction is one instruction.
#define tws_any(mask) (__builtin_reduce_or((mask) < 0) != 0)
#define tws_store_nontemporal(to, x) __builtin_nontemporal_store(x, (__global tws_real *)(to))
#else
#if TWS_LANES > 1
#define tws_any any
#endif
#define tws_store_nontemporal(to, x) tws_store(to, x)
#endif
#define tws_prefetch(address) ((void)0)

#if TWS_LANES == 1 || TWS_REAL_BITS == 32
typedef tws_real tws_part;
#define TWS_PART_LANES ((int64_t)TWS_LANES)
#define tws_part_load tws_load
#define tws_part_store tws_store
#else
#define TWS_HALF_OF_4 2
#define TWS_HALF_OF_8 4
#define TWS_HALF_OF_16 8
#define TWS_HALF_WIDE(name) TWS_JOIN(name, TWS_JOIN(TWS_HALF_OF_, TWS_LANES))
typedef TWS_HALF_WIDE(double) tws_part;
#define TWS_PART_LANES ((int64_t)TWS_LANES / 2)
#define tws_part_load(from) TWS_HALF_WIDE(vload)(0, from)
#define tws_part_store(to, x) TWS_HALF_WIDE(vstore)(x, 0, to)
#endif
#define tws_part_spread(x) ((tws_part)(x))
#define tws_part_fma fma
#define tws_part_fnma(a, b, c) fma(a, -(b), c)
#define tws_part_evens(a, b) ((tws_part)((a).even, (b).even))
#define tws_part_odds(a, b) ((tws_part)((a).odd, (b).odd))

#if TWS_LANES > 1
TWS_INLINE tws_real tws_even_lanes(tws_real a, tws_real b) {
  a.odd = b.even;
  return a;
}

TWS_INLINE tws_real tws_odd_lanes(tws_real a, tws_real b) {
  b.even = a.odd;
  return b;
}
#endif

#endif
