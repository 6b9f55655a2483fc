// Any bytes as a state file, which is also what a pickle or an R object of streams holds, and as
// the words of a seed.
#include <twinstream/twinstream.h>

#include "fuzzer.h"
#include "host/core/files.h"

static tws_context *context;

static void check_draws(tws_streams *streams) {
  double u;
  HOLDS(tws_streams_next_substream(streams) == TWS_OK &&
        tws_sample_f64(streams, tws_uniform(0, 1), 1, &u) == TWS_OK && u > 0 && u < 1);
  tws_streams_destroy(streams);
}

// The checksum is mended, or hardly any change would get past it.
static void check_file(const uint8_t *bytes, size_t size) {
  const size_t body = size < 8 ? size : size - 8;
  const uint64_t sum = tws_checksum(0, bytes, body);
  char *mended = malloc(size + 1);
  HOLDS(mended);
  memcpy(mended, bytes, body);
  memcpy(mended + body, &sum, size - body);
  tws_streams *streams;
  if (tws_streams_deserialise(context, mended, (int64_t)size, &streams, NULL) == TWS_OK)
    check_draws(streams);
  free(mended);
}

static void check_words(const uint8_t *bytes, size_t size) {
  double words[8] = {0};
  memcpy(words, bytes, size < sizeof words ? size : sizeof words);
  const tws_creator_options options = {.generator = (int64_t)(size % 4)};
  tws_state seed;
  tws_creator *creator;
  tws_streams *streams;
  if (tws_state_from_words((tws_generator)options.generator, words, (int64_t)(size / 4 % 9), "seed",
                           &seed) != TWS_OK ||
      tws_creator_create(&seed, &options, &creator) != TWS_OK)
    return;
  if (tws_streams_create(context, creator, 1, &streams) == TWS_OK) check_draws(streams);
  tws_creator_destroy(creator);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  if (!context) HOLDS(tws_context_create("cpu", NULL, &context) == TWS_OK);
  check_file(bytes, size);
  check_words(bytes, size);
  return 0;
}
