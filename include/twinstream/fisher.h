// Fisher's exact test for an r x c table, by simulation or by enumeration.
#ifndef TWINSTREAM_FISHER_H
#define TWINSTREAM_FISHER_H

#include "array.h"
#include "frame.h"
#include "streams.h"

TWS_BEGIN

typedef enum tws_statistic {
  TWS_STATISTIC_FISHER = 0, // -sum log(n!), where smaller is more extreme
  TWS_STATISTIC_CHISQ = 1   // Pearson's, where larger is
} tws_statistic;

// Row-major counts, whose total is at most 2^31 - 1.
typedef struct tws_counts {
  const int64_t *values;
  int64_t rows, columns;
} tws_counts;

typedef struct tws_fisher_options {
  int64_t statistic;     // a tws_statistic
  double confidence;     // of the interval; 0 means 0.95
  tws_array *statistics; // receives each replicate's statistic: TWS_F64, without padding
  int64_t reserved[5];
} tws_fisher_options;

typedef struct tws_fisher_result {
  double p_value; // (1 + count) / (replicates + 1)
  double std_error;
  double conf_int[2]; // Wilson's interval for the exact p-value
  double statistic;   // of the observed table
  int64_t replicates;
  int64_t count; // simulated tables at least as extreme, ties included
  int64_t reserved[5];
} tws_fisher_result;

// Empty rows and columns are dropped. Replicate i then takes (rows - 1)(columns - 1) steps of
// stream i mod S. Needs fp64.
TWS_API tws_status tws_fisher_test(tws_streams *streams, tws_counts table, int64_t replicates,
                                   const tws_fisher_options *options, tws_fisher_result *result);

// Works out the p-value, error and interval from result->count and result->replicates. Use it
// after adding up those two over the parts of a test that you divided.
TWS_API tws_status tws_fisher_summarise(tws_fisher_result *result,
                                        const tws_fisher_options *options);

// NaN stands for a value that was not found.
typedef struct tws_fisher_exact_result {
  double p_value;       // two-sided, for options.statistic
  double less, greater; // 2 x 2 tables: the chance of a first count at most, and at least, this one
  int64_t reserved[5];
} tws_fisher_exact_result;

// The p-values that tws_fisher_test estimates, to a relative 1e-9 down to 1e-300. Every 2 x 2 table
// has them. A larger one has p_value if it can be enumerated in a fixed number of steps, about 0.1
// s, and otherwise NaN, which is no error. It runs on the calling thread and draws nothing.
TWS_API tws_status tws_fisher_exact(tws_counts table, const tws_fisher_options *options,
                                    tws_fisher_exact_result *result);

// The cost of tws_fisher_test with so many streams.
TWS_API tws_cost tws_fisher_cost(int64_t streams, tws_counts table, int64_t replicates);

typedef enum tws_table_side { TWS_TABLE_ROWS, TWS_TABLE_COLUMNS } tws_table_side;

typedef struct tws_total {
  int64_t line;             // the row or column, from 0, that is the sum of the others; or -1
  int64_t labelled;         // whether that line's label also says that it is a total
  int64_t mislabelled_last; // whether the last line is labelled as a total, but is not the sum
  int64_t reserved[3];
} tws_total;

// Looks for a row, or a column, of totals. That is a line with a label such as "Total" which is the
// sum of the others, or failing that, a last line which is their sum. `labels` may be NULL.
TWS_API tws_status tws_counts_find_total(tws_counts table, tws_table_side side,
                                         const char *const *labels, tws_total *total);

// Both arrays go by tws_table_side.
typedef struct tws_counts_labels {
  const char **names[2]; // a label for each line; may be NULL
  int64_t no_total[2];   // if not 0, the caller knows that no such line holds totals
  int64_t last_is_total; // if not 0, a last line that adds up is a total, whatever its label
  // The tws_table_form in which the table was given. Only the table form can have unlabelled
  // totals, and the case form has none.
  int64_t form;
  int64_t form_is_judged; // if not 0, the user or tws_frame_read has settled that form
  int64_t
      lines_are_chosen; // if not 0, the user named the columns, so none is taken for percentages
  int64_t reserved[2];
} tws_counts_labels;

// Drops a row and a column of totals, and any lines of percentages, in place, and sends a note of
// each. `values` must be the table's own. The labels move up to match, and `no_total` is set for a
// side that lost a line.
TWS_API tws_status tws_counts_drop_totals(tws_counts *table, int64_t *values,
                                          tws_counts_labels *labels, tws_listener listener);

// Warns of totals among the counts, and of a table in which there is nothing to test. `labels` may
// be NULL.
TWS_API tws_status tws_counts_review(tws_counts table, const tws_counts_labels *labels,
                                     tws_listener listener);

// The sum of log(n!) over the table.
TWS_API tws_status tws_log_factorial_sum(tws_counts table, double *sum);

TWS_END

#endif
