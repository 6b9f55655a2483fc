// Circulant embedding: the correlations on a torus, and the amplitudes of its waves.
#ifndef TWS_KERNELS_TORUS_H
#define TWS_KERNELS_TORUS_H

#include "../matern/matern.h"

#if TWS_REAL_BITS == 64
// An axis of the torus. Cell k stands for the two lags k and k - size, and holds the weighted sum
// of their correlations. The weight is the taper. It is 1 up to the lag `flat`, and then falls to 0
// over 1 / taper_rate cells, as the upper tail of the beta distribution of `alpha` and `beta` does.
typedef struct {
  int64_t size;
  double step; // the distance from one cell to the next
  double flat, taper_rate;
  int64_t alpha, beta;
} tws_torus_axis;

typedef struct {
  tws_torus_axis layers, rows, columns;
  int64_t span; // columns for each work item
  // Whether each cell takes only its nearer lags. Opposite cells then have the same bits, unless
  // their row or their layer lies halfway round.
  int64_t is_mirrored;
} tws_torus_arguments;

// The taper is a beta distribution's survival function. For whole alpha and beta, that is (1 -
// s)^beta times the first alpha terms of the Taylor series of (1 - s)^-beta.
TWS_INLINE tws_real tws_taper(tws_torus_axis axis, tws_real lag) {
  const tws_real s = tws_min(tws_times(tws_abs(lag) - axis.flat, axis.taper_rate), 1);
  const tws_mask tapering = tws_less(0, s);
  tws_real weight = TWS_REAL(1);
  if (!tws_any(tapering)) return weight;
  for (int64_t j = axis.alpha - 1; j > 0; j--)
    weight = tws_fma(s * ((double)(axis.beta - 1 + j) / (double)j), weight, 1);
  for (int64_t j = 0; j < axis.beta; j++)
    weight *= 1 - s;
  return tws_select(tapering, weight, 1);
}

// Adds the weighted correlations at `count` lags along a row, from `lag` on.
TWS_INLINE void tws_torus_add(tws_torus_axis axis, TWS_GLOBAL const double *record, double lag,
                              tws_real dy, tws_real dz, tws_real weight, int64_t count,
                              TWS_GLOBAL double *out) {
  for (int64_t done = 0; done < count; done += (int64_t)TWS_MATERN_BATCH * TWS_LANES) {
    const int64_t vectors = tws_matern_batch(tws_pieces(count - done, TWS_LANES));
    const tws_real lags = tws_lane_number() + (lag + (double)done);
    tws_real values[TWS_MATERN_BATCH];
    for (int64_t i = 0; i < vectors; i++)
      values[i] =
          tws_matern_length(record, tws_times(lags + (double)(i * TWS_LANES), axis.step), dy, dz);
    tws_matern_correlations(record, values, vectors);
    for (int64_t i = 0, at = done; i < vectors; i++, at += TWS_LANES) {
      const tws_real both = weight * tws_taper(axis, lags + (double)(i * TWS_LANES));
      tws_store_some(out + at, count - at,
                     tws_fma(both, values[i], tws_load_some(out + at, count - at)));
    }
  }
}

// The line whose cells have the opposite lags, or the line itself if that has other bits.
TWS_INLINE int64_t tws_opposite_line(const tws_torus_arguments *args, int64_t line) {
  const int64_t layers = args->layers.size, rows = args->rows.size, layer = line / rows,
                row = line % rows;
  if (!args->is_mirrored || 2 * layer == layers || 2 * row == rows) return line;
  return (layers - layer) % layers * rows + (rows - row) % rows;
}

// Buffers: the correlations, and the record.
TWS_KERNEL(tws_torus_correlations, tws_torus_arguments) {
  TWS_GLOBAL const double *record = TWS_BUFFER(const double, 1);
  // Unless the anisotropy is at a slant, each line is its own mirror image too.
  const bool is_even = args->is_mirrored && record[TWS_MATERN_ANISOTROPY + 1] == 0 &&
                       record[TWS_MATERN_ANISOTROPY + 2] == 0;
  const int64_t size = args->columns.size, across = tws_pieces(size, args->span),
                line = work->index / across, first = work->index % across * args->span,
                end = tws_imin(first + args->span, is_even ? size / 2 + 1 : size),
                opposite = tws_opposite_line(args, line);
  if (opposite < line || first >= end) return;
  // Lags from this one on have no weight.
  const int64_t reach = (int64_t)(args->columns.flat + 1 / args->columns.taper_rate) + 1;
  TWS_GLOBAL double *out = TWS_BUFFER(double, 0) + line * size;
  for (int64_t k = first; k < end; k += TWS_LANES)
    tws_store_some(out + k, end - k, TWS_REAL(0));
  TWS_ROLLED
  for (int64_t image = 0; image < 8; image++) {
    const int64_t layer = line / args->rows.size - image / 4 * args->layers.size,
                  row = line % args->rows.size - image / 2 % 2 * args->rows.size;
    const tws_real up = TWS_REAL((double)layer), down = TWS_REAL((double)row);
    const tws_real weight = tws_taper(args->layers, up) * tws_taper(args->rows, down);
    if (!tws_any(tws_less(0, weight))) continue;
    const int64_t from = image % 2 && first <= size - reach ? size - reach + 1 : first,
                  to = image % 2 ? end : tws_imin(end, reach);
    tws_torus_add(args->columns, record, (double)(from - image % 2 * size),
                  tws_times(down, -args->rows.step), tws_times(up, args->layers.step), weight,
                  to - from, out + from);
  }
  TWS_GLOBAL double *facing = TWS_BUFFER(double, 0) + opposite * size;
  for (int64_t k = first; k < end && (is_even || opposite != line); k++) {
    const int64_t image = k ? size - k : 0;
    const double value = out[k];
    facing[image] = value;
    if (is_even) out[image] = facing[k] = value;
  }
}

// The negative eigenvalues are summed down the columns of a tile, so that the order of the sum does
// not depend on the number of lanes.
#define TWS_AMPLITUDE_COLUMNS 64
#define TWS_AMPLITUDE_TILE ((int64_t)128 * TWS_AMPLITUDE_COLUMNS)

typedef struct {
  int64_t count;
  int64_t span;   // columns of a tile for each work item
  int64_t single; // whether the amplitudes are f32
  double nugget;  // as a share of the variance
  double scale;   // the variance over the number of cells
} tws_amplitude_arguments;

// Buffers: the correlations' eigenvalues, the amplitudes, and each column's sum.
TWS_KERNEL(tws_torus_amplitudes, tws_amplitude_arguments) {
  for (int64_t column = work->index * args->span; column < (work->index + 1) * args->span;
       column += TWS_LANES) {
    const int64_t tile = column / TWS_AMPLITUDE_COLUMNS * TWS_AMPLITUDE_TILE,
                  end = tws_imin(tile + TWS_AMPLITUDE_TILE, args->count);
    tws_real clipped = TWS_REAL(0);
    for (int64_t at = tile + column % TWS_AMPLITUDE_COLUMNS; at < end;
         at += TWS_AMPLITUDE_COLUMNS) {
      const tws_real value =
          tws_load_some(TWS_BUFFER(const double, 0) + at, end - at) + args->nugget;
      clipped -= tws_select(tws_less(tws_lane_number(), (double)(end - at)), tws_min(value, 0), 0);
      // Smaller amplitudes could lead to subnormals in f32.
      tws_store_as(args->single, work->buffers[1], at, end - at,
                   tws_sqrt(tws_select(tws_less(1e-18, value), value, 0) * args->scale));
    }
    tws_store(TWS_BUFFER(double, 2) + column, clipped);
  }
}
#endif

#endif
