// Random tables with given margins, by Patefield's method (1981): each cell in turn from its
// hypergeometric distribution. (rows - 1)(columns - 1) steps. The item is the table or a statistic.
//
// sizes: rows, columns and a tws_table_output. The kernel's table holds the grand total, the row
// totals, the column totals and, for a small total, log-factorials. Scratch: a real a column.
#ifndef TWS_KERNELS_TABLE_H
#define TWS_KERNELS_TABLE_H

#include "../item.h"
#include "hypergeometric.h"

#define TWS_TABLED_TOTAL 65536

typedef enum { TWS_TABLE_CELLS, TWS_TABLE_LOG_FACTORIALS, TWS_TABLE_CHISQ } tws_table_output;

#if TWS_REAL_BITS == 64
// (count - expected)^2 / expected, with the difference taken between whole numbers.
TWS_INLINE tws_real tws_chisq_term(tws_real count, double row, double column, double total) {
  const tws_real product = tws_times(row, column);
  const tws_real excess = tws_fma(count, total, -product) - tws_fma(row, column, -product);
  return excess * excess / tws_times(product, total);
}

TWS_INLINE void tws_table_item(const tws_fill_arguments *args, const tws_work *work, tws_item item,
                               tws_stream *stream) {
  const int64_t rows = args->sizes[0], columns = args->sizes[1];
  TWS_GLOBAL const double *row_totals = TWS_BUFFER(const double, TWS_FILL_TABLE) + 1;
  TWS_GLOBAL const double *column_totals = row_totals + rows,
                          *log_factorials = column_totals + columns;
  const double total = row_totals[-1];
  const bool tabled = total <= TWS_TABLED_TOTAL;

  for (int64_t j = 0; j < columns; j++)
    TWS_SCRATCH(tws_real, j) = TWS_REAL(column_totals[j]);
  // Compensation lets equal statistics tie, whatever the order of their cells.
  tws_sum statistic = {TWS_REAL(0), TWS_REAL(0)};
  double unplaced = total;
  for (int64_t i = 0; i < rows; i++) {
    tws_real row_left = TWS_REAL(row_totals[i]), left = TWS_REAL(unplaced);
    for (int64_t j = 0; j < columns; j++) {
      const tws_real column_left = TWS_SCRATCH(tws_real, j);
      tws_real count = i == rows - 1 ? column_left : row_left;
      if (i < rows - 1 && j < columns - 1)
        count = tws_hypergeometric(tws_next_uniform(stream), row_left, column_left, left,
                                   log_factorials, tabled);
      TWS_SCRATCH(tws_real, j) = column_left - count;
      row_left -= count;
      left -= column_left;
      if (args->sizes[2] == TWS_TABLE_LOG_FACTORIALS)
        tws_sum_add(&statistic,
                    -(tabled ? tws_gather(log_factorials, tws_as_word(count + TWS_ROUNDER))
                             : tws_log_factorial(count)));
      else if (args->sizes[2] == TWS_TABLE_CHISQ)
        tws_sum_add(&statistic, tws_chisq_term(count, row_totals[i], column_totals[j], total));
      else
        tws_item_put(args, work, item, i * columns + j, tws_as_count(count));
    }
    unplaced -= row_totals[i];
  }
  if (args->sizes[2] != TWS_TABLE_CELLS) tws_item_put(args, work, item, 0, statistic.total);
}

#define TWS_FAMILY table
#define TWS_FAMILY_ITEM tws_table_item
#include "../fill.h"
#endif

#endif
