// Exact p-values, from the probabilities of whole tables in their saddle-point form.
//
// A cell with count x and expected count e has the cost x log(x/e) + e - x + rest(x), where
// rest(x) = log x! - x log x + x. Then
//
//   log P(table) = sum of rest(row totals) + sum of rest(column totals) - rest(N) - sum of costs.
//
// No large terms cancel there, as log-factorials would, so counts in the billions keep their
// digits.
#ifndef TWS_HOST_FISHER_EXACT_H
#define TWS_HOST_FISHER_EXACT_H

#include <math.h>
#include <stdbool.h>
#include <twinstream/fma.h>
#include <twinstream/fisher.h>

// The lowest score that ties with this one. Scores tie if they differ by less than a share of
// 1e-11, and their rounding errors are 100 times smaller.
static inline double tws_least_extreme(double score, bool chisq) {
  return tws_fma_f64(score + !chisq, -1e-11, score);
}

// A table without empty rows or columns. There are no more rows than columns, and both rise by
// total.
typedef struct {
  int64_t rows, columns, total;
  const int64_t *row_totals, *column_totals;
  bool chisq;
  double least_extreme; // the observed score, less what rounding could take from a tie
  double log_chance;    // of the observed table
} tws_margins;

typedef struct {
  double deviance; // the cost without rest(x)
  double cost;
  double score; // its term of the statistic, where larger is more extreme
} tws_cell_terms;

tws_cell_terms tws_cell_terms_of(const tws_margins *table, int64_t row, int64_t column,
                                 int64_t count);

// The chance of a score of at least table->least_extreme, or NaN if that takes too many steps.
tws_status tws_enumerate_tables(const tws_margins *table, double *p_value);

#endif
