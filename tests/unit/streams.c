// Streams against published states, and their properties.
#include "testing.h"

static tws_streams *from_position(const tws_state *seed, int64_t position, int64_t count) {
  tws_creator *creator;
  tws_streams *streams;
  OK(tws_creator_create(seed, NULL, &creator));
  OK(tws_creator_seek(creator, position));
  OK(tws_streams_create(context, creator, count, &streams));
  assert_int_equal(tws_creator_position(creator), position + count);
  tws_creator_destroy(creator);
  return own(streams);
}

TEST(reference_states) {
  const csv table = read_csv("tests/data/reference/states.csv");
  assert_int_equal(table.rows, 15);
  for (const double *row = table.values; row < table.values + 9 * table.rows; row += 9) {
    tws_streams *streams = from_position(NULL, (int64_t)row[0], 1);
    OK(tws_streams_seek_substream(streams, (int64_t)row[1]));
    OK(tws_streams_advance(streams, (int64_t)row[2]));
    for (int32_t i = 0; i < 6; i++)
      assert_int_equal(states_of(streams)->values[i], (uint32_t)row[3 + i]);
  }
  assert_memory_equal(states_of(new_streams(65536)) + 65535,
                      states_of(from_position(NULL, 65535, 1)), sizeof(tws_state));
}

// The recurrence as the paper writes it, from states at the edges of their range.
TEST(steps_follow_the_recurrence) {
  const int64_t m1 = 2147483647, m2 = 2147462579, count = 46656 /* 6^6 */;
  tws_state *states = NEW(tws_state, count);
  for (int64_t i = 0; i < count; i++) {
    for (int64_t term = 0, rest = i; term < 6; term++, rest /= 6) {
      const int64_t m = term < 3 ? m1 : m2,
                    edges[6] = {term % 3 == 0, 2, 65535, 1 << 30, m - 2, m - 1};
      states[i].values[term] = (uint32_t)edges[rest % 6];
    }
  }
  tws_streams *streams = new_streams(count);
  OK(tws_streams_write(streams, states));
  const double *z = draw(streams, tws_bits(), TWS_I32, 5 * count);
  for (int64_t i = 0; i < 5 * count; i++) {
    const uint32_t *v = states[i % count].values;
    const int64_t a = (4194304LL * v[1] + 129LL * v[2]) % m1,
                  b = (32768LL * v[3] + 32769LL * v[5]) % m2;
    assert_int_equal((int64_t)z[i], a > b ? a - b : a - b + m1);
    states[i % count] = (tws_state){{(uint32_t)a, v[0], v[1], (uint32_t)b, v[3], v[4]}};
  }
  assert_memory_equal(states_of(streams), states, (size_t)count * sizeof *states);
}

TEST(jumps_compose) {
  const double *sizes =
      draw(new_streams(2), tws_integer(-1000000000000000, 1000000000000000), TWS_I64, 100);
  for (int32_t i = 0; i < 100; i += 2) {
    tws_streams *twice = new_streams(3), *once = new_streams(3);
    OK(tws_streams_jump(twice, (int64_t)sizes[i], i));
    OK(tws_streams_jump(twice, (int64_t)sizes[i + 1], i + 1));
    assert_false(unmoved(twice));
    OK(tws_streams_jump(once, (int64_t)sizes[i] + 2 * (int64_t)sizes[i + 1], i));
    assert_true(same_states(twice, once));
  }
  tws_streams *streams = new_streams(3);
  OK(tws_streams_advance(streams, INT64_MIN));
  OK(tws_streams_jump(streams, 1, 63));
  draw(streams, tws_bits(), TWS_I32, 30);
  OK(tws_streams_advance(streams, -10));
  assert_true(unmoved(streams));
  OK(tws_streams_jump(streams, 1, 134));
  assert_true(same_states(streams, from_position(NULL, 1, 3)));
}

TEST(substreams_and_rewinding) {
  tws_streams *walked = new_streams(5), *sought = new_streams(5);
  for (int32_t i = 0; i < 2; i++) {
    draw(walked, tws_bits(), TWS_I32, 7);
    OK(tws_streams_next_substream(walked));
  }
  OK(tws_streams_seek_substream(sought, 2));
  assert_true(same_states(walked, sought));
  OK(tws_streams_advance(walked, 99));
  OK(tws_streams_rewind_substream(walked));
  assert_true(same_states(walked, sought));
  OK(tws_streams_rewind(walked));
  assert_true(unmoved(walked));
}

TEST(slices_move_between_backends) {
  tws_streams *whole = new_streams(10), *divided = new_streams(10), *slice;
  const double *all = draw(whole, tws_bits(), TWS_I32, 20);
  for (int64_t first = 0; first < 10; first += 5) {
    OK(tws_streams_slice(divided, first, 5, open_context("cpu", (tws_context_options){0}), &slice));
    const double *part = draw(own(slice), tws_bits(), TWS_I32, 10);
    assert_memory_equal(part + 5, all + 10 + first, 5 * sizeof *part);
    OK(tws_streams_assign(divided, first, slice));
  }
  assert_true(same_states(whole, divided));
  OK(tws_streams_rewind(divided));
  assert_true(unmoved(divided));
  REFUSED(tws_streams_slice(whole, 8, 3, context, &slice), TWS_ERROR_ARGUMENT, "set of 10");
}

TEST(clrng_matrix) {
  uint32_t matrix[3 * 12];
  tws_streams *streams = new_streams(3), *imported;
  OK(tws_streams_advance(streams, 1));
  OK(tws_streams_export(streams, matrix));
  assert_int_equal(matrix[0], 240667857);
  assert_int_equal(matrix[12 + 6], 336690377);
  OK(tws_streams_import(context, matrix, 3, &imported));
  assert_true(same_states(own(imported), streams));
  OK(tws_streams_rewind(imported));
  assert_true(unmoved(imported));
  matrix[12 + 9] = 2147462579;
  REFUSED(tws_streams_import(context, matrix, 3, &imported), TWS_ERROR_ARGUMENT,
          "initial state of stream 1");
}

// With the number repeated six times as a seed, one sequence would be twice the other.
TEST(neighbouring_seeds_are_unrelated) {
  const tws_state one = tws_seed(1), two = tws_seed(2);
  const double *u = draw(from_position(&one, 0, 1), tws_uniform(0, 1), TWS_F64, 10000),
               *v = draw(from_position(&two, 0, 1), tws_uniform(0, 1), TWS_F64, 10000);
  for (int32_t multiple = -8; multiple <= 8; multiple++) {
    double sum = 0;
    for (int32_t i = 0; i < 10000; i++)
      sum += cos(2 * M_PI * (v[i] - multiple * u[i]));
    NEAR(sum / 10000, 0, 0.035);
  }
}

TEST(bad_arguments) {
  tws_creator *creator;
  tws_streams *streams;
  tws_context *other;
  REFUSED(tws_creator_create(&(tws_state){{0, 0, 0, 1, 1, 1}}, NULL, &creator), TWS_ERROR_ARGUMENT,
          "must not all be zero");
  REFUSED(tws_creator_create(&(tws_state){{1, 2147483647, 1, 1, 1, 1}}, NULL, &creator),
          TWS_ERROR_ARGUMENT, "below 2147483647");
  REFUSED(tws_creator_create(NULL, &(tws_creator_options){.reserved = {0, 1}}, &creator),
          TWS_ERROR_ARGUMENT, "reserved");
  REFUSED(tws_streams_create(context, NULL, -4, &streams), TWS_ERROR_ARGUMENT, "-4");
  REFUSED(tws_streams_create(NULL, NULL, 4, &streams), TWS_ERROR_ARGUMENT, "context is NULL");
  REFUSED(tws_context_create("gpu", NULL, &other), TWS_ERROR_ARGUMENT, "'gpu'");
  REFUSED(tws_context_create("opencl:99", NULL, &other), TWS_ERROR_UNAVAILABLE, "no OpenCL device");
  OK(tws_creator_create(NULL, NULL, &creator));
  REFUSED(tws_creator_seek(creator, (int64_t)1 << 51), TWS_ERROR_ARGUMENT, "position");
  tws_creator_destroy(creator);
}

MAIN(CASE(reference_states), CASE(steps_follow_the_recurrence), CASE(jumps_compose),
     CASE(substreams_and_rewinding), CASE(slices_move_between_backends), CASE(clrng_matrix),
     CASE(neighbouring_seeds_are_unrelated), CASE(bad_arguments))
