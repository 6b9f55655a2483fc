// Failing with a kind and details. check.h has the plain failures.
#ifndef TWS_HOST_CORE_STATUS_H
#define TWS_HOST_CORE_STATUS_H

#include "messages.h"

// Makes a copy of the message this thread's latest error.
void tws_error_keep(tws_message message);

// return TWS_REFUSE(status, KIND, finding, advice, details...);
#define TWS_REFUSE(status, ...) (tws_error_keep(TWS_MESSAGE(__VA_ARGS__)), status)

#endif
