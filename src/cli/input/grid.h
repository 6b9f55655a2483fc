// The grid that --grid describes, with --cell and --origin or --cover.
#ifndef TWS_CLI_INPUT_GRID_H
#define TWS_CLI_INPUT_GRID_H

#include "points.h"

// --cover lays the grid over `data`, which may be NULL. *axes receives how many sizes --grid has.
tws_grid grid_from_flags(const survey *data, int32_t *axes);

#endif
