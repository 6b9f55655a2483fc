// What a run of cells holds: numbers, words or nothing, and how its numbers go.
#ifndef TWS_CLI_INPUT_CENSUS_H
#define TWS_CLI_INPUT_CENSUS_H

#include "cells.h"
#include "number_runs.h"

typedef struct {
  int32_t numbers, words, missing;
  int32_t totals; // labels such as Total, which stand beside labels of any kind
  number_run run;
  bool fractions; // some number has a sign or a decimal point
  bool sorted;    // the words are in alphabetical order
} census;

census census_of_row(const cells *table, int32_t row, int32_t from);
census census_of_column(const cells *table, int32_t column, int32_t from, int32_t end);

static inline bool is_numeric(census seen) {
  return seen.numbers > 0 && seen.numbers >= seen.words;
}

static inline bool is_text(census seen) {
  return seen.words > 0 && seen.numbers == 0;
}

#endif
