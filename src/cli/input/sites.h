// Where a field is wanted: the grid or the points that the flags give.
#ifndef TWS_CLI_INPUT_SITES_H
#define TWS_CLI_INPUT_SITES_H

#include "cli/cli.h"

// From --points, or from --grid with --cell and --origin. --cover lays the grid over `data`, which
// may be NULL.
tws_points sites_from_flags(const tws_points *data);
int64_t point_count(const tws_points *points);

// Warns if the data are too far from the sites to matter, for a covariance of this range.
void warn_if_apart(const tws_points *sites, const tws_points *data, double range);

#endif
