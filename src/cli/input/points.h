// Points, and data at points, from files.
#ifndef TWS_CLI_INPUT_POINTS_H
#define TWS_CLI_INPUT_POINTS_H

#include "files.h"

typedef struct {
  tws_survey data;
  int32_t axes;
  // As the flags take them: a name, or a number if the file has no header.
  const char *column, *coordinates[3];
  const char *name; // of the values
} survey;

// The values of --column, and the --covariates if the command has them.
survey read_survey(const char *path);
survey parse_survey(contents file);

// Points alone. `like` is the data that they go with, whose covariates they must have, or NULL.
survey read_points(const char *path, const survey *like);

// The coordinate that a covariate repeats, from 0, or -1.
int32_t axis_of_covariate(const survey *data, int64_t covariate);

// The points as a job's locations, which point into `points`.
tws_locations survey_locations(const survey *points);

// `vertical_ratio=`, or 1 if it is absent.
double vertical_ratio(void);

// From all x, then all y, then all z.
tws_points points_from(double *coordinates, int64_t count, int32_t axes);
// A coordinate of a list or a grid.
double coordinate_at(const tws_points *points, int64_t index, int32_t axis);

#endif
