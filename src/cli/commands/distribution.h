// A distribution from the command line.
#ifndef TWS_CLI_COMMANDS_DISTRIBUTION_H
#define TWS_CLI_COMMANDS_DISTRIBUTION_H

#include "cli/cli.h"

typedef struct {
  tws_distribution distribution;
  const char *description;
  // For a parameter whose file has a row for each item: those rows, and their length.
  double *rows[TWS_MAX_PARAMETERS];
  int64_t lengths[TWS_MAX_PARAMETERS];
  tws_shape item;
  // For a subset with weights=, which is drawn by tws_sample_weighted and not from `distribution`.
  const double *weights;
  int64_t weight_count;
} chosen_distribution;

chosen_distribution distribution_from_words(const char *name, int64_t items);
void print_distributions(void);

#endif
