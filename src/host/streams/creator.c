// Seeds and creators.
#include "streams.h"

#include "kernels/stream.h"

static const tws_state default_seed = {{12345, 12345, 12345, 12345, 12345, 12345}};

// The constants are those of SplitMix64 (Steele, Lea and Flood, 2014).
tws_state tws_seed(uint64_t number) {
  tws_state seed;
  for (int32_t i = 0; i < 6; i++) {
    uint64_t x = number += 0x9e3779b97f4a7c15u;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9u;
    x = (x ^ x >> 27) * 0x94d049bb133111ebu;
    seed.values[i] = 1 + (uint32_t)((x ^ x >> 31) % ((i < 3 ? TWS_MODULUS_A : TWS_MODULUS_B) - 1));
  }
  return seed;
}

tws_status tws_creator_create(const tws_state *seed, const tws_creator_options *options,
                              tws_creator **creator) {
  TWS_GIVEN(creator);
  *creator = NULL;
  TWS_OPTIONS(tws_creator_options, options);
  TWS_REQUIRE(options->generator == TWS_MRG31K3P,
              "generator is %" PRId64 ", which this version lacks", options->generator);
  if (!seed) seed = &default_seed;
  TWS_TRY(tws_state_check(*seed, "the seed", -1));
  TWS_ALLOCATE(*creator, 1);
  (*creator)->seed = *seed;
  return TWS_OK;
}

void tws_creator_destroy(tws_creator *creator) {
  free(creator);
}

tws_state tws_creator_seed(const tws_creator *creator) {
  return creator ? creator->seed : default_seed;
}

int64_t tws_creator_position(const tws_creator *creator) {
  return creator ? creator->position : 0;
}

tws_status tws_creator_seek(tws_creator *creator, int64_t position) {
  TWS_GIVEN(creator);
  TWS_REQUIRE(position >= 0 && position <= TWS_CREATOR_STREAMS,
              "the stream position is %" PRId64 "; it must be from 0 to %" PRId64, position,
              TWS_CREATOR_STREAMS);
  creator->position = position;
  return TWS_OK;
}

tws_status tws_streams_create(tws_context *context, tws_creator *creator, int64_t count,
                              tws_streams **streams) {
  TWS_GIVEN(streams);
  *streams = NULL;
  TWS_TRY(tws_stream_count_check(count));
  const tws_creator after = {tws_creator_seed(creator), tws_creator_position(creator) + count};
  TWS_REQUIRE(after.position <= TWS_CREATOR_STREAMS,
              "the creator has fewer than %" PRId64 " streams left", count);
  TWS_TRY(tws_streams_from_records(context, NULL, count, after, streams));
  if (creator) *creator = after;
  return TWS_OK;
}
