// Draws the same cell of many tables. A quick estimate (estimates.h) decides it for most. The
// others are packed into whole vectors for the exact search (hypergeometric.h), called the walk. On
// a GPU the batch is the thread's one table.
#ifndef TWS_KERNELS_BATCH_H
#define TWS_KERNELS_BATCH_H

#include "../core/stream.h"
#include "estimates.h"

#define TWS_TABLED_TOTAL 65536
#define TWS_BATCH_TABLES 512
#define TWS_BATCH_VECTORS (TWS_LANES == 1 ? 1 : TWS_BATCH_TABLES / TWS_LANES)

#if TWS_REAL_BITS == 64
// The arrays have an entry for each table.
typedef struct {
  int32_t vectors;
  tws_word_format format;
  double grand_total;
  TWS_GLOBAL const double
      *log_factorials; // up to the grand total, if that is at most TWS_TABLED_TOTAL
  uint32_t rows[TWS_BATCH_VECTORS * TWS_LANES], columns[TWS_BATCH_VECTORS * TWS_LANES],
      totals[TWS_BATCH_VECTORS * TWS_LANES];
  uint32_t words[TWS_BATCH_VECTORS * TWS_LANES], counts[TWS_BATCH_VECTORS * TWS_LANES];
  uint32_t doubts[TWS_BATCH_VECTORS]; // a bit for each lane
} tws_table_batch;

// A constant on a GPU, so that the arrays become registers.
TWS_INLINE int32_t tws_vectors_in(const tws_table_batch *batch) {
  return TWS_LANES == 1 ? 1 : batch->vectors;
}

TWS_INLINE tws_cell_margins tws_margins_in(const tws_table_batch *batch, int64_t vector) {
  const int64_t at = vector * TWS_LANES;
  const tws_cell_margins cell = {tws_load_u32(batch->rows + at), tws_load_u32(batch->columns + at),
                                 tws_load_u32(batch->totals + at)};
  return cell;
}

TWS_INLINE tws_single tws_rough_uniform(const tws_table_batch *batch, int64_t vector) {
  const float scale = (float)batch->format.scale * (float)(1 + (batch->format.max >> 31));
  return tws_single_of(
             tws_31_bits_of(batch->format, tws_load_u32(batch->words + vector * TWS_LANES))) *
         scale;
}

TWS_INLINE void tws_keep_estimate(tws_table_batch *batch, int64_t vector, tws_estimate found) {
  tws_store_u32(batch->counts + vector * TWS_LANES, found.count);
  batch->doubts[vector] = tws_lanes_not_positive(found.slack);
}

TWS_INLINE void tws_expand_batch(tws_table_batch *batch, bool small) {
  enum { AT_ONCE = TWS_LANES == 1 ? 1 : 8 }; // vectors, whose stages then stay in the level-1 cache
  tws_expansion expansions[AT_ONCE];
  for (int32_t first = 0; first < tws_vectors_in(batch); first += AT_ONCE) {
    const int32_t count = (int32_t)tws_imin(tws_vectors_in(batch) - first, AT_ONCE);
    TWS_UNROLL
    for (int32_t stage = 0; stage < TWS_EXPANSION_STAGES; stage++) {
      TWS_ROLLED
      for (int32_t i = 0; i < count; i++)
        tws_expansion_stage(stage, tws_margins_in(batch, first + i),
                            tws_rough_uniform(batch, first + i), small, 1, &expansions[i]);
    }
    TWS_ROLLED
    for (int32_t i = 0; i < count; i++)
      tws_keep_estimate(batch, first + i, tws_estimate_by_expansion(&expansions[i]));
  }
}

TWS_INLINE void tws_estimate_batch(tws_table_batch *batch, tws_cell_method method) {
  const bool small = batch->grand_total <= TWS_SINGLE_TOTAL;
  if (method == TWS_BY_EXPANSION) tws_expand_batch(batch, small);
  for (int32_t i = 0; i < tws_vectors_in(batch) && method == TWS_BY_SERIES; i++)
    tws_keep_estimate(
        batch, i,
        tws_estimate_by_series(tws_margins_in(batch, i), tws_rough_uniform(batch, i), small, 1));
  for (int32_t i = 0; i < tws_vectors_in(batch) && method == TWS_IN_DOUBLES; i++) {
    const tws_real u =
        tws_uniform_of(batch->format, tws_load_u32(batch->words + (int64_t)i * TWS_LANES));
    tws_keep_estimate(batch, i, tws_estimate_in_doubles(tws_margins_in(batch, i), u, 1));
  }
  for (int32_t i = 0; i < tws_vectors_in(batch) && method == TWS_BY_WALK; i++)
    batch->doubts[i] = (1u << TWS_LANES) - 1;
}

// Walks for `count` tables, by their numbers in the batch. Spare lanes repeat the first.
TWS_INLINE void tws_walk_tables(tws_table_batch *batch, const int32_t *tables, int32_t count) {
  uint32_t rows[TWS_LANES], columns[TWS_LANES], totals[TWS_LANES], words[TWS_LANES];
  TWS_ROLLED
  for (int32_t lane = 0; lane < TWS_LANES; lane++) {
    const int32_t table = TWS_LANES == 1 ? 0 : tables[lane < count ? lane : 0];
    rows[lane] = batch->rows[table];
    columns[lane] = batch->columns[table];
    totals[lane] = batch->totals[table];
    words[lane] = batch->words[table];
  }
  const tws_real counts = tws_hypergeometric(
      tws_uniform_of(batch->format, tws_load_u32(words)), tws_real_of(tws_load_u32(rows)),
      tws_real_of(tws_load_u32(columns)), tws_real_of(tws_load_u32(totals)), batch->log_factorials,
      batch->grand_total <= TWS_TABLED_TOTAL);
  tws_store_u32(words, tws_whole_of(counts));
  TWS_ROLLED
  for (int32_t lane = 0; lane < count; lane++)
    batch->counts[TWS_LANES == 1 ? 0 : tables[lane]] = words[TWS_LANES == 1 ? 0 : lane];
}

// Fills the counts from the margins and the words.
TWS_INLINE void tws_decide_cells(tws_table_batch *batch, tws_cell_method method) {
  tws_estimate_batch(batch, method);
  int32_t tables[TWS_BATCH_VECTORS * TWS_LANES + 1], count = 0;
  for (int32_t i = 0; i < tws_vectors_in(batch); i++) {
    // A vector mostly has no doubt or one, and a branch between those two would be mispredicted.
    uint32_t doubts = batch->doubts[i];
    do {
      tables[count] = i * TWS_LANES + tws_trailing_zeros(doubts | 1u << 31);
      count += doubts != 0;
      doubts &= doubts - 1;
    } while (doubts);
  }
  for (int32_t first = 0; first < count; first += TWS_LANES)
    tws_walk_tables(batch, tables + first, (int32_t)tws_imin(count - first, TWS_LANES));
}
#endif

#endif
