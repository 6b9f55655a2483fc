// A column as a categorical variable: its levels, and the level of each row.
#ifndef TWS_CLI_INPUT_FACTORS_H
#define TWS_CLI_INPUT_FACTORS_H

#include "selection.h"

typedef struct {
  const char **levels; // sorted: numbers by value, then text, then totals
  int32_t count;
  int32_t *codes; // for each of the rows, its place among the levels
} factor;

factor factor_of(const input *from, int32_t column, row_list rows);

// Finds two labels that differ only in case or punctuation, such as "Male" and "male.".
bool find_twins(const char *const *labels, int32_t count, const char *twins[2]);
void warn_of_twin_levels(const input *from, int32_t column, const factor *variable);

#endif
