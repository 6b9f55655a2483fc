#include "exact.h"
#include "kernels/distributions/table.h"

tws_cell_terms tws_cell_terms_of(const tws_margins *table, int64_t row, int64_t column,
                                 int64_t count) {
  // Both products are below 2^62, so their difference is exact.
  const int64_t product = table->row_totals[row] * table->column_totals[column];
  const double x = (double)count, expected = (double)product / (double)table->total,
               excess = (double)(count * table->total - product) / (double)table->total;
  const double deviance = tws_cell_deviance(x, expected, excess);
  const double cost = deviance + tws_factorial_rest(x);
  return (tws_cell_terms){deviance, cost,
                          table->chisq ? tws_times(excess, excess) / expected : cost};
}
