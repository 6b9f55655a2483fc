// Deciding a cell of a random table without walking.
//
// The count is a step function of the cell's uniform u. Each method here approximates that
// function, and knows how far off it can be. It is sure of a lane whose u is further than that from
// a step, and the walk of hypergeometric.h settles the others. So the tables are the walk's,
// whatever rounding does here. Giles (2016) draws Poisson variates by the same idea.
//
// In the walk's order of outcomes, the count is the quantile at w = (F - u) mod 1, where F is the
// chance of the mode or less.
//
// Each margin is at least 4 times the largest error. tests/unit/estimates.c shows that, by running
// the methods with a `caution` of 1/4 on both sides of the walk's own steps.
#ifndef TWS_KERNELS_ESTIMATES_H
#define TWS_KERNELS_ESTIMATES_H

#include "../lanes/single.h"
#include "../math/quantile.h"
#include "hypergeometric.h"

#if TWS_REAL_BITS == 64
// What remains of a cell's row, its column and the table.
typedef struct {
  tws_u32 row, column, total;
} tws_cell_margins;

typedef struct {
  tws_u32 count;
  tws_single slack; // positive where the count is sure
} tws_estimate;

TWS_INLINE tws_real tws_real_of(tws_u32 whole) {
  return tws_as_real(tws_widen(whole, 0x43300000u)) - 0x1p52;
}

TWS_INLINE tws_u32 tws_whole_of(tws_real x) {
  return tws_narrow(tws_as_word(x + TWS_ROUNDER));
}

typedef struct {
  tws_u32 mode;
  tws_single lean; // mode + 1/2 - mean
} tws_centre;

// Up to this total, floats find the mode to within 1.
#define TWS_SINGLE_TOTAL (1 << 19)

// `inverse` is 1 / (total + 2). `lean` is valid only from a total of 64 on.
TWS_INLINE tws_centre tws_centre_of(tws_cell_margins cell, tws_single inverse, tws_single per_total,
                                    bool small) {
  tws_centre centre;
  if (small) {
    // The guess errs upwards, and its remainder is exact, though the products wrap round.
    const tws_u32 guess = tws_word_of(tws_single_of(cell.row + 1) * tws_single_of(cell.column + 1) *
                                      (inverse * 1.000001f));
    const tws_u32 rest = (cell.row + 1) * (cell.column + 1) - guess * (cell.total + 2),
                  over = rest >> 31;
    centre.mode = guess - over;
    const tws_u32 excess =
        cell.row + cell.column + 1 - 2 * guess - rest - ((0u - over) & cell.total);
    centre.lean = tws_single_fma(tws_single_of(excess), per_total, TWS_SINGLE(0.5));
    return centre;
  }
  const tws_real row = tws_real_of(cell.row), column = tws_real_of(cell.column),
                 total = tws_real_of(cell.total),
                 mode = tws_hypergeometric_mode(row, column, total);
  centre.mode = tws_whole_of(mode);
  centre.lean = tws_single_narrow(mode + 0.5 - row * column / tws_max(total, 1));
  return centre;
}

// For a small variance: the probabilities themselves, from the lowest count up, over their sum.
#define TWS_SERIES_TERMS 32

TWS_INLINE tws_estimate tws_estimate_by_series(tws_cell_margins cell, tws_single u, bool small,
                                               float caution) {
  const tws_u32 lowest = cell.row - tws_min_u32(cell.row, cell.total - cell.column);
  const tws_single inverse = tws_single_inverse(tws_single_of(cell.total) + 2);
  const tws_single mode = tws_single_of(tws_centre_of(cell, inverse, inverse, small).mode - lowest);
  tws_single beside = tws_single_of(cell.row - lowest), below = tws_single_of(cell.column - lowest),
             corner = tws_single_abs(tws_single_of(cell.total - cell.row - cell.column));
  tws_single sums[TWS_SERIES_TERMS], term = TWS_SINGLE(1.0), sum = term, to_mode = term,
                                     k = TWS_SINGLE(0.0), unfinished;
  int32_t terms = 0;
  do {
    // Two terms share a division.
    const tws_single rise = beside * below, next_rise = (beside - 1) * (below - 1);
    const tws_single next_fall = (k + 2) * (corner + 2),
                     ratio = rise / ((k + 1) * (corner + 1) * next_fall);
    sums[terms++] = sum;
    sum = tws_single_fma(term, ratio * next_fall, sum);
    to_mode = tws_single_if_less(k, mode, sum, to_mode);
    sums[terms++] = sum;
    // The floor keeps off subnormals, which are slow.
    term = tws_single_max(term * (ratio * next_rise), TWS_SINGLE(1e-20));
    sum += term;
    to_mode = tws_single_if_less(k + 1, mode, sum, to_mode);
    beside -= 2;
    below -= 2;
    corner += 2;
    k += 2;
    unfinished = tws_single_fma(sum, TWS_SINGLE(-1e-5), term);
  } while (terms < TWS_SERIES_TERMS && tws_lanes_not_positive(-unfinished));
  const tws_single down = tws_single_fma(-u, sum, to_mode),
                   target = tws_single_if_less(down, TWS_SINGLE(0.0), down + sum, down);
  tws_single gap = tws_single_min(target, sum - target), passed = TWS_SINGLE(0.0);
  for (int32_t i = 0; i < terms; i++) {
    passed = tws_single_if_less(sums[i], target, passed + 1, passed);
    gap = tws_single_min(gap, tws_single_abs(sums[i] - target));
  }
  // A sum that overflowed may be NaN, which a minimum passes on from its second place.
  const tws_single slack =
      tws_single_min(gap - sum * (1e-4f * caution), tws_single_min(-unfinished, 1e18f - sum));
  const tws_estimate found = {lowest + tws_word_of(passed), slack};
  return found;
}

// For a moderate variance: the expansion of Cornish and Fisher (1938) to the fourth cumulant, with
// Sheppard's corrections for whole numbers. For the deviation s, a = k3 / (6 s^3), b = k4 / (24
// s^4), y = (mode + 1/2 - mean) / s and z = Phi^-1(w):
//
//   F     = Phi(y - a (y^2 - 1) - b (y^3 - 3y) + a^2 (4y^3 - 7y))
//   count = mean + s (z + a (z^2 - 1) + b (z^3 - 3z) - a^2 (2z^3 - 5z)), rounded
//
// It comes in stages, each short enough for a CPU to overlap one vector's with the next one's.
#define TWS_EXPANSION_STAGES 7

typedef struct {
  tws_single inverse, per_total; // 1 / (total + 2) and 1 / total
  tws_centre centre;
  tws_single variance, a, b, y, deviation;
  tws_single margin;         // on the count, to be divided by q
  tws_single width, q, root; // 2w - 1, 4w(1 - w), and its fourth root less 3/4
  tws_single z;
} tws_expansion;

// Leaves the third cumulant in a, and the fourth in b. Powers of 1 / total are cut off where they
// no longer matter.
TWS_INLINE void tws_find_cumulants(tws_cell_margins cell, tws_expansion *at) {
  const tws_single one = TWS_SINGLE(1.0), per_total = at->per_total;
  const tws_single p = tws_single_of(cell.column) * per_total,
                   not_p = tws_single_of(cell.total - cell.column) * per_total,
                   f = tws_single_of(cell.row) * per_total,
                   not_f = tws_single_of(cell.total - cell.row) * per_total;
  const tws_single pq = p * not_p, fg = f * not_f,
                   variance = pq * fg * (tws_single_of(cell.total) + 1 + per_total);
  const tws_single kurtosis =
      tws_single_fma(tws_single_fma(variance, TWS_SINGLE(30.0), one), per_total,
                     tws_single_fma(pq + fg, TWS_SINGLE(-6.0), one));
  at->variance = variance;
  at->a = variance * ((not_p - p) * (not_f - f) *
                      tws_single_fma(tws_single_fma(per_total, TWS_SINGLE(4.0), TWS_SINGLE(2.0)),
                                     per_total, one));
  at->b = variance * tws_single_fma(per_total, TWS_SINGLE(5.0), one) * kurtosis;
}

TWS_INLINE void tws_standardise_cumulants(tws_cell_margins cell, float caution, tws_expansion *at) {
  const tws_single square = tws_single_max(at->variance - 1.0f / 12, TWS_SINGLE(1.0)),
                   per_s = tws_single_inverse_root(square), per_square = per_s * per_s;
  at->deviation = square * per_s;
  at->y = at->centre.lean * per_s;
  at->a = at->a * (1.0f / 6) * per_s * per_square;
  at->b =
      tws_single_fma(at->b, TWS_SINGLE(1.0) / 24, TWS_SINGLE(1.0) / 2880) * per_square * per_square;
  // The expansion's error falls with the variance, and that of floats grows with the deviation.
  const tws_single rounding = tws_single_fma(at->deviation, TWS_SINGLE(3e-6), TWS_SINGLE(3e-5));
  const tws_single margin =
      tws_single_fma(per_square, tws_single_fma(per_square, TWS_SINGLE(0.18), TWS_SINGLE(0.035)),
                     rounding) *
      caution;
  // Below a variance of 2 or a total of 64, a margin of 1 leaves no lane sure.
  at->margin = tws_single_if_less(tws_single_min(at->variance * 32, tws_single_of(cell.total)),
                                  TWS_SINGLE(64.0), TWS_SINGLE(1.0), margin);
}

TWS_INLINE tws_single tws_expansion_width(const tws_expansion *at, tws_single u) {
  const tws_single y = at->y, square = at->a * at->a;
  const tws_single first = tws_single_fma(square, TWS_SINGLE(-7.0),
                                          tws_single_fma(at->b, TWS_SINGLE(3.0), TWS_SINGLE(1.0)));
  const tws_single third = tws_single_fma(square, TWS_SINGLE(4.0), -at->b);
  const tws_single t = tws_single_fma(y, tws_single_fma(y, tws_single_fma(y, third, -at->a), first),
                                      at->a),
                   tt = t * t;
  // Taylor's series of 2 Phi(t) - 1 will do, as |t| is below 0.9.
  tws_single series = tws_single_fma(tt, TWS_SINGLE(-2.3746565e-3), TWS_SINGLE(1.9947114e-2));
  series = tws_single_fma(tt, tws_single_fma(tt, series, TWS_SINGLE(-0.13298076)),
                          TWS_SINGLE(0.79788456));
  const tws_single width = tws_single_fma(t, series, u * -2);
  return tws_single_if_less(width, TWS_SINGLE(-1.0), width + 2, width);
}

TWS_INLINE tws_single tws_rough_quantile_ratio(tws_single root) {
  const tws_single square = root * root;
  tws_single even = tws_single_spread(tws_rough_terms[8]),
             odd = tws_single_spread(tws_rough_terms[9]);
  TWS_UNROLL
  for (int32_t power = 6; power >= 0; power -= 2) {
    even = tws_single_fma(even, square, tws_single_spread(tws_rough_terms[power]));
    odd = tws_single_fma(odd, square, tws_single_spread(tws_rough_terms[power + 1]));
  }
  return tws_single_fma(odd, root, even);
}

TWS_INLINE void tws_expansion_stage(int32_t stage, tws_cell_margins cell, tws_single u, bool small,
                                    float caution, tws_expansion *at) {
  if (stage == 0) {
    at->inverse = tws_single_inverse(tws_single_of(cell.total) + 2);
    const tws_single twice = at->inverse + at->inverse;
    at->per_total = tws_single_fma(twice * at->inverse, twice + 1, at->inverse);
  }
  if (stage == 1) at->centre = tws_centre_of(cell, at->inverse, at->per_total, small);
  if (stage == 2) tws_find_cumulants(cell, at);
  if (stage == 3) tws_standardise_cumulants(cell, caution, at);
  if (stage == 4) at->width = tws_expansion_width(at, u);
  if (stage == 5) {
    at->q =
        tws_single_max(tws_single_fma(-at->width, at->width, TWS_SINGLE(1.0)), TWS_SINGLE(0.006));
    at->root = tws_single_inverse_root(tws_single_inverse_root(at->q)) - 0.75f;
  }
  if (stage == 6) at->z = at->width * tws_rough_quantile_ratio(at->root);
}

// After all the stages. The far tails, where q is below 0.0067, are left to the walk.
TWS_INLINE tws_estimate tws_estimate_by_expansion(const tws_expansion *at) {
  const tws_single z = at->z, square = at->a * at->a;
  const tws_single first = tws_single_fma(square, TWS_SINGLE(5.0),
                                          tws_single_fma(at->b, TWS_SINGLE(-3.0), TWS_SINGLE(1.0)));
  const tws_single third = tws_single_fma(square, TWS_SINGLE(-2.0), at->b);
  const tws_single standard =
      tws_single_fma(z, tws_single_fma(z, tws_single_fma(z, third, at->a), first), -at->a - at->y);
  const tws_single from_mode = tws_single_fma(at->deviation, standard, TWS_SINGLE(0.5)),
                   steps = (from_mode + 0x1.8p23f) - 0x1.8p23f;
  const tws_single slack =
      tws_single_fma(0.5f - tws_single_abs(from_mode - steps), at->q, -at->margin);
  const tws_estimate found = {at->centre.mode + tws_word_of(steps),
                              tws_single_min(at->q - 0.0067f, slack)};
  return found;
}

// For a large variance, where floats are too coarse and the third cumulant is enough. The margin
// grows with s^3 because the walk's own rounding does.
TWS_INLINE tws_estimate tws_estimate_in_doubles(tws_cell_margins cell, tws_real u, float caution) {
  const tws_real row = tws_real_of(cell.row), column = tws_real_of(cell.column),
                 total = tws_real_of(cell.total),
                 mode = tws_hypergeometric_mode(row, column, total),
                 per_total = 1 / tws_max(total, 1);
  const tws_real p = column * per_total, not_p = (total - column) * per_total, f = row * per_total,
                 not_f = (total - row) * per_total;
  const tws_real square = tws_max(p * not_p * f * not_f * (total + 1) - 1.0 / 12, 1),
                 s = tws_sqrt(square), per_s = 1 / s;
  const tws_real skew = (not_p - p) * (not_f - f) * (1.0 / 6), lean = mode + 0.5 - row * p;
  const tws_real down = 0.5 + 0.3989422804014327 * (lean + skew) * per_s - u;
  const tws_real w = tws_min(tws_max(tws_select(tws_less(down, 0), down + 1, down), 1e-9),
                             1 - 1e-9),
                 z = tws_inverse_normal(w);
  const tws_real from_mode = s * z + skew * (z * z - 1) + 0.5 - lean,
                 steps = tws_floor(from_mode + 0.5), q = 4 * w * (1 - w);
  const tws_real margin = (0.25 * per_s + 1e-15 * s * square) * (double)caution;
  const tws_real slack = tws_min((0.5 - tws_abs(from_mode - steps)) * q - margin, square - 1024);
  const tws_estimate found = {tws_whole_of(mode + steps), tws_single_narrow(slack)};
  return found;
}

typedef enum { TWS_BY_WALK, TWS_BY_SERIES, TWS_BY_EXPANSION, TWS_IN_DOUBLES } tws_cell_method;

// The fastest method for margins like these. Any method gives the same counts.
TWS_INLINE tws_cell_method tws_cell_method_for(float row, float column, float total) {
  const float p = column / (total + 1), f = row / (total + 1),
              variance = total * p * (1 - p) * f * (1 - f);
  const float above_lowest = row + column > total ? total * (1 - p) * (1 - f) : total * p * f;
  if (variance > 65536) return TWS_IN_DOUBLES;
  if ((variance < 4 || total < 80) && above_lowest < 14) return TWS_BY_SERIES;
  return variance > 2 ? TWS_BY_EXPANSION : TWS_BY_WALK;
}
#endif

#endif
