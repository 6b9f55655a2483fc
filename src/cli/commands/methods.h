// What the spatial commands share about their methods: dense, nearest neighbours, and the FFT.
#ifndef TWS_CLI_COMMANDS_METHODS_H
#define TWS_CLI_COMMANDS_METHODS_H

#include <jansson.h>

#include "cli/input/sites.h"

// For a fit or a prediction, where --neighbours 0 asks for dense work.
int64_t neighbours_option(int64_t usual);
// "dense", or "with 30 nearest neighbours".
const char *method_words(int64_t neighbours);

// --method.
tws_field_method field_method(void);
// --tolerance, or 0 for the default.
double tolerance_option(void);
// Its `torus`, with as many sizes as the grid has, and its `covariance_error`.
json_t *json_embedding(const tws_embedding_info *info, const site_set *sites);
const char *embedding_words(const tws_embedding_info *info, const site_set *sites);

// Has the library refuse or warn about a job, and tells `auto` its cost. It adds --lonlat itself.
void review_job(tws_field_job job);

#endif
