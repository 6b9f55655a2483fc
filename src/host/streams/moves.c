// Jumps, substreams and rewinding. These are set-up, so the host does them.
#include "streams.h"

typedef enum { FROM_CURRENT, FROM_SUBSTREAM, FROM_STREAM } origin;

// A move from a start lands on the start of a substream.
static tws_status move(tws_streams *streams, origin from, int64_t multiple, int32_t power) {
  tws_record *records;
  TWS_TRY(tws_streams_records(streams, &records));
  const tws_jump jump = tws_jump_of(multiple, power);
  for (tws_record *record = records; record < records + streams->count; record++) {
    const tws_state origins[] = {record->current, record->starts.substream, record->starts.stream};
    record->current = tws_jump_apply(&jump, origins[from]);
    if (from != FROM_CURRENT) record->starts.substream = record->current;
  }
  const tws_status status = tws_streams_replace(streams, records);
  free(records);
  return status;
}

tws_status tws_streams_advance(tws_streams *streams, int64_t steps) {
  return move(streams, FROM_CURRENT, steps, 0);
}

tws_status tws_streams_jump(tws_streams *streams, int64_t multiple, int32_t power) {
  TWS_REQUIRE(power >= 0 && power <= 185, "power is %d; it must be from 0 to 185", power);
  return move(streams, FROM_CURRENT, multiple, power);
}

tws_status tws_streams_seek_substream(tws_streams *streams, int64_t index) {
  TWS_REQUIRE(index >= 0 && index < (int64_t)1 << 62,
              "the substream is %" PRId64 "; it must be from 0 to 2^62 - 1", index);
  return move(streams, FROM_STREAM, index, TWS_SUBSTREAM_POWER);
}

tws_status tws_streams_next_substream(tws_streams *streams) {
  return move(streams, FROM_SUBSTREAM, 1, TWS_SUBSTREAM_POWER);
}

tws_status tws_streams_rewind_substream(tws_streams *streams) {
  return move(streams, FROM_SUBSTREAM, 0, 0);
}

tws_status tws_streams_rewind(tws_streams *streams) {
  return move(streams, FROM_STREAM, 0, 0);
}
