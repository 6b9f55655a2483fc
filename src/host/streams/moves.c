// Jumps, substreams and rewinding. These are set-up, so the host does them.
#include "streams.h"

typedef enum { FROM_CURRENT, FROM_SUBSTREAM, FROM_STREAM } origin;

static const tws_generator_row *row_of(const tws_streams *streams) {
  return tws_generator_row_of(tws_streams_generator(streams));
}

// A move from a start lands on the start of a substream.
static tws_status move(tws_streams *streams, origin from, int64_t multiple, int32_t power) {
  tws_record *records;
  TWS_TRY(tws_streams_records(streams, &records));
  const tws_generator_row *row = row_of(streams);
  const tws_jump jump = row->kind->jump_of(row, multiple, power);
  for (tws_record *record = records; record < records + streams->count; record++) {
    const tws_state origins[] = {record->current, record->starts.substream, record->starts.stream};
    record->current = row->kind->apply(row, &jump, origins[from]);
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
  const tws_generator_row *row = row_of(streams);
  TWS_REQUIRE(power >= 0 && power <= row->highest_power,
              "power is %d; for %s it must be from 0 to %d", power, row->info.name,
              row->highest_power);
  return move(streams, FROM_CURRENT, multiple, power);
}

tws_status tws_streams_seek_substream(tws_streams *streams, int64_t index) {
  const tws_generator_info *info = &row_of(streams)->info;
  const int32_t bits = info->stream_power - info->substream_power;
  TWS_REQUIRE(index >= 0 && index < (int64_t)1 << bits,
              "the substream is %" PRId64 "; for %s it must be from 0 to 2^%d - 1", index,
              info->name, bits);
  return move(streams, FROM_STREAM, index, info->substream_power);
}

tws_status tws_streams_next_substream(tws_streams *streams) {
  return move(streams, FROM_SUBSTREAM, 1, row_of(streams)->info.substream_power);
}

tws_status tws_streams_rewind_substream(tws_streams *streams) {
  return move(streams, FROM_SUBSTREAM, 0, 0);
}

tws_status tws_streams_rewind(tws_streams *streams) {
  return move(streams, FROM_STREAM, 0, 0);
}
