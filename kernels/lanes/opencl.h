// The shim for OpenCL C: one lane on a GPU, a whole register on a CPU device. See scalar.h.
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
#define tws_exchange_pairs(a, b) ((void)0)
#else
#define TWS_WIDE(name) TWS_JOIN(name, TWS_LANES)
#define tws_not(mask) (~(mask))
#define tws_load(from) TWS_WIDE(vload)(0, from)
#define tws_store(to, x) TWS_WIDE(vstore)(x, 0, to)
#endif

#if TWS_REAL_BITS == 64
typedef TWS_WIDE(double) tws_real;
typedef TWS_WIDE(ulong) tws_word;
typedef TWS_WIDE(long) tws_mask;
#define tws_as_real TWS_WIDE(as_double)
#define tws_as_word TWS_WIDE(as_ulong)
#define tws_load_u32(from) TWS_WIDE(convert_ulong)(tws_load(from))
#define tws_sqrt sqrt
#else
typedef TWS_WIDE(float) tws_real;
typedef TWS_WIDE(uint) tws_word;
typedef TWS_WIDE(int) tws_mask;
#define tws_as_real TWS_WIDE(as_float)
#define tws_as_word TWS_WIDE(as_uint)
#define tws_load_u32(from) tws_load(from)
#define tws_multiply_high mul_hi
#define tws_word_to_real(word) TWS_WIDE(convert_float)(TWS_WIDE(as_int)(word))
#endif

#define TWS_REAL(x) ((tws_real)(x))
#define TWS_WORD(x) ((tws_word)(x))

#define tws_lanes_fma fma
#define tws_term_min min
#define tws_lanes_less(a, b) ((a) < (b))
#define tws_lanes_at_most(a, b) ((a) <= (b))
#define tws_lanes_word_less(a, b) ((a) < (b))
#define tws_lanes_word_equal(a, b) ((a) == (b))
#define tws_lanes_select(mask, yes, no) ((mask) ? (yes) : (no))
#define tws_lanes_select_word(mask, yes, no) ((mask) ? (yes) : (no))
#define tws_store_u32(to, word) tws_store(to, TWS_WIDE(convert_uint)(word))
#define tws_fence() ((void)0)

#if TWS_LANES > 1 && defined(__clang__) && __clang_major__ >= 14 && defined(__x86_64__)
// PoCL's any() tests lane after lane; Clang's reduction is one instruction.
#define tws_any(mask) (__builtin_reduce_or(mask) < 0)
#define tws_store_far(to, x) __builtin_nontemporal_store(x, (__global tws_real *)(to))
#else
#if TWS_LANES > 1
#define tws_any any
#endif
#define tws_store_far(to, x) tws_store(to, x)
#endif
#define tws_prefetch(address) ((void)0)

#if TWS_LANES > 1
TWS_INLINE void tws_exchange_pairs(tws_real *a, tws_real *b) {
  const tws_real first = *a;
  (*a).odd = (*b).even;
  (*b).even = first.odd;
}
#endif

TWS_INLINE tws_real tws_gather(__global const tws_scalar *table, tws_word index) {
  tws_scalar_word indices[TWS_LANES];
  tws_scalar values[TWS_LANES];
  tws_store(indices, index);
  TWS_UNROLL
  for (int32_t lane = 0; lane < TWS_LANES; lane++) values[lane] = table[indices[lane]];
  return tws_load(values);
}

#endif
