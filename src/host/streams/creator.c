// Creators, which hand out streams that never overlap.
#include "streams.h"

tws_status tws_creator_create(const tws_state *seed, const tws_creator_options *options,
                              tws_creator **creator) {
  TWS_GIVEN(creator);
  *creator = NULL;
  TWS_OPTIONS(tws_creator_options, options);
  TWS_TRY(tws_generator_check(options->generator));
  const tws_generator generator = (tws_generator)options->generator;
  if (!seed) seed = &tws_generator_at(generator)->default_seed;
  TWS_TRY(tws_state_check(generator, *seed, "the seed", -1));
  TWS_ALLOCATE(*creator, 1);
  **creator = (tws_creator){*seed, 0, generator};
  return TWS_OK;
}

void tws_creator_destroy(tws_creator *creator) {
  free(creator);
}

tws_state tws_creator_seed(const tws_creator *creator) {
  return creator ? creator->seed : tws_generator_at(TWS_MRG31K3P)->default_seed;
}

int64_t tws_creator_position(const tws_creator *creator) {
  return creator ? creator->position : 0;
}

tws_status tws_creator_seek(tws_creator *creator, int64_t position) {
  TWS_GIVEN(creator);
  const tws_generator_info *info = tws_generator_at(creator->generator);
  TWS_REQUIRE(position >= 0 && position <= info->streams,
              "the stream position is %" PRId64 "; for %s it must be from 0 to %" PRId64, position,
              info->name, info->streams);
  creator->position = position;
  return TWS_OK;
}

tws_status tws_streams_create(tws_context *context, tws_creator *creator, int64_t count,
                              tws_streams **streams) {
  TWS_GIVEN(streams);
  *streams = NULL;
  TWS_TRY(tws_stream_count_check(count));
  const tws_creator after = {tws_creator_seed(creator), tws_creator_position(creator) + count,
                             creator ? creator->generator : TWS_MRG31K3P};
  const tws_generator_info *info = tws_generator_at(after.generator);
  TWS_REQUIRE(after.position <= info->streams,
              "the creator has fewer than %" PRId64 " streams left: %s has %" PRId64
              " before they overlap",
              count, info->name, info->streams);
  TWS_TRY(tws_streams_from_records(context, NULL, count, after, streams));
  if (creator) *creator = after;
  return TWS_OK;
}
