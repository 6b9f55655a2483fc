// The job of the `gmrf` command, as its flags and files state it.
#ifndef TWS_CLI_COMMANDS_GMRF_H
#define TWS_CLI_COMMANDS_GMRF_H

#include "cli/input/sites.h"
#include "cli/input/sparse/stated.h"

typedef struct {
  stated_matrix nodes; // the precision or the graph; on a grid it has only a number of rows
  site_set sites;      // empty without --grid
  survey given;        // if the data have coordinates
  tws_gmrf_values values;
  tws_gmrf_options options;
  int64_t sets;
  tws_sparse *matrices[4]; // to destroy
  int32_t matrix_count;
} gmrf_job;

void read_gmrf_job(gmrf_job *job);

#endif
