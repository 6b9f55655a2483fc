// More than 2^32 items in one call.
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)
#include <sys/mman.h>
#include <unistd.h>

#include "testing.h"

// All the output but its end lands on the same few pages, so it needs no 17 GB.
TEST(beyond_32_bits) {
  const int64_t window = 64 << 20, windows = 256, set_size = 65536, rounds = 65536,
                tail = 3 * set_size + 5, count = set_size * rounds + tail;
  const int file = memfd_create("window", 0);
  char *memory = mmap(NULL, (size_t)(window * (windows + 1)), PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  EXPECT(file >= 0 && ftruncate(file, window) == 0 && memory != MAP_FAILED,
         "cannot map the output");
  for (int64_t i = 0; i < windows; i++)
    assert_true(mmap(memory + i * window, (size_t)window, PROT_READ | PROT_WRITE,
                     MAP_SHARED | MAP_FIXED | MAP_POPULATE, file, 0) != MAP_FAILED);
  tws_streams *whole = new_streams(set_size), *pieces = new_streams(set_size);
  OK(tws_sample(whole, tws_bits(), NULL, wrapped(context, tws_vector(TWS_I32, count), memory)));
  OK(tws_streams_advance(pieces, rounds));
  const double *expected = draw(pieces, tws_bits(), TWS_I32, tail);
  for (int64_t i = 0; i < tail; i++)
    assert_true(((const int32_t *)memory)[count - tail + i] == expected[i]);
  assert_true(same_states(whole, pieces));
  munmap(memory, (size_t)(window * (windows + 1)));
  close(file);
}

MAIN(CASE(beyond_32_bits))
