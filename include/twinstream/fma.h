// a * b + c with one rounding. Every bit of the library rests on this operation, and some C
// libraries, such as MinGW's, get it wrong. So these functions never call the C library. They use
// the processor's instruction, or integer arithmetic on an x86-64 processor that lacks it.
#ifndef TWINSTREAM_FMA_H
#define TWINSTREAM_FMA_H

#include <stdint.h>
#include <string.h>

#ifdef __SIZEOF_INT128__
// A finite double that is not 0, as sign * digits * 2^exponent. Bit 52 of the digits is their top.
typedef struct {
  uint64_t digits;
  int32_t exponent, is_negative;
} tws_unpacked_double;

static inline tws_unpacked_double tws_unpack_double(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  const int32_t field = (int32_t)(bits >> 52 & 2047);
  const uint64_t digits = (bits & (((uint64_t)1 << 52) - 1)) | (uint64_t)(field > 0) << 52;
  const int32_t shift = __builtin_clzll(digits) - 11;
  const tws_unpacked_double parts = {digits << shift, field + (field == 0) - 1075 - shift,
                                     (int32_t)(bits >> 63)};
  return parts;
}

__extension__ typedef unsigned __int128 tws_u128;

// Shifts right, and sets the lowest bit if any bit that is lost was set.
static inline tws_u128 tws_shift_sticky(tws_u128 x, int32_t count) {
  if (count <= 0) return x << -count;
  return count > 127 ? x != 0 : x >> count | (x << (128 - count) != 0);
}

// The double nearest to digits * 2^exponent, with ties to even. The digits are not 0.
static inline double tws_round_to_double(tws_u128 digits, int32_t exponent, int32_t is_negative) {
  const uint64_t high = (uint64_t)(digits >> 64);
  const int32_t top = high ? 127 - __builtin_clzll(high) : 63 - __builtin_clzll((uint64_t)digits);
  // The exponent of the result's last bit. Two more bits are kept, for the rounding.
  const int32_t last = exponent + top - 52 < -1074 ? -1074 : exponent + top - 52;
  const uint64_t kept = (uint64_t)tws_shift_sticky(digits, last - exponent - 2),
                 rounded = (kept + 1 + (kept >> 2 & 1)) >> 2;
  // Bit 52 of a normal number adds 1 to the exponent's field, and a carry adds 1 more.
  uint64_t bits = last > 971 ? (uint64_t)2047 << 52 : ((uint64_t)(last + 1074) << 52) + rounded;
  bits |= (uint64_t)is_negative << 63;
  double x;
  memcpy(&x, &bits, sizeof x);
  return x;
}

static __attribute__((noinline, unused)) double tws_soft_fma_f64(double a, double b, double c) {
  if (a == 0 || b == 0 || !__builtin_isfinite(a) || !__builtin_isfinite(b)) return a * b + c;
  if (!__builtin_isfinite(c)) return c + c;
  if (c == 0) return a * b;
  const tws_unpacked_double x = tws_unpack_double(a), y = tws_unpack_double(b),
                            z = tws_unpack_double(c);
  // Both terms get their top at bit 124 or 125. The one with the lower exponent then shifts down.
  // It loses bits only if it is so much smaller that no digits cancel.
  const int32_t of_product = x.exponent + y.exponent - 20, of_addend = z.exponent - 73,
                exponent = of_product > of_addend ? of_product : of_addend;
  const tws_u128 product =
                     tws_shift_sticky((tws_u128)x.digits * y.digits << 20, exponent - of_product),
                 addend = tws_shift_sticky((tws_u128)z.digits << 73, exponent - of_addend);
  const int32_t is_negative = x.is_negative ^ y.is_negative;
  if (is_negative == z.is_negative)
    return tws_round_to_double(product + addend, exponent, is_negative);
  if (product == addend) return 0;
  return product > addend ? tws_round_to_double(product - addend, exponent, is_negative)
                          : tws_round_to_double(addend - product, exponent, z.is_negative);
}

// The product is exact in a double. The sum is rounded to the neighbour whose last bit is odd,
// after which rounding to a float is right (Boldo and Melquiond, 2008).
static __attribute__((noinline, unused)) float tws_soft_fma_f32(float a, float b, float c) {
  const double product = (double)a * (double)b;
  double sum = product + (double)c;
  const double of_addend = sum - product,
               error = (product - (sum - of_addend)) + ((double)c - of_addend);
  uint64_t bits;
  memcpy(&bits, &sum, sizeof bits);
  if (__builtin_isfinite(sum) && error != 0 && !(bits & 1))
    bits = (error > 0) == (sum > 0) ? bits + 1 : bits - 1;
  memcpy(&sum, &bits, sizeof sum);
  return (float)sum;
}
#endif

#if defined(__x86_64__) && !defined(__FMA__)
static inline double tws_fma_f64(double a, double b, double c) {
  if (!__builtin_cpu_supports("fma")) return tws_soft_fma_f64(a, b, c);
  // Being volatile, the instruction cannot move above the test.
  __asm__ volatile("vfmadd231sd %2, %1, %0" : "+x"(c) : "x"(a), "x"(b));
  return c;
}

static inline float tws_fma_f32(float a, float b, float c) {
  if (!__builtin_cpu_supports("fma")) return tws_soft_fma_f32(a, b, c);
  __asm__ volatile("vfmadd231ss %2, %1, %0" : "+x"(c) : "x"(a), "x"(b));
  return c;
}
#else
#define tws_fma_f64 __builtin_fma
#define tws_fma_f32 __builtin_fmaf
#endif

#endif
