// A contingency table from a file in any of its forms, without its margins of totals.
#ifndef TWS_CLI_INPUT_COUNTS_H
#define TWS_CLI_INPUT_COUNTS_H

#include "cli/cli.h"

typedef struct {
  tws_counts counts;
  int64_t total;
  const char **row_names, **column_names; // NULL if the file has none
} count_table;

count_table read_counts(const char *path);

#endif
