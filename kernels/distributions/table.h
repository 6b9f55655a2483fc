// Random tables with given margins, by Patefield's method (1981): each cell in turn from its
// hypergeometric distribution. (rows - 1)(columns - 1) steps. The item is the table or a statistic.
//
// sizes: rows, columns and a tws_table_output. The kernel's table holds the grand total, the row
// totals, the column totals and, for a small total, log-factorials. Scratch: what is left of each
// column, for each table.
#ifndef TWS_KERNELS_TABLE_H
#define TWS_KERNELS_TABLE_H

#include "../sampling/item.h"
#include "../tables/batch.h"

// A table's cost is its sum of log-factorials, less a large part that the margins fix. So costs
// order the tables in the same way, and keep the digits that tell near ties apart.
typedef enum {
  TWS_TABLE_CELLS,
  TWS_TABLE_LOG_FACTORIALS,
  TWS_TABLE_CHISQ,
  TWS_TABLE_COSTS
} tws_table_output;

#if TWS_REAL_BITS == 64
// (count - expected) * total, with the difference taken between whole numbers.
TWS_INLINE tws_real tws_scaled_excess(tws_real count, double row, double column, double total) {
  const tws_real product = tws_times(row, column);
  return tws_fma(count, total, -product) - tws_fma(row, column, -product);
}

// (count - expected)^2 / expected
TWS_INLINE tws_real tws_chisq_term(tws_real count, double row, double column, double total) {
  const tws_real excess = tws_scaled_excess(count, row, column, total);
  return excess * excess / tws_times(tws_times(row, column), total);
}

// count log(count / expected) - excess, where excess = count - expected. tws_deviance works from
// 1 - excess / count, which loses the digits of a small expected count.
TWS_INLINE tws_real tws_cell_deviance(tws_real count, tws_real expected, tws_real excess) {
  return tws_select(tws_less(2 * expected, count),
                    tws_fma(count, tws_log(tws_max(count / expected, 1)), -excess),
                    tws_deviance(count, excess));
}

// A cell's part of its table's cost; src/host/fisher/exact.h has the formula.
TWS_OUTLINE tws_real tws_cost_term(tws_real count, double row, double column, double total) {
  return tws_cell_deviance(count, tws_times(row, column) / total,
                           tws_scaled_excess(count, row, column, total) / total) +
         tws_factorial_rest(count);
}

#ifdef TWS_CORE_KERNELS
// A multiple of the steps that any generator takes at once (see generator.h).
#define TWS_WORDS_AT_ONCE 4

// On a GPU, the scratch memory of neighbouring threads interleaves in words as wide as a real.
#if TWS_LANES == 1
#define TWS_LEFT_IN_COLUMN(column, vector) TWS_SCRATCH(tws_word, column)
#else
#define TWS_LEFT_IN_COLUMN(column, vector) TWS_SCRATCH(tws_u32, (column)*vectors + (vector))
#endif

// Adds a cell to its tables' statistics, or writes it out. Compensation lets equal statistics tie,
// whatever the order of their cells.
TWS_INLINE void tws_record_cells(const tws_fill_arguments *args, const tws_work *work,
                                 const tws_table_batch *batch, tws_item items, int64_t row,
                                 int64_t column, tws_sum *statistics) {
  TWS_GLOBAL const double *margins = TWS_BUFFER(const double, TWS_FILL_TABLE) + 1;
  if (args->sizes[2] == TWS_TABLE_LOG_FACTORIALS && batch->grand_total <= TWS_TABLED_TOTAL) {
    // All the look-ups come first: a vector cannot be loaded quickly from values just stored.
    double terms[TWS_BATCH_VECTORS * TWS_LANES];
    TWS_UNGATHERED double *table = batch->log_factorials;
    for (int64_t i = 0; i < tws_vectors_in(batch); i++) {
      TWS_UNROLL
      for (int64_t lane = 0; lane < TWS_LANES; lane++)
        terms[i * TWS_LANES + lane] = table[batch->counts[i * TWS_LANES + lane]];
    }
    for (int64_t i = 0; i < tws_vectors_in(batch); i++)
      tws_sum_add(&statistics[i], -tws_load(terms + i * TWS_LANES));
    return;
  }
  for (int64_t i = 0; i < tws_vectors_in(batch); i++) {
    const tws_real count = tws_real_of(tws_load_u32(batch->counts + i * TWS_LANES));
    const tws_item own = {items.index + i * TWS_LANES, items.live - i * TWS_LANES};
    if (args->sizes[2] == TWS_TABLE_CELLS)
      tws_item_put(args, work, own, row * args->sizes[1] + column, tws_as_count(count));
    else if (args->sizes[2] == TWS_TABLE_COSTS)
      tws_sum_add(
          &statistics[i],
          tws_cost_term(count, margins[row], margins[args->sizes[0] + column], batch->grand_total));
    else
      tws_sum_add(&statistics[i],
                  args->sizes[2] == TWS_TABLE_CHISQ
                      ? tws_chisq_term(count, margins[row], margins[args->sizes[0] + column],
                                       batch->grand_total)
                      : -tws_log_factorial(count));
  }
}

// A table from each of the `items.live` streams from number `first` on, all a cell at a time.
TWS_INLINE void tws_draw_tables(const tws_fill_arguments *args, const tws_work *work, int64_t first,
                                tws_item items) {
  const int64_t rows = args->sizes[0], columns = args->sizes[1];
  TWS_GLOBAL uint32_t *states = TWS_BUFFER(uint32_t, TWS_FILL_STATES);
  TWS_GLOBAL const double *row_totals = TWS_BUFFER(const double, TWS_FILL_TABLE) + 1,
                          *column_totals = row_totals + rows;
  const int32_t vectors = TWS_LANES == 1 ? 1 : (int32_t)((items.live + TWS_LANES - 1) / TWS_LANES);
  tws_table_batch batch;
  batch.vectors = vectors;
  batch.format = tws_format_of(tws_generator_in(states, args->set_size));
  batch.grand_total = row_totals[-1];
  batch.log_factorials = column_totals + columns;
  tws_sum statistics[TWS_BATCH_VECTORS];
  tws_u32 words[TWS_BATCH_VECTORS * TWS_WORDS_AT_ONCE];
  for (int64_t i = 0; i < vectors; i++) {
    statistics[i].total = statistics[i].lost = TWS_REAL(0);
    for (int64_t j = 0; j < columns; j++)
      TWS_LEFT_IN_COLUMN(j, i) = tws_whole_of(TWS_REAL(column_totals[j]));
  }
  int64_t undrawn = (rows - 1) * (columns - 1);
  int32_t drawn = 0, used = 0;
  double unplaced = batch.grand_total;
  for (int64_t row = 0; row < rows; unplaced -= row_totals[row++]) {
    for (int64_t i = 0; i < vectors; i++) {
      tws_store_u32(batch.rows + i * TWS_LANES, tws_whole_of(TWS_REAL(row_totals[row])));
      tws_store_u32(batch.totals + i * TWS_LANES, tws_whole_of(TWS_REAL(unplaced)));
    }
    // The cell's expected margins choose the method, so that all the tables share one.
    const float per_total = 1 / (float)(batch.grand_total + 1e-9);
    float columns_left = (float)batch.grand_total;
    for (int64_t column = 0; column < columns; columns_left -= (float)column_totals[column++]) {
      const bool is_free = row < rows - 1 && column < columns - 1;
      if (is_free && used == drawn) {
        drawn = (int32_t)tws_imin(undrawn, TWS_WORDS_AT_ONCE);
        undrawn -= drawn;
        used = 0;
        tws_draw_words(states, args->set_size, first, first + items.live, drawn, words);
      }
      for (int64_t i = 0; i < vectors; i++) {
        const tws_u32 in_column = (tws_u32)TWS_LEFT_IN_COLUMN(column, i);
        tws_store_u32(batch.columns + i * TWS_LANES, in_column);
        if (is_free)
          tws_store_u32(batch.words + i * TWS_LANES, words[i * drawn + used]);
        else
          tws_store_u32(batch.counts + i * TWS_LANES,
                        row == rows - 1 ? in_column : tws_load_u32(batch.rows + i * TWS_LANES));
      }
      used += is_free;
      if (is_free)
        tws_decide_cells(
            &batch, tws_cell_method_for((float)row_totals[row] * columns_left * per_total,
                                        (float)column_totals[column] * (float)unplaced * per_total,
                                        (float)unplaced * columns_left * per_total));
      for (int64_t i = 0; i < vectors && row < rows - 1; i++) {
        const tws_cell_margins cell = tws_margins_in(&batch, i);
        const tws_u32 count = tws_load_u32(batch.counts + i * TWS_LANES);
        TWS_LEFT_IN_COLUMN(column, i) = cell.column - count;
        tws_store_u32(batch.rows + i * TWS_LANES, cell.row - count);
        tws_store_u32(batch.totals + i * TWS_LANES, cell.total - cell.column);
      }
      tws_record_cells(args, work, &batch, items, row, column, statistics);
    }
  }
  for (int64_t i = 0; i < vectors && args->sizes[2] != TWS_TABLE_CELLS; i++)
    tws_item_store(args, work, items.index + i * TWS_LANES, items.live - i * TWS_LANES,
                   statistics[i].total);
}

// A work item has at most one batch of streams.
TWS_KERNEL(tws_fill_table, tws_fill_arguments) {
  const int64_t first = work->index * args->span, live = tws_imin(args->span, args->items - first);
  for (int64_t round = 0; round < args->rounds; round++) {
    const tws_item items = {round * args->round_size + first, live};
    tws_draw_tables(args, work, first, items);
  }
}
#endif
#endif

#endif
