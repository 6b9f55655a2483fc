// Matérn parameter sets, from a file or the command line.
#ifndef TWS_CLI_INPUT_SETS_H
#define TWS_CLI_INPUT_SETS_H

#include "cli/cli.h"

// The sets of --params, or the one that name=value settings give. `extra` is a further setting that
// the command takes, or NULL.
tws_matern *read_sets(const char *extra, int64_t *count);
// The same, but a setting may list a value for each set, as in range=10,20.
tws_matern *read_listed_sets(const char *extra, int64_t *count);
void print_matern_help(void);

#endif
