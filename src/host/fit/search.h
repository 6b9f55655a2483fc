// The search for the maximum of the likelihood: its starting points, and its rounds.
#ifndef TWS_HOST_FIT_SEARCH_H
#define TWS_HOST_FIT_SEARCH_H

#include "likelihood.h"

// The caller sets the ascent's tolerance and limit. The search reports from 0 to 0.7 of the call's
// progress.
tws_status tws_likelihood_maximise(tws_call *call, tws_likelihood *likelihood, tws_trial *best,
                                   tws_ascent *ascent);

// Whether the data are so few that the search tries several starts.
bool tws_has_several_starts(const tws_likelihood *likelihood);

// The first part of that search alone, which keeps the present neighbours.
tws_status tws_likelihood_restart(tws_call *call, tws_likelihood *likelihood, tws_trial *best,
                                  tws_ascent *ascent);

// A later round starts at least this far from an infinite shape and from a nugget of 0.
#define TWS_RESTART_DISTANCE 0.02

// Refuses a search that found no parameters at which the likelihood exists.
tws_status tws_require_finite(const tws_trial *best);

#endif
