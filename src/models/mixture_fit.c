// A whole fit of a mixture, and its cost.
#include "mixture.h"

// The chains draw from a copy, so that the streams stay put if a later step fails.
static tws_status fit(tws_arena *arena, tws_streams *streams, tws_data data, int64_t groups,
                      const tws_mixture_options *options, tws_array *draws,
                      tws_chain_summary *summaries) {
  TWS_TRY(
      tws_streams_slice(streams, 0, tws_streams_count(streams), arena->context, &arena->streams));
  TWS_TRY(tws_mixture_sample(arena->streams, data, groups, options, draws));
  TWS_TRY(tws_mixture_relabel_on(arena->context, data, groups, options, draws));
  TWS_TRY(tws_chains_summarise(draws, summaries));
  TWS_TRY(tws_context_report(arena->context, 1));
  return tws_streams_assign(streams, 0, arena->streams);
}

tws_status tws_mixture_fit(tws_streams *streams, tws_data data, int64_t groups,
                           const tws_mixture_options *options, tws_array *draws,
                           tws_chain_summary *summaries) {
  TWS_GIVEN(streams);
  TWS_GIVEN(summaries);
  tws_arena arena = tws_arena_begin(tws_streams_context(streams));
  return tws_arena_end(&arena, fit(&arena, streams, data, groups, options, draws, summaries));
}

tws_cost tws_mixture_cost(tws_data data, int64_t groups, int64_t chains, double sweeps) {
  // A sweep takes about 5 ns for each row and group.
  return tws_cost_of((double)chains,
                     5e-9 * (double)chains * sweeps * (double)data.rows * (double)groups);
}
