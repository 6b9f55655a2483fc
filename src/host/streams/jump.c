#include "jump.h"

#include <inttypes.h>
#include <stdio.h>

#include "check.h"
#include "kernels/stream.h"

static const uint32_t moduli[2] = {TWS_MODULUS_A, TWS_MODULUS_B};

// Three products of 31-bit numbers fit in 64 bits. Constant moduli spare the division.
static uint32_t dot(const uint32_t row[3], uint64_t x, uint64_t y, uint64_t z, int32_t half) {
  const uint64_t sum = row[0] * x + row[1] * y + row[2] * z;
  return (uint32_t)(half == 0 ? sum % TWS_MODULUS_A : sum % TWS_MODULUS_B);
}

static tws_jump compose(const tws_jump *a, const tws_jump *b) {
  tws_jump both;
  for (int32_t half = 0; half < 2; half++) {
    const uint32_t(*right)[3] = b->matrices[half];
    for (int32_t i = 0; i < 3; i++)
      for (int32_t j = 0; j < 3; j++)
        both.matrices[half][i][j] =
            dot(a->matrices[half][i], right[0][j], right[1][j], right[2][j], half);
  }
  return both;
}

// By Fermat's little theorem.
static uint64_t inverse_of(uint64_t x, uint64_t modulus) {
  uint64_t inverse = 1;
  for (uint64_t exponent = modulus - 2; exponent; exponent /= 2, x = x * x % modulus)
    if (exponent % 2) inverse = inverse * x % modulus;
  return inverse;
}

static tws_jump one_step(bool backwards) {
  tws_jump step = {
      {{{0, 1 << 22, 129}, {1, 0, 0}, {0, 1, 0}}, {{1 << 15, 0, 32769}, {1, 0, 0}, {0, 1, 0}}}};
  for (int32_t half = 0; backwards && half < 2; half++) {
    // Solves the recurrence for its oldest term.
    const uint64_t m = moduli[half], inverse = inverse_of(step.matrices[half][0][2], m);
    const uint32_t *row = step.matrices[half][0];
    const uint32_t back[3][3] = {{0, 1, 0},
                                 {0, 0, 1},
                                 {(uint32_t)inverse, (uint32_t)((m - row[0]) * inverse % m),
                                  (uint32_t)((m - row[1]) * inverse % m)}};
    memcpy(step.matrices[half], back, sizeof back);
  }
  return step;
}

tws_jump tws_jump_of(int64_t multiple, int32_t power) {
  tws_jump unit = one_step(multiple < 0);
  for (int32_t i = 0; i < power; i++)
    unit = compose(&unit, &unit);
  tws_jump jump = {{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}};
  for (uint64_t left = multiple < 0 ? -(uint64_t)multiple : (uint64_t)multiple; left; left /= 2) {
    if (left % 2) jump = compose(&jump, &unit);
    unit = compose(&unit, &unit);
  }
  return jump;
}

tws_state tws_jump_apply(const tws_jump *jump, tws_state state) {
  const uint32_t *v = state.values;
  tws_state moved;
  for (int32_t i = 0; i < 3; i++) {
    moved.values[i] = dot(jump->matrices[0][i], v[0], v[1], v[2], 0);
    moved.values[i + 3] = dot(jump->matrices[1][i], v[3], v[4], v[5], 1);
  }
  return moved;
}

static const char *fault_of(const uint32_t *v) {
  if (v[0] >= TWS_MODULUS_A || v[1] >= TWS_MODULUS_A || v[2] >= TWS_MODULUS_A)
    return "the first three values must be below 2147483647";
  if (v[3] >= TWS_MODULUS_B || v[4] >= TWS_MODULUS_B || v[5] >= TWS_MODULUS_B)
    return "the last three values must be below 2147462579";
  if (!(v[0] | v[1] | v[2])) return "the first three values must not all be zero";
  return v[3] | v[4] | v[5] ? NULL : "the last three values must not all be zero";
}

tws_status tws_state_check(tws_state state, const char *what, int64_t index) {
  const uint32_t *v = state.values;
  const char *fault = fault_of(v);
  if (!fault) return TWS_OK;
  char number[24] = "";
  if (index >= 0) snprintf(number, sizeof number, " %" PRId64, index);
  return TWS_FAIL(TWS_ERROR_ARGUMENT, "%s%s is %u,%u,%u,%u,%u,%u: %s", what, number, v[0], v[1],
                  v[2], v[3], v[4], v[5], fault);
}
