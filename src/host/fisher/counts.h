// What the simulated and the exact test ask of their arguments.
#ifndef TWS_HOST_FISHER_COUNTS_H
#define TWS_HOST_FISHER_COUNTS_H

#include <twinstream/fisher.h>

tws_status tws_counts_check(tws_counts table);
tws_status tws_statistic_check(int64_t statistic);

#endif
