// State files: what they keep, what is refused, and that a failed save loses nothing.
#include <signal.h>
#include <sys/resource.h>

#include "testing.h"

static size_t read_bytes(const char *path, char *bytes) {
  FILE *file = fopen(path, "rb");
  EXPECT(file, "cannot read %s", path);
  const size_t size = fread(bytes, 1, 4096, file);
  fclose(file);
  return size;
}

static void write_bytes(const char *path, const char *bytes, size_t size) {
  FILE *file = fopen(path, "wb");
  EXPECT(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, "cannot write %s",
         path);
}

static tws_streams *load(const char *path, tws_creator **creator) {
  tws_streams *streams;
  OK(tws_streams_load(context, path, &streams, creator));
  return own(streams);
}

TEST(version_1_opens_whole) {
  tws_creator *saved, *creator;
  tws_streams *loaded = load(PROJECT_ROOT "/tests/data/version-1.state", &saved), *made;
  const tws_state seed = tws_seed(7), kept = tws_creator_seed(saved);
  assert_memory_equal(&seed, &kept, sizeof seed);
  assert_int_equal(tws_creator_position(saved), 8);
  OK(tws_creator_create(&seed, NULL, &creator));
  OK(tws_creator_seek(creator, 5));
  OK(tws_streams_create(context, creator, 3, &made));
  OK(tws_streams_seek_substream(own(made), 2));
  OK(tws_streams_advance(made, 10));
  tws_status (*const rewinds[])(tws_streams *) = {tws_streams_rewind_substream, tws_streams_rewind};
  for (int32_t i = 0; i < 3; i++) {
    assert_true(same_states(loaded, made));
    if (i < 2) assert_true(rewinds[i](loaded) == TWS_OK && rewinds[i](made) == TWS_OK);
  }
  tws_creator_destroy(saved);
  tws_creator_destroy(creator);
}

TEST(save_then_load_changes_nothing) {
  const double *random = draw(new_streams(2), tws_integer(1, 50), TWS_I64, 30);
  const char *first = temporary_path("first"), *second = temporary_path("second");
  char before[4096], after[4096];
  for (int32_t i = 0; i < 30; i += 3) {
    tws_streams *streams = new_streams((int64_t)random[i]);
    OK(tws_streams_seek_substream(streams, (int64_t)random[i + 1]));
    draw(streams, tws_bits(), TWS_I32, (int64_t)random[i + 2]);
    OK(tws_streams_save(streams, NULL, first));
    tws_streams *loaded = load(first, NULL);
    assert_true(same_states(loaded, streams));
    OK(tws_streams_save(loaded, NULL, second));
    const size_t size = read_bytes(first, before);
    assert_int_equal(read_bytes(second, after), size);
    assert_memory_equal(before, after, size);
  }
}

TEST(streams_after_a_restart_are_new) {
  tws_creator *creator;
  tws_streams *next;
  OK(tws_streams_save(new_streams(4), NULL, temporary_path("state")));
  load(temporary_path("state"), &creator);
  OK(tws_streams_create(context, creator, 1, &next));
  assert_memory_equal(states_of(own(next)), states_of(new_streams(5)) + 4, sizeof(tws_state));
  tws_creator_destroy(creator);
}

TEST(every_cut_and_edit_is_refused) {
  char bytes[4096];
  const size_t size = read_bytes(PROJECT_ROOT "/tests/data/version-1.state", bytes);
  const char *path = temporary_path("damaged");
  tws_streams *streams;
  for (size_t i = 0; i < size; i++) {
    write_bytes(path, bytes, i);
    REFUSED(tws_streams_load(context, path, &streams, NULL), TWS_ERROR_FORMAT, "cut short");
    bytes[i] ^= 2;
    write_bytes(path, bytes, size);
    REFUSED(tws_streams_load(context, path, &streams, NULL), TWS_ERROR_FORMAT,
            i >= 8 && i < 12 ? "later twinstream"
            : i >= 24        ? "checksum"
                             : path);
    bytes[i] ^= 2;
  }
  REFUSED(tws_streams_load(context, temporary_path("absent"), &streams, NULL), TWS_ERROR_IO,
          "No such file");
}

TEST(a_full_disk_leaves_the_old_file) {
  const char *path = temporary_path("kept");
  tws_streams *large = new_streams(1000);
  OK(tws_streams_save(new_streams(4), NULL, path));
  struct rlimit usual;
  getrlimit(RLIMIT_FSIZE, &usual);
  signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){5000, usual.rlim_max});
  const tws_status status = tws_streams_save(large, NULL, path);
  setrlimit(RLIMIT_FSIZE, &usual);
  REFUSED(status, TWS_ERROR_IO, "cannot write");
  assert_true(same_states(load(path, NULL), new_streams(4)));
}

TEST(bytes_in_memory_are_those_of_the_file) {
  char file[4096], bytes[4097];
  const int64_t size = (int64_t)read_bytes(PROJECT_ROOT "/tests/data/version-1.state", file);
  tws_streams *streams = load(PROJECT_ROOT "/tests/data/version-1.state", NULL), *copy;
  assert_int_equal(tws_streams_serialised_size(streams), size);
  assert_int_equal(tws_creator_position(tws_streams_creator(streams)), 8);
  // They need no alignment.
  OK(tws_streams_serialise(streams, NULL, bytes + 1));
  assert_memory_equal(bytes + 1, file, size);
  OK(tws_streams_deserialise(context, bytes + 1, size, &copy, NULL));
  assert_true(same_states(own(copy), streams));
  for (int64_t cut = 0; cut < size; cut++)
    REFUSED(tws_streams_deserialise(context, file, cut, &copy, NULL), TWS_ERROR_FORMAT,
            "cut short");
}

MAIN(CASE(version_1_opens_whole), CASE(bytes_in_memory_are_those_of_the_file),
     CASE(save_then_load_changes_nothing), CASE(streams_after_a_restart_are_new),
     CASE(every_cut_and_edit_is_refused), CASE(a_full_disk_leaves_the_old_file))
