// All that a factor needs to know of a pattern. It is found once, on the host.
#ifndef TWS_HOST_SPARSE_ANALYSIS_H
#define TWS_HOST_SPARSE_ANALYSIS_H

#include "schedule.h"
#include "symmetric.h"

typedef struct {
  tws_symmetric pattern;
  int32_t nodes;
  int32_t *order, *positions; // the node of each column of L, and the column of each node
  int64_t entries, stored;    // of L; and of its panels, with their zeros
  int32_t panel_count, level_count;
  tws_level *levels;
  char *lists; // what the kernels read
  tws_lists offsets;
  tws_address device_lists, device_positions;
} tws_analysis;

#define TWS_HOST_LIST(analysis, type, name)                                                        \
  ((const type *)(const void *)((analysis)->lists + (analysis)->offsets.name))

// `order` may be NULL. The analysis refers to the pattern, and its memory belongs to the call.
// `sets` serves to refuse early a factor that would not fit.
tws_status tws_analyse(tws_call *call, const tws_symmetric *pattern, const int32_t *order,
                       int64_t sets, tws_analysis *analysis);

// Refuses so many doubles in one buffer, beside so many others, if the backend has no room for
// them.
tws_status tws_check_room(const tws_call *call, const char *what, double values, double others);

#endif
