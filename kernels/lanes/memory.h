// Loads and stores at the edge of an array, where only the first `live` lanes exist.
#ifndef TWS_KERNELS_MEMORY_H
#define TWS_KERNELS_MEMORY_H

#include "lanes.h"

// Lane i reads from[i * stride]. The spare lanes repeat the last live one, so they stay valid.
// Loops over lanes stay rolled: unrolled at each use, they would triple a device's compile time.
TWS_INLINE tws_real tws_load_strided(TWS_GLOBAL const tws_scalar *from, int64_t stride,
                                     int64_t live) {
  tws_scalar values[TWS_LANES];
  TWS_ROLLED
  for (int64_t lane = 0; lane < TWS_LANES; lane++)
    values[lane] = from[tws_imin(lane, live - 1) * stride];
  return tws_load(values);
}

TWS_INLINE void tws_store_strided(TWS_GLOBAL tws_scalar *to, int64_t stride, int64_t live,
                                  tws_real x) {
  tws_scalar values[TWS_LANES];
  tws_store(values, x);
#ifdef TWS_VECTOR_BITS
  if (live >= TWS_LANES) {
    TWS_UNROLL
    for (int64_t lane = 0; lane < TWS_LANES; lane++)
      to[lane * stride] = values[lane];
    return;
  }
#endif
  TWS_ROLLED
  for (int64_t lane = 0; lane < tws_imin(live, TWS_LANES); lane++)
    to[lane * stride] = values[TWS_LANES == 1 ? 0 : lane];
}

#ifdef tws_part_load_first
TWS_INLINE tws_real tws_load_first(const tws_scalar *from, int64_t live) {
  const int64_t half = TWS_LANES / 2;
  TWS_RETURN_PARTS(tws_split, tws_part_load_first(from + p * half, live - p * half,
                                                  tws_part_spread(from[live - 1])))
      .real;
}

TWS_INLINE void tws_store_first(tws_scalar *to, int64_t live, tws_real x) {
  const int64_t half = TWS_LANES / 2;
  TWS_UNROLL
  for (int64_t p = 0; p < TWS_PARTS; p++)
    tws_part_store_first(to + p * half, live - p * half, TWS_PART(x));
}
#else
#define tws_load_first(from, live) tws_load_strided(from, 1, live)
#define tws_store_first(to, live, x) tws_store_strided(to, 1, live, x)
#endif

TWS_INLINE tws_real tws_load_some(TWS_GLOBAL const tws_scalar *from, int64_t live) {
  return TWS_LANES == 1 || live >= TWS_LANES ? tws_load(from) : tws_load_first(from, live);
}

TWS_INLINE void tws_store_some(TWS_GLOBAL tws_scalar *to, int64_t live, tws_real x) {
  if (live >= TWS_LANES)
    tws_store(to, x);
  else
    tws_store_first(to, live, x);
}

#if TWS_REAL_BITS == 64
// The same from place `at` of an array of doubles, or of floats if `single`.
TWS_INLINE tws_real tws_load_as(int64_t single, TWS_GLOBAL const char *array, int64_t at,
                                int64_t live) {
  if (!single) return tws_load_some((TWS_GLOBAL const double *)array + at, live);
  double values[TWS_LANES];
  TWS_ROLLED
  for (int64_t lane = 0; lane < TWS_LANES; lane++)
    values[lane] = (double)((TWS_GLOBAL const float *)array)[at + tws_imin(lane, live - 1)];
  return tws_load(values);
}

TWS_INLINE void tws_store_as(int64_t single, TWS_GLOBAL char *array, int64_t at, int64_t live,
                             tws_real x) {
  if (!single) {
    tws_store_some((TWS_GLOBAL double *)array + at, live, x);
    return;
  }
  double values[TWS_LANES];
  tws_store(values, x);
  TWS_ROLLED
  for (int64_t lane = 0; lane < tws_imin(live, TWS_LANES); lane++)
    ((TWS_GLOBAL float *)array)[at + lane] = (float)values[TWS_LANES == 1 ? 0 : lane];
}
#endif

// Copies `rows` rows of `live` words, which lie `pitch` apart, into whole vectors and back.
TWS_INLINE void tws_pad_rows(uint32_t *to, TWS_GLOBAL const uint32_t *from, int64_t pitch,
                             int64_t rows, int64_t live) {
  TWS_ROLLED
  for (int64_t lane = 0; lane < TWS_LANES; lane++)
    for (int64_t row = 0; row < rows; row++)
      to[row * TWS_LANES + lane] = from[row * pitch + tws_imin(lane, live - 1)];
}

TWS_INLINE void tws_unpad_rows(TWS_GLOBAL uint32_t *to, const uint32_t *from, int64_t pitch,
                               int64_t rows, int64_t live) {
  TWS_ROLLED
  for (int64_t lane = 0; lane < tws_imin(live, TWS_LANES); lane++)
    for (int64_t row = 0; row < rows; row++)
      to[row * pitch + lane] = from[row * TWS_LANES + (TWS_LANES == 1 ? 0 : lane)];
}

// Loads table[the low 32 bits of index], one by one: gather instructions are slower on many
// processors.
TWS_INLINE tws_real tws_gather(TWS_GLOBAL const tws_scalar *table, tws_word index) {
  uint32_t indices[TWS_LANES];
  tws_scalar values[TWS_LANES];
  tws_store_u32(indices, tws_narrow(index));
  TWS_UNROLL
  for (int32_t lane = 0; lane < TWS_LANES; lane++)
    values[lane] = table[indices[lane]];
  return tws_load(values);
}

// Each lane loads the two neighbouring values at table + places[lane].
TWS_INLINE void tws_gather_pairs(TWS_GLOBAL const tws_scalar *table, const uint32_t *places,
                                 tws_real *first, tws_real *second) {
#ifdef tws_part_load_pairs
  tws_split even, odd;
  TWS_UNROLL
  for (int64_t p = 0; p < TWS_PARTS; p++) {
    even.parts[p] = tws_part_load_pairs(table, places + p * TWS_PART_LANES);
    odd.parts[p] = tws_part_load_pairs(table, places + p * TWS_PART_LANES + 1);
  }
  *first = tws_even_lanes(even.real, odd.real);
  *second = tws_odd_lanes(even.real, odd.real);
#else
  tws_scalar values[2][TWS_LANES];
  TWS_UNROLL
  for (int32_t lane = 0; lane < TWS_LANES; lane++) {
    values[0][lane] = table[places[lane]];
    values[1][lane] = table[places[lane] + 1];
  }
  *first = tws_load(values[0]);
  *second = tws_load(values[1]);
#endif
}

// table[index] in each lane, for an index below TWS_WINDOW that has been through tws_window_place.
#ifdef tws_part_pick
TWS_INLINE tws_real tws_pick(const tws_scalar *table, tws_word place) {
  TWS_RETURN_PARTS(tws_split, tws_part_pick(tws_part_load(table), TWS_PART(place))).real;
}
#else
#define TWS_WINDOW 1
#define tws_window_place(index) (index)

TWS_INLINE tws_real tws_pick(TWS_GLOBAL const tws_scalar *table, tws_word place) {
  (void)place;
  return TWS_REAL(*table);
}
#endif

// Transposes a square of registers. Each round moves one bit of an entry's column number to its row
// number.
TWS_INLINE void tws_transpose_parts(tws_part *rows) {
#ifdef tws_part_transpose
  tws_part_transpose(rows);
#elif TWS_LANES > 1
  TWS_UNROLL
  for (int32_t done = 1; done < TWS_PART_LANES; done *= 2) {
    tws_part next[TWS_PART_LANES];
    TWS_UNROLL
    for (int64_t i = 0; i < TWS_PART_LANES / 2; i++) {
      next[i] = tws_part_evens(rows[2 * i], rows[2 * i + 1]);
      next[i + TWS_PART_LANES / 2] = tws_part_odds(rows[2 * i], rows[2 * i + 1]);
    }
    TWS_UNROLL
    for (int64_t i = 0; i < TWS_PART_LANES; i++)
      rows[i] = next[i];
  }
#else
  (void)rows;
#endif
}

// The least and the greatest lane.
TWS_INLINE void tws_lane_range(tws_u32 x, uint32_t *least, uint32_t *greatest) {
#ifdef tws_lane_min
  *least = tws_lane_min(x);
  *greatest = ~tws_lane_min(~x);
#else
  uint32_t lanes[TWS_LANES];
  tws_store_u32(lanes, x);
  *least = *greatest = lanes[0];
  for (int32_t lane = 1; lane < TWS_LANES; lane++) {
    *least = lanes[lane] < *least ? lanes[lane] : *least;
    *greatest = lanes[lane] > *greatest ? lanes[lane] : *greatest;
  }
#endif
}

TWS_TABLE tws_scalar tws_lane_numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

TWS_INLINE tws_real tws_lane_number(void) {
  return tws_load(tws_lane_numbers);
}

#endif
