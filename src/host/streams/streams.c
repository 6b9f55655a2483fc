// Sets of streams: their storage, and copying streams in and out.
#include "streams.h"

#include "host/core/call.h"
#include "kernels/core/stream.h"

tws_status tws_stream_count_check(int64_t count) {
  TWS_REQUIRE(count >= 1 && count <= TWS_MAX_STREAMS,
              "the number of streams is %" PRId64 "; it must be from 1 to %" PRId64, count,
              TWS_MAX_STREAMS);
  return TWS_OK;
}

static int64_t state_bytes(const tws_streams *streams) {
  return tws_state_pitch(streams->count) * (int64_t)sizeof(tws_state);
}

// The starts of a set's streams in turn, as its creator handed them out.
typedef struct {
  const tws_generator_row *row;
  tws_jump next;
  tws_state state;
} stream_walk;

static stream_walk walk_from_start(const tws_streams *streams) {
  const tws_generator_row *row = tws_generator_row_of(streams->creator.generator);
  const tws_jump first =
      row->kind->jump_of(row, streams->creator.position - streams->count, row->info.stream_power);
  return (stream_walk){row, row->kind->jump_of(row, 1, row->info.stream_power),
                       row->kind->apply(row, &first, streams->creator.seed)};
}

static tws_state walk_on(stream_walk *walk) {
  const tws_state state = walk->state;
  walk->state = walk->row->kind->apply(walk->row, &walk->next, state);
  return state;
}

// Writes the current states `stride` bytes apart.
static tws_status gather(tws_call *call, const tws_streams *streams, void *states, size_t stride) {
  const int64_t pitch = tws_state_pitch(streams->count);
  uint32_t *rows = streams->states;
  if (!call->backend->is_host) {
    TWS_TEMPORARY(call, rows, 6 * pitch);
    TWS_TRY(call->backend->calls->read(call->backend, tws_start_of(streams->states), rows,
                                       tws_whole(state_bytes(streams))));
  }
  for (int64_t i = 0; i < streams->count; i++)
    for (int64_t term = 0; term < 6; term++)
      ((tws_state *)((char *)states + (size_t)i * stride))->values[term] = rows[term * pitch + i];
  return TWS_OK;
}

static tws_status read_states(const tws_streams *streams, void *states, size_t stride) {
  tws_call call;
  tws_call_begin(&call, streams->context);
  return tws_call_end(&call, gather(&call, streams, states, stride));
}

tws_status tws_streams_read(const tws_streams *streams, tws_state *states) {
  TWS_GIVEN(streams);
  TWS_GIVEN(states);
  return read_states(streams, states, sizeof *states);
}

static void add_starts(const tws_streams *streams, tws_record *records) {
  for (int64_t i = 0; streams->starts && i < streams->count; i++)
    records[i].starts = streams->starts[i];
  if (streams->starts) return;
  stream_walk walk = walk_from_start(streams);
  for (int64_t i = 0; i < streams->count; i++)
    records[i].starts.stream = records[i].starts.substream = walk_on(&walk);
}

tws_status tws_streams_records(const tws_streams *streams, tws_record **records) {
  *records = NULL;
  TWS_GIVEN(streams);
  TWS_ALLOCATE(*records, streams->count);
  const tws_status status = read_states(streams, &(*records)->current, sizeof **records);
  if (status == TWS_OK) {
    add_starts(streams, *records);
    return TWS_OK;
  }
  free(*records);
  *records = NULL;
  return status;
}

static tws_status scatter(tws_call *call, tws_streams *streams, const tws_record *records) {
  const int64_t pitch = tws_state_pitch(streams->count);
  uint32_t *rows =
      call->backend->is_host ? streams->states : tws_call_allocate(call, 6 * pitch, sizeof *rows);
  if (!rows) return TWS_ERROR_MEMORY;
  stream_walk walk = records ? (stream_walk){0} : walk_from_start(streams);
  for (int64_t i = 0; i < streams->count; i++) {
    const tws_state state = records ? records[i].current : walk_on(&walk);
    for (int64_t term = 0; term < 6; term++)
      rows[term * pitch + i] = state.values[term];
  }
  if (call->backend->is_host) return TWS_OK;
  tws_address states;
  TWS_TRY(tws_call_states(call, streams, streams->count, false, &states));
  return call->backend->calls->write(call->backend, states, rows, tws_whole(state_bytes(streams)));
}

tws_status tws_streams_replace(tws_streams *streams, const tws_record *records) {
  tws_starts *starts = NULL;
  if (records) TWS_ALLOCATE(starts, streams->count);
  for (int64_t i = 0; records && i < streams->count; i++)
    starts[i] = records[i].starts;
  tws_call call;
  tws_call_begin(&call, streams->context);
  const tws_status status = tws_call_end(&call, scatter(&call, streams, records));
  free(status == TWS_OK ? streams->starts : starts);
  if (status == TWS_OK) streams->starts = starts;
  return status;
}

static tws_status populate(tws_streams *streams, const tws_record *records) {
  TWS_TRY(tws_states_allocate(streams, &streams->states));
  return tws_streams_replace(streams, records);
}

tws_status tws_streams_from_records(tws_context *context, const tws_record *records, int64_t count,
                                    tws_creator creator, tws_streams **streams) {
  TWS_GIVEN(context);
  tws_streams *made;
  TWS_ALLOCATE(made, 1);
  *made = (tws_streams){.context = context, .count = count, .creator = creator};
  context->users++;
  const tws_status status = populate(made, records);
  if (status == TWS_OK)
    *streams = made;
  else
    tws_streams_destroy(made);
  return status;
}

void tws_streams_destroy(tws_streams *streams) {
  if (!streams) return;
  const tws_backend_calls *calls = streams->context->backend->calls;
  if (streams->states) calls->release(streams->states);
  if (streams->spare) calls->release(streams->spare);
  tws_context_destroy(streams->context);
  free(streams->starts);
  free(streams);
}

int64_t tws_streams_count(const tws_streams *streams) {
  return streams ? streams->count : 0;
}

tws_generator tws_streams_generator(const tws_streams *streams) {
  return streams ? streams->creator.generator : TWS_MRG31K3P;
}

tws_context *tws_streams_context(const tws_streams *streams) {
  return streams ? streams->context : NULL;
}

const tws_creator *tws_streams_creator(const tws_streams *streams) {
  return streams ? &streams->creator : NULL;
}
