// State files: a header, a tws_record for each stream, and a checksum. docs/streams.md has the
// format.
#include "host/core/files.h"
#include "streams.h"

#define MAGIC "TWSTATE\n"
enum { VERSION = 1 };

typedef struct {
  char magic[8];
  uint32_t version, generator;
  int64_t count;
  tws_state seed; // the creator's
  int64_t position;
} header;

_Static_assert(sizeof(header) == 56 && sizeof(tws_record) == 72, "the file format has changed");

static int64_t file_size(int64_t count) {
  return (int64_t)sizeof(header) + count * (int64_t)sizeof(tws_record) + 8;
}

int64_t tws_streams_serialised_size(const tws_streams *streams) {
  return file_size(tws_streams_count(streams));
}

// The caller frees the records.
static tws_status collect(const tws_streams *streams, const tws_creator *creator, header *head,
                          tws_record **records) {
  TWS_GIVEN(streams);
  if (!creator) creator = &streams->creator;
  TWS_TRY(tws_generators_agree("the creator", creator->generator, "the streams are for",
                               streams->creator.generator));
  *head = (header){{0},           VERSION,          (uint32_t)creator->generator, streams->count,
                   creator->seed, creator->position};
  memcpy(head->magic, MAGIC, sizeof head->magic);
  return tws_streams_records(streams, records);
}

tws_status tws_streams_save(const tws_streams *streams, const tws_creator *creator,
                            const char *path) {
  TWS_GIVEN(path);
  header head;
  tws_record *records;
  TWS_TRY(collect(streams, creator, &head, &records));
  const tws_status status =
      tws_file_replace(path, &head, sizeof head, records, (size_t)head.count * sizeof *records);
  free(records);
  return status;
}

tws_status tws_streams_serialise(const tws_streams *streams, const tws_creator *creator,
                                 void *bytes) {
  TWS_GIVEN(bytes);
  header head;
  tws_record *records;
  TWS_TRY(collect(streams, creator, &head, &records));
  const size_t size = (size_t)head.count * sizeof *records;
  memcpy(bytes, &head, sizeof head);
  memcpy((char *)bytes + sizeof head, records, size);
  free(records);
  const uint64_t sum = tws_checksum(0, bytes, sizeof head + size);
  memcpy((char *)bytes + sizeof head + size, &sum, sizeof sum);
  return TWS_OK;
}

static tws_status check_states(const header *head, const tws_record *records) {
  const tws_generator generator = (tws_generator)head->generator;
  TWS_TRY(tws_state_check(generator, head->seed, "the seed", -1));
  TWS_REQUIRE(head->position >= 0 && head->position <= tws_generator_at(generator)->streams,
              "the creator's position is out of range");
  for (int64_t i = 0; i < head->count; i++) {
    TWS_TRY(tws_state_check(generator, records[i].current, "the state of stream", i));
    TWS_TRY(tws_state_check(generator, records[i].starts.stream, "the start of stream", i));
    TWS_TRY(tws_state_check(generator, records[i].starts.substream, "the substream of stream", i));
  }
  return TWS_OK;
}

_Static_assert(sizeof(header) <= TWS_HEAD_SIZE, "check_header needs the whole header");

static tws_status check_header(const char *bytes, size_t size) {
  TWS_REQUIRE(memcmp(bytes, MAGIC, size < 8 ? size : 8) == 0, "it is not a twinstream state file");
  TWS_REQUIRE(size >= sizeof(header), "it is cut short");
  header copy, *head = &copy;
  memcpy(head, bytes, sizeof *head);
  TWS_REQUIRE(head->version <= VERSION,
              "it has format version %u, from a later twinstream; this one reads up to %d",
              head->version, VERSION);
  TWS_REQUIRE(head->version > 0 && tws_generator_at(head->generator),
              "its version or generator is unknown");
  TWS_TRY(tws_stream_count_check(head->count));
  const size_t expected = (size_t)file_size(head->count);
  TWS_REQUIRE(size == expected, "it is %s: %zu bytes, not %zu",
              size < expected ? "cut short" : "too long", size, expected);
  return TWS_OK;
}

static tws_status check_file(const char *bytes, size_t size) {
  const header *head = (const header *)bytes;
  TWS_TRY(check_header(bytes, size));
  TWS_REQUIRE(tws_file_is_whole(bytes, size), "its checksum is wrong, so it was edited or damaged");
  return check_states(head, (const tws_record *)(head + 1));
}

static tws_status restore(tws_context *context, const header *head, tws_streams **streams,
                          tws_creator **creator) {
  const tws_creator saved = {head->seed, head->position, (tws_generator)head->generator};
  if (creator) {
    TWS_ALLOCATE(*creator, 1);
    **creator = saved;
  }
  const tws_status status = tws_streams_from_records(context, (const tws_record *)(head + 1),
                                                     head->count, saved, streams);
  if (status != TWS_OK && creator) {
    tws_creator_destroy(*creator);
    *creator = NULL;
  }
  return status;
}

tws_status tws_streams_load(tws_context *context, const char *path, tws_streams **streams,
                            tws_creator **creator) {
  TWS_GIVEN(streams);
  *streams = NULL;
  if (creator) *creator = NULL;
  TWS_GIVEN(path);
  char *bytes;
  size_t size;
  tws_status status = tws_file_read(path, check_header, &bytes, &size);
  if (status == TWS_OK && check_file(bytes, size) != TWS_OK) status = TWS_ERROR_FORMAT;
  if (status == TWS_OK)
    status = restore(context, (const header *)bytes, streams, creator);
  else if (status == TWS_ERROR_FORMAT)
    tws_error_set(status, "cannot use the state file %s: %s", path, tws_error_message());
  free(bytes);
  return status;
}

tws_status tws_streams_deserialise(tws_context *context, const void *bytes, int64_t size,
                                   tws_streams **streams, tws_creator **creator) {
  TWS_GIVEN(streams);
  *streams = NULL;
  if (creator) *creator = NULL;
  TWS_GIVEN(bytes);
  TWS_REQUIRE(size >= 0, "size is %" PRId64, size);
  char *aligned;
  TWS_ALLOCATE(aligned, size);
  memcpy(aligned, bytes, (size_t)size);
  const tws_status status =
      check_file(aligned, (size_t)size) == TWS_OK
          ? restore(context, (const header *)aligned, streams, creator)
          : TWS_FAIL(TWS_ERROR_FORMAT, "cannot use the saved streams: %s", tws_error_message());
  free(aligned);
  return status;
}
