// The search for the maximum of the likelihood: its starting points, and its rounds.
#ifndef TWS_HOST_FIT_SEARCH_H
#define TWS_HOST_FIT_SEARCH_H

#include "likelihood.h"

// The caller sets the ascent's tolerance and limit. The search reports from 0 to 0.7 of the call's
// progress.
tws_status tws_likelihood_maximise(tws_call *call, tws_likelihood *likelihood, tws_trial *best,
                                   tws_ascent *ascent);

#endif
