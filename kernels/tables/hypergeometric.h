// One cell of a random table: the hypergeometric distribution, inverted at one uniform.
//
// The outcomes lie on the unit interval in the order mode, mode - 1, ..., lowest, highest, ...,
// mode + 1. A small u walks down from the mode, and a large one walks up from the far end of the
// interval, so a lane visits one side only. A guess at P(X <= mode) picks the side; the rare lane
// that guessed wrong runs out of probability and takes the other.
#ifndef TWS_KERNELS_HYPERGEOMETRIC_H
#define TWS_KERNELS_HYPERGEOMETRIC_H

#include "../lanes/memory.h"
#include "../math/exp.h"
#include "../math/log_gamma.h"

#if TWS_REAL_BITS == 64
// A 2 x 2 table: the cell, the rest of its row, the rest of its column, and the opposite corner.
typedef struct {
  tws_real cell, beside, below, corner;
} tws_quad;

// On a CPU, scalar loads are faster than the gathers into which an OpenCL compiler would merge
// them.
#if defined(__OPENCL_C_VERSION__) && TWS_LANES > 1
#define TWS_UNGATHERED TWS_GLOBAL const volatile
#else
#define TWS_UNGATHERED TWS_GLOBAL const
#endif

// The log probability of a 2 x 2 table with this cell and these margins.
TWS_INLINE tws_real tws_tabled_log_probability(TWS_GLOBAL const double *log_factorials,
                                               tws_real cell, tws_real row, tws_real column,
                                               tws_real total) {
  uint32_t cells[TWS_LANES], rows[TWS_LANES], columns[TWS_LANES], totals[TWS_LANES];
  tws_store_u32(cells, tws_narrow(tws_as_word(cell + TWS_ROUNDER)));
  tws_store_u32(rows, tws_narrow(tws_as_word(row + TWS_ROUNDER)));
  tws_store_u32(columns, tws_narrow(tws_as_word(column + TWS_ROUNDER)));
  tws_store_u32(totals, tws_narrow(tws_as_word(total + TWS_ROUNDER)));
  double logarithms[TWS_LANES];
  TWS_ROLLED
  for (int32_t lane = 0; lane < TWS_LANES; lane++) {
    TWS_UNGATHERED double *f = log_factorials;
    const int64_t x = cells[lane], r = rows[lane], c = columns[lane], n = totals[lane];
    logarithms[lane] = ((f[n - r] - f[n]) + (f[n - c] - f[n - r - c + x])) +
                       ((f[r] - f[r - x]) + (f[c] - f[c - x] - f[x]));
  }
  return tws_load(logarithms);
}

// Large log-factorials would cancel; the saddle-point form does not.
TWS_OUTLINE tws_real tws_large_log_probability(tws_real cell, tws_real row, tws_real column,
                                               tws_real total) {
  const tws_real product = tws_times(row, column);
  const tws_real excess =
      (tws_fma(cell, total, -product) - tws_fma(row, column, -product)) / tws_max(total, 1);
  const tws_real beside = row - cell, below = column - cell, corner = total - row - below;
  const tws_real margins = (tws_factorial_rest(row) + tws_factorial_rest(total - row)) +
                           (tws_factorial_rest(column) + tws_factorial_rest(total - column));
  const tws_real cells = (tws_factorial_rest(cell) + tws_factorial_rest(corner)) +
                         (tws_factorial_rest(beside) + tws_factorial_rest(below));
  const tws_real deviance = (tws_deviance(cell, excess) + tws_deviance(corner, excess)) +
                            (tws_deviance(beside, -excess) + tws_deviance(below, -excess));
  return margins - tws_factorial_rest(total) - cells - deviance;
}

// Walks from the mode, whose probability is `term`, until *rest is used up; returns the steps.
// *rest stays positive in lanes whose side holds too little. To avoid dividing, both *rest and
// `term` are multiplied by each step's denominator, and scaled back after four steps.
TWS_INLINE tws_real tws_walk(tws_quad mode, tws_mask down, tws_real term, tws_real *rest) {
  const tws_real shrink_a = tws_select(down, mode.cell, mode.beside),
                 shrink_b = tws_select(down, mode.corner, mode.below);
  const tws_real grow_a = tws_select(down, mode.beside, mode.cell) + 1,
                 grow_b = tws_select(down, mode.below, mode.corner) + 1;
  tws_real numerator = tws_times(shrink_a, shrink_b), numerator_fall = shrink_a + shrink_b - 1;
  tws_real denominator = tws_times(grow_a, grow_b), denominator_rise = grow_a + grow_b + 1;
  const tws_real square = denominator * denominator, scale = 1 / (square * square);
  tws_real left = *rest, steps = TWS_REAL(0);
  tws_mask walking = tws_less(0, left);
  while (tws_any(walking)) {
    TWS_UNROLL
    for (int32_t step = 0; step < 4; step++) {
      steps = tws_select(tws_less(0, left), steps + 1, steps);
      term *= numerator;
      left = tws_fma(left, denominator, -term);
      numerator -= numerator_fall;
      numerator_fall -= 2;
      denominator += denominator_rise;
      denominator_rise += 2;
    }
    // The ratios fall, so a geometric series bounds all that the side still holds.
    walking =
        tws_and(tws_less(0, left), tws_at_most(left * (denominator - numerator), term * numerator));
    left *= scale;
    term *= scale;
  }
  *rest = left;
  return steps;
}

TWS_INLINE tws_real tws_hypergeometric_mode(tws_real row, tws_real column, tws_real total) {
  const tws_real peak = tws_floor((row + 1) * (column + 1) / (total + 2));
  return tws_min(tws_max(peak, row + column - total), tws_min(row, column));
}

// The count in a cell, given what remains of its row, its column and the table. log_factorials
// must reach `total`, or be absent, which `tabled` says.
TWS_INLINE tws_real tws_hypergeometric(tws_real u, tws_real row, tws_real column, tws_real total,
                                       TWS_GLOBAL const double *log_factorials, bool tabled) {
  const tws_real cell = tws_hypergeometric_mode(row, column, total);
  const tws_quad mode = {cell, row - cell, column - cell, total - row - column + cell};
  const tws_real probability =
      tws_exp_in_range(tabled ? tws_tabled_log_probability(log_factorials, cell, row, column, total)
                              : tws_large_log_probability(cell, row, column, total));

  // The guess is the first Edgeworth term, and exact where a side is empty.
  const tws_real inverse = 1 / tws_max(total, 1), share = row * inverse;
  const tws_real skew = tws_fma(share, -2, 1) * tws_fma(column * inverse, -2, 1);
  const tws_real lean = tws_fma(skew, 1.0 / 6, tws_fma(-share, column, cell + 0.5));
  const tws_real guess = tws_select(tws_less(0, mode.cell * mode.corner),
                                    tws_fma(probability, lean, 0.5), probability);
  tws_mask down = tws_or(tws_at_most(u, guess), tws_at_most(mode.beside * mode.below, 0));

  // A lane that rounding leaves unserved by both sides stays at the mode.
  tws_real count = cell;
  tws_mask pending = TWS_EVERY_LANE;
  for (int32_t side = 0; side < 2 && tws_any(pending); side++) {
    tws_real rest = tws_select(pending, tws_select(down, u - probability, 1 - u), 0);
    const tws_real steps = tws_walk(mode, down, probability, &rest);
    const tws_mask unserved = tws_less(0, rest);
    count = tws_select(tws_and(pending, tws_not(unserved)),
                       tws_select(down, cell - steps, cell + steps), count);
    pending = unserved;
    down = tws_not(down);
  }
  return count;
}
#endif

#endif
