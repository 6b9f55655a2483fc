// Made-up measurements for the cases that fit and predict. They have the same bits everywhere,
// because the library draws them and no product here feeds a sum.
#ifndef TWS_CROSSVAL_SURVEYS_H
#define TWS_CROSSVAL_SURVEYS_H

#include "cases.h"

typedef enum {
  IN_PLANE,        // scattered over the unit square
  IN_SPACE,        // scattered over the unit cube
  ON_SPHERE,       // scattered over a square degree
  ON_LINE,         // scattered along the first axis
  ON_LATTICE,      // on the rows of a square lattice, so that distances tie
  AT_TEN_PLACES,   // ten places, each measured many times
  NEAR_TEN_PLACES, // the same, with a small error in each position
  IN_BOREHOLES     // down twenty shallow holes
} crossval_scatter;

// Draws `count` points, and one covariate for each. The memory lasts until crossval_release.
tws_status crossval_draw_points(crossval_result *result, crossval_scatter scatter, int64_t count,
                                tws_survey *survey);

// Gives the survey positive values: the squares of a field with this covariance and a mean of 8.
tws_status crossval_draw_values(crossval_result *result, tws_matern truth, tws_survey *survey);

#endif
