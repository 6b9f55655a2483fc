// The caller's survey: checking it, and preparing its covariates.
#ifndef TWS_HOST_FIT_SURVEY_H
#define TWS_HOST_FIT_SURVEY_H

#include "host/geometry/points.h"

enum { TWS_MAX_COVARIATES = 1000 };

// Checks a survey's points and covariates, and counts the points. Errors call them `name`.
tws_status tws_survey_check(const tws_survey *survey, const char *name, int64_t *count);

// How a message names a covariate. `text` is room for TWS_TEXT_SIZE bytes.
const char *tws_covariate_label(const tws_survey *survey, int64_t column, char *text);

// A longitude has many values for one place, and so has a covariate that is the longitude. This
// gives such a covariate of `survey` the one value that lies among the longitudes of `data`. The
// two may be the same survey, and both must have been checked.
tws_status tws_survey_unwrap(tws_call *call, const tws_survey *data, tws_survey *survey);

#endif
