// What the spatial commands share about --neighbours.
#ifndef TWS_CLI_COMMANDS_NEIGHBOURS_H
#define TWS_CLI_COMMANDS_NEIGHBOURS_H

#include "cli/cli.h"

// For a fit or a prediction, where --neighbours 0 asks for dense work.
int64_t neighbours_option(int64_t usual);
// "dense", or "with 30 nearest neighbours".
const char *method_words(int64_t neighbours);

// As expect_dense_job, unless there are neighbours. It names the flag if dense work would be slow.
void expect_spatial_job(double sets, double points, double vectors, int64_t neighbours);
// As must, but names the flag if the memory will not do.
void must_fit(tws_status status);

#endif
