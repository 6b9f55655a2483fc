// Matérn covariances. For each parameter set the host supplies the log correlation as one
// polynomial for each octave of r = distance / range.
#ifndef TWS_KERNELS_MATERN_H
#define TWS_KERNELS_MATERN_H

#include "../core/strides.h"
#include "../math/exp.h"

#define TWS_MATERN_TERMS_F64 16
#define TWS_MATERN_TERMS_F32 8
#define TWS_MATERN_TERMS TWS_BY_PRECISION(TWS_MATERN_TERMS_F64, TWS_MATERN_TERMS_F32)

// The polynomials follow a set's header as a row for each power, with an entry for each octave from
// the lowest. A row has room to spare, as a whole register is loaded from it.
#define TWS_MATERN_ROW 52

// The values at the start of a set's record.
enum {
  TWS_MATERN_ANISOTROPY, // four values: the matrix that rotates, stretches and divides by the range
  TWS_MATERN_VERTICAL = 4, // and the factor for a third coordinate
  TWS_MATERN_VARIANCE,
  TWS_MATERN_NUGGET,
  TWS_MATERN_LOWEST,  // where the first octave starts
  TWS_MATERN_HIGHEST, // from here on the correlation is 0
  TWS_MATERN_DROP,    // below the first octave, correlation = 1 - drop (r / lowest)^(2 power)
  TWS_MATERN_POWER,
  TWS_MATERN_HEADER
};

typedef struct {
  int64_t rows, columns;
  int64_t row_points; // how many points there are on the side of the rows
  int64_t axes;
  int64_t span;   // columns for each work item
  int64_t lower;  // write only the diagonal and below
  int64_t nugget; // whether the diagonal gets the nugget
  int64_t record; // values for each set
  tws_strides out;
} tws_matern_arguments;

// Points are stored as all x, then all y, then any z. In f32, a second block of the same layout
// holds each coordinate's rounding error. Close points far from the origin then keep their
// distance.
TWS_INLINE tws_real tws_matern_lag(const tws_matern_arguments *args, const tws_work *work,
                                   int64_t axis, int64_t row, int64_t column, int64_t live) {
  TWS_GLOBAL const tws_scalar *of_columns =
                                  TWS_BUFFER(const tws_scalar, 2) + axis * args->columns + column,
                              *of_row =
                                  TWS_BUFFER(const tws_scalar, 1) + axis * args->row_points + row;
  const tws_real lag = tws_load_some(of_columns, live) - TWS_REAL(*of_row);
#if TWS_REAL_BITS == 32
  return lag + (tws_load_some(of_columns + args->axes * args->columns, live) -
                TWS_REAL(of_row[args->axes * args->row_points]));
#else
  return lag;
#endif
}

// The distances in one vector lie in few octaves. So the coefficients of a window of octaves are
// loaded, and each lane picks its own from the register: that costs less than gathering sixteen
// from memory.
TWS_INLINE tws_real tws_matern_polynomial(TWS_GLOBAL const tws_scalar *record, tws_real distance) {
  // Distances outside the octaves get any value.
  const tws_real top = tws_as_real(tws_as_word(TWS_REAL(record[TWS_MATERN_HIGHEST])) - 1);
  const tws_real r =
      tws_select(tws_less(distance, record[TWS_MATERN_LOWEST]), top, tws_min(distance, top));
  const tws_word fraction = tws_as_word(r) & (((tws_scalar_word)1 << TWS_FRACTION_BITS) - 1);
  const tws_real y = tws_as_real(fraction | tws_as_word(TWS_REAL(2))) - 3, square = y * y;
  const tws_word octave =
      (tws_as_word(r) - tws_as_word(TWS_REAL(record[TWS_MATERN_LOWEST]))) >> TWS_FRACTION_BITS;
  uint32_t first, last;
  tws_lane_range(tws_narrow(octave), &first, &last);
  tws_real value = TWS_REAL(0);
  for (tws_scalar_word start = first; start <= last; start += TWS_WINDOW) {
    TWS_GLOBAL const tws_scalar *terms = record + TWS_MATERN_HEADER + start;
    const tws_word place = tws_window_place(octave - start);
    tws_real even = tws_pick(terms + (int64_t)(TWS_MATERN_TERMS - 2) * TWS_MATERN_ROW, place),
             odd = tws_pick(terms + (int64_t)(TWS_MATERN_TERMS - 1) * TWS_MATERN_ROW, place);
    TWS_UNROLL
    for (int64_t power = TWS_MATERN_TERMS - 4; power >= 0; power -= 2) {
      even = tws_fma(even, square, tws_pick(terms + power * TWS_MATERN_ROW, place));
      odd = tws_fma(odd, square, tws_pick(terms + (power + 1) * TWS_MATERN_ROW, place));
    }
    // A later window overwrites the lanes that lie beyond this one.
    value = tws_select(tws_word_less(octave, start), value, tws_fma(odd, y, even));
  }
  return value;
}

#define TWS_MATERN_TINY TWS_BY_PRECISION(0x1p-500, 0x1p-60f)

TWS_INLINE tws_real tws_matern_rotated(TWS_GLOBAL const tws_scalar *record, int64_t axis,
                                       tws_real dx, tws_real dy) {
  return tws_fma(dx, record[TWS_MATERN_ANISOTROPY + 2 * axis],
                 tws_times(dy, record[TWS_MATERN_ANISOTROPY + 2 * axis + 1]));
}

TWS_INLINE tws_real tws_matern_root(tws_real square) {
  return tws_sqrt(tws_max(square, TWS_MATERN_TINY * TWS_MATERN_TINY));
}

// The length of a lag, over the range.
TWS_INLINE tws_real tws_matern_length(TWS_GLOBAL const tws_scalar *record, tws_real dx, tws_real dy,
                                      tws_real dz) {
  const tws_real along = tws_matern_rotated(record, 0, dx, dy),
                 across = tws_matern_rotated(record, 1, dx, dy),
                 up = tws_times(dz, record[TWS_MATERN_VERTICAL]);
  return tws_matern_root(tws_fma(up, up, tws_fma(along, along, across * across)));
}

// Distance over range, from a row's point to those of some columns.
TWS_INLINE tws_real tws_matern_distance(const tws_matern_arguments *args, const tws_work *work,
                                        TWS_GLOBAL const tws_scalar *record, int64_t row,
                                        int64_t column, int64_t live) {
  const tws_real dx = tws_matern_lag(args, work, 0, row, column, live),
                 dy = tws_matern_lag(args, work, 1, row, column, live);
  const tws_real along = tws_matern_rotated(record, 0, dx, dy),
                 across = tws_matern_rotated(record, 1, dx, dy);
  tws_real square = tws_fma(along, along, across * across);
  if (args->axes == 3) {
    const tws_real up =
        tws_times(tws_matern_lag(args, work, 2, row, column, live), record[TWS_MATERN_VERTICAL]);
    square = tws_fma(up, up, square);
  }
  return tws_matern_root(square);
}

TWS_INLINE tws_real tws_matern_correlation(TWS_GLOBAL const tws_scalar *record, tws_real r,
                                           tws_real logarithm) {
  // Tiny correlations become 0. Otherwise their products in the Cholesky factorisation would be
  // subnormal.
  const tws_mask negligible = tws_or(tws_at_most(record[TWS_MATERN_HIGHEST], r),
                                     tws_less(logarithm, TWS_BY_PRECISION(-160, -40)));
  const tws_real value = tws_select(negligible, 0, tws_exp_in_range(tws_min(logarithm, 0)));
  const tws_mask near = tws_less(r, record[TWS_MATERN_LOWEST]);
  if (!tws_any(near)) return value;
  if (!tws_any(tws_and(near, tws_less(2 * TWS_MATERN_TINY, r)))) return tws_select(near, 1, value);
  const tws_real fall = tws_exp(
      tws_times(tws_log(tws_divide(r, record[TWS_MATERN_LOWEST])), 2 * record[TWS_MATERN_POWER]));
  return tws_select(
      near,
      tws_select(tws_less(2 * TWS_MATERN_TINY, r), tws_fma(-record[TWS_MATERN_DROP], fall, 1), 1),
      value);
}

// A CPU takes several vectors through each stage in turn, so that they do not wait on each other.
#define TWS_MATERN_BATCH (TWS_LANES == 1 ? 1 : 8)

TWS_INLINE int64_t tws_matern_batch(int64_t left) {
  return TWS_LANES == 1 ? 1 : tws_imin(left, TWS_MATERN_BATCH);
}

// Replaces a batch of distances over range with their correlations.
TWS_INLINE void tws_matern_correlations(TWS_GLOBAL const tws_scalar *record, tws_real *r,
                                        int64_t count) {
  tws_real logarithms[TWS_MATERN_BATCH];
  for (int64_t i = 0; i < count; i++)
    logarithms[i] = tws_matern_polynomial(record, r[i]);
  for (int64_t i = 0; i < count; i++)
    r[i] = tws_matern_correlation(record, r[i], logarithms[i]);
}

// Buffers: the covariances, the rows' points, the columns' points, and the records.
TWS_KERNEL(tws_matern_entries, tws_matern_arguments) {
  const int64_t spans = tws_pieces(args->columns, args->span), line = work->index / spans;
  const int64_t set = line / args->rows, row = line % args->rows,
                first = work->index % spans * args->span;
  const int64_t end = tws_imin(first + args->span, args->lower ? row + 1 : args->columns);
  TWS_GLOBAL const tws_scalar *record = TWS_BUFFER(const tws_scalar, 3) + set * args->record;
  TWS_GLOBAL tws_scalar *out = TWS_BUFFER(tws_scalar, 0) + tws_offset(args->out, set, row, 0);
  for (int64_t column = first; column < end; column += (int64_t)TWS_MATERN_BATCH * TWS_LANES) {
    const int64_t live = end - column, count = tws_matern_batch(tws_pieces(live, TWS_LANES));
    tws_real r[TWS_MATERN_BATCH], logarithms[TWS_MATERN_BATCH];
    for (int64_t i = 0; i < count; i++)
      r[i] = tws_matern_distance(args, work, record, row, column + i * TWS_LANES,
                                 live - i * TWS_LANES);
    for (int64_t i = 0; i < count; i++)
      logarithms[i] = tws_matern_polynomial(record, r[i]);
    for (int64_t i = 0; i < count; i++) {
      const tws_real covariance = tws_times(tws_matern_correlation(record, r[i], logarithms[i]),
                                            record[TWS_MATERN_VARIANCE]);
      tws_store_some(out + column + i * TWS_LANES, live - i * TWS_LANES, tws_flush(covariance));
    }
  }
  if (args->nugget && first <= row && row < end)
    out[row] = record[TWS_MATERN_VARIANCE] + record[TWS_MATERN_NUGGET];
}

#endif
