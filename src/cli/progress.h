// The progress bar, which shows on a terminal once work has lasted half a second.
#ifndef TWS_CLI_PROGRESS_H
#define TWS_CLI_PROGRESS_H

#include "basics.h"

void progress_attach(tws_context *context);

// The library's next call covers things `first` up to `end` of `total`.
void progress_stage(int64_t first, int64_t end, int64_t total);
void progress_clear(void);

#endif
