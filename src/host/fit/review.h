// The warnings that fits and predictions share.
#ifndef TWS_HOST_FIT_REVIEW_H
#define TWS_HOST_FIT_REVIEW_H

#include "messages.h"

void tws_warn_of_clusters(int64_t clusters, int64_t neighbours, tws_listener listener);

#endif
