// Generators that combine two recurrences of order 3. A step is a 3 x 3 matrix on each triple, so
// many steps are a power of it.
#include <stdio.h>
#include <string.h>

#include "generators.h"

typedef uint32_t matrix[3][3];

// 2^32 mod m is small for these moduli, and folding the high half in spares the slow division.
static uint64_t fold(uint64_t x, uint64_t wrap) {
  return (x >> 32) * wrap + (uint32_t)x;
}

static uint32_t dot(const uint32_t row[3], uint64_t x, uint64_t y, uint64_t z, uint32_t modulus) {
  const uint64_t wrap = 0u - (modulus >> 31 ? modulus : 2 * modulus);
  // Three products of 31-bit numbers cannot overflow.
  uint64_t sum = modulus >> 31
                     ? fold(row[0] * x, wrap) + fold(row[1] * y, wrap) + fold(row[2] * z, wrap)
                     : row[0] * x + row[1] * y + row[2] * z;
  sum = fold(fold(sum, wrap), wrap);
  for (int32_t i = 0; i < 2; i++)
    sum -= sum >= modulus ? modulus : 0;
  return (uint32_t)sum;
}

// a = a b.
static void multiply(matrix a, matrix b, uint32_t modulus) {
  matrix product;
  for (int32_t i = 0; i < 9; i++)
    product[i / 3][i % 3] = dot(a[i / 3], b[0][i % 3], b[1][i % 3], b[2][i % 3], modulus);
  memcpy(a, product, sizeof product);
}

static void exponentiate(matrix a, uint64_t exponent, uint32_t modulus) {
  matrix result = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  for (; exponent; exponent /= 2, multiply(a, a, modulus))
    if (exponent % 2) multiply(result, a, modulus);
  memcpy(a, result, sizeof result);
}

// The period is m^3 - 1, so the inverse is the power m^3 - 2, whose digits in base m are m - 1, m -
// 1, m - 2.
static void invert(matrix a, uint32_t modulus) {
  matrix result = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, digit;
  for (int32_t place = 0; place < 3; place++) {
    memcpy(digit, a, sizeof digit);
    exponentiate(digit, modulus - 1 - (place == 2), modulus);
    exponentiate(result, modulus, modulus);
    multiply(result, digit, modulus);
  }
  memcpy(a, result, sizeof result);
}

static tws_jump jump_of(const tws_generator_row *row, int64_t multiple, int32_t power) {
  tws_jump jump;
  // A column of the matrix is the step from a state with a single 1.
  for (int32_t column = 0; column < 3; column++) {
    uint32_t terms[6] = {0};
    terms[column] = terms[column + 3] = 1;
    row->step(terms);
    for (int32_t i = 0; i < 6; i++)
      jump.matrices[i / 3][i % 3][column] = terms[i];
  }
  for (int32_t half = 0; half < 2; half++) {
    if (multiple < 0) invert(jump.matrices[half], row->moduli[half]);
    for (int32_t i = 0; i < power; i++)
      multiply(jump.matrices[half], jump.matrices[half], row->moduli[half]);
    exponentiate(jump.matrices[half], multiple < 0 ? -(uint64_t)multiple : (uint64_t)multiple,
                 row->moduli[half]);
  }
  return jump;
}

static tws_state apply(const tws_generator_row *row, const tws_jump *jump, tws_state state) {
  tws_state moved;
  for (int64_t i = 0; i < 6; i++) {
    const uint32_t *triple = state.values + i / 3 * 3;
    moved.values[i] =
        dot(jump->matrices[i / 3][i % 3], triple[0], triple[1], triple[2], row->moduli[i / 3]);
  }
  return moved;
}

static bool find_fault(const tws_generator_row *row, tws_state state, char *fault, size_t size) {
  for (int64_t half = 0; half < 2; half++) {
    const uint32_t *v = state.values + 3 * half, modulus = row->moduli[half];
    const char *which = half ? "last" : "first";
    if (v[0] >= modulus || v[1] >= modulus || v[2] >= modulus)
      return snprintf(fault, size, "the %s three values must be below %u", which, modulus) > 0;
    if (!(v[0] | v[1] | v[2]))
      return snprintf(fault, size, "the %s three values must not all be zero", which) > 0;
  }
  return false;
}

const tws_generator_kind tws_recurrences = {jump_of, apply, find_fault};
