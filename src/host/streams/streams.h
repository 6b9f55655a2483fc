// What the files about streams share.
#ifndef TWS_HOST_STREAMS_H
#define TWS_HOST_STREAMS_H

#include "host/core/handles.h"
#include "generators.h"

#define TWS_MAX_STREAMS ((int64_t)1 << 26)

// A stream, whole, on the host.
typedef struct {
  tws_state current;
  tws_starts starts;
} tws_record;

// All of a set's records, to be freed by the caller.
tws_status tws_streams_records(const tws_streams *streams, tws_record **records);

// Replaces every stream, or none.
tws_status tws_streams_replace(tws_streams *streams, const tws_record *records);

// Without records, the set is the `count` streams that the creator has just passed.
tws_status tws_streams_from_records(tws_context *context, const tws_record *records, int64_t count,
                                    tws_creator creator, tws_streams **streams);

tws_status tws_stream_count_check(int64_t count);

#endif
