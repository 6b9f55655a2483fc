// Points, and data at points, from files.
#ifndef TWS_CLI_INPUT_POINTS_H
#define TWS_CLI_INPUT_POINTS_H

#include "cli/cli.h"

tws_points read_points(const char *path);

typedef struct {
  tws_observations data;
  const char *name; // of the values
} survey;

survey read_survey(const char *path);

#endif
