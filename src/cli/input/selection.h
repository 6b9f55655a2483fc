// The numbers in chosen columns, without the rows that --drop-missing or --missing leaves out.
#ifndef TWS_CLI_INPUT_SELECTION_H
#define TWS_CLI_INPUT_SELECTION_H

#include "columns.h"

typedef struct {
  int32_t *at;
  int32_t count;
} row_list;

// Refuses a missing value in these columns, unless the flags drop its row.
row_list complete_rows(const input *from, column_list columns);

typedef struct {
  double *values; // row-major
  int32_t rows, columns;
  const char **names;
  row_list source; // the data frame's rows
} selection;

// In a data frame, it warns of a value that looks like a code for "missing", such as -9999.
selection select_values(const input *from, column_list columns, number_kind kind);
// The same for `axes` coordinates, then `covariates`, and then any values. A code that could be a
// covariate's value, such as 0, applies to a covariate only if --missing names that column.
selection select_measurements(const input *from, column_list columns, int32_t axes,
                              int32_t covariates);
// All the numeric columns.
selection select_matrix(const input *from, number_kind kind);

double *selected_column(const selection *chosen, int32_t column);

#endif
