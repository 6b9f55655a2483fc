// Slices of a set, and its states as plain numbers.
#include "streams.h"

static tws_status check_slice(const tws_streams *streams, int64_t first, int64_t count) {
  TWS_GIVEN(streams);
  TWS_REQUIRE(first >= 0 && count >= 1 && count <= streams->count - first,
              "%" PRId64 " streams from number %" PRId64 " do not lie in a set of %" PRId64, count,
              first, streams->count);
  return TWS_OK;
}

tws_status tws_streams_slice(const tws_streams *streams, int64_t first, int64_t count,
                             tws_context *context, tws_streams **slice) {
  TWS_GIVEN(slice);
  *slice = NULL;
  TWS_TRY(check_slice(streams, first, count));
  tws_record *records;
  TWS_TRY(tws_streams_records(streams, &records));
  const tws_status status =
      tws_streams_from_records(context, records + first, count, streams->creator, slice);
  free(records);
  return status;
}

tws_status tws_streams_assign(tws_streams *streams, int64_t first, const tws_streams *slice) {
  TWS_GIVEN(slice);
  TWS_TRY(check_slice(streams, first, slice->count));
  TWS_TRY(tws_generators_agree("the slice", slice->creator.generator, "the set is for",
                               streams->creator.generator));
  tws_record *whole, *part;
  TWS_TRY(tws_streams_records(streams, &whole));
  tws_status status = tws_streams_records(slice, &part);
  if (status == TWS_OK) {
    memcpy(whole + first, part, (size_t)slice->count * sizeof *part);
    status = tws_streams_replace(streams, whole);
  }
  free(whole);
  free(part);
  return status;
}

tws_status tws_streams_write(tws_streams *streams, const tws_state *states) {
  TWS_GIVEN(streams);
  TWS_GIVEN(states);
  for (int64_t i = 0; i < streams->count; i++)
    TWS_TRY(tws_state_check(streams->creator.generator, states[i], "the state of stream", i));
  tws_record *records;
  TWS_TRY(tws_streams_records(streams, &records));
  for (int64_t i = 0; i < streams->count; i++)
    records[i].current = states[i];
  const tws_status status = tws_streams_replace(streams, records);
  free(records);
  return status;
}

tws_status tws_streams_export(const tws_streams *streams, uint32_t *matrix) {
  TWS_GIVEN(matrix);
  tws_record *records;
  TWS_TRY(tws_streams_records(streams, &records));
  for (int64_t i = 0; i < streams->count; i++) {
    memcpy(matrix + 12 * i, &records[i].current, sizeof(tws_state));
    memcpy(matrix + 12 * i + 6, &records[i].starts.stream, sizeof(tws_state));
  }
  free(records);
  return TWS_OK;
}

static tws_state state_at(const uint32_t *values) {
  tws_state state;
  memcpy(state.values, values, sizeof state);
  return state;
}

tws_status tws_streams_import(tws_context *context, const uint32_t *matrix, int64_t count,
                              tws_streams **streams) {
  return tws_streams_import_for(context, TWS_MRG31K3P, matrix, count, streams);
}

tws_status tws_streams_import_for(tws_context *context, tws_generator generator,
                                  const uint32_t *matrix, int64_t count, tws_streams **streams) {
  TWS_GIVEN(streams);
  *streams = NULL;
  TWS_GIVEN(matrix);
  TWS_TRY(tws_generator_check(generator));
  TWS_TRY(tws_stream_count_check(count));
  for (int64_t i = 0; i < 2 * count; i++)
    TWS_TRY(tws_state_check(generator, state_at(matrix + 6 * i),
                            i % 2 ? "the initial state of stream" : "the current state of stream",
                            i / 2));
  tws_record *records;
  TWS_ALLOCATE(records, count);
  for (int64_t i = 0; i < count; i++) {
    const tws_state initial = state_at(matrix + 12 * i + 6);
    records[i] = (tws_record){state_at(matrix + 12 * i), {initial, initial}};
  }
  const tws_creator creator = {records[count - 1].starts.stream, 1, generator};
  const tws_status status = tws_streams_from_records(context, records, count, creator, streams);
  free(records);
  return status;
}
